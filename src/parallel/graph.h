/* A part's share of a graph, and the merging of shares. */
#ifndef CN_PARALLEL_GRAPH_H
#define CN_PARALLEL_GRAPH_H

#include "parallel/route.h"

typedef struct Pair {
  LocalIndex first, second;
} Pair;

/* Every branch stands in the rows of both its ends, with the same data. Nodes from `count` on are
 * ghosts: they stand for nodes of other parts, and have no rows. */
typedef struct Graph {
  LocalIndex count, ghost_count;
  LocalIndex *start; /* the row of node i is start[i] to start[i + 1] - 1 */
  LocalIndex *to;
  GlobalIndex *key; /* names each node and ghost over all parts; rises with part and node */
} Graph;

static inline GlobalIndex cn_key(int part, LocalIndex node) {
  return (GlobalIndex)part << 32 | node;
}

static inline int cn_key_part(GlobalIndex key) { return (int)(key >> 32); }
static inline LocalIndex cn_key_node(GlobalIndex key) { return (LocalIndex)(key & INT32_MAX); }

/* The place of `key` among `count` rising keys, or -1. */
static inline LocalIndex cn_key_find(const GlobalIndex *keys, LocalIndex count, GlobalIndex key) {
  LocalIndex first = 0;
  for (LocalIndex left = count; left > 1; left -= left / 2) {
    first += keys[first + left / 2] <= key ? left / 2 : 0;
  }
  return count > 0 && keys[first] == key ? first : -1;
}

static inline LocalIndex cn_graph_branches(const Graph *graph) {
  return graph->start[graph->count];
}

/* Where a row ends is a guess to the processor. So searches take this many entries at a time, which
 * is all of most rows. The rows that are made here have as many spare entries after the last. */
enum { CN_ROW_STEP = 6 };

/* Entry e of a row that stops before `end`; `otherwise` from there on. */
static inline LocalIndex cn_row_entry(const Graph *graph, ptrdiff_t e, ptrdiff_t end,
                                      LocalIndex otherwise) {
  return otherwise ^ ((otherwise ^ graph->to[e]) & (LocalIndex)((e - end) >> 63));
}

/* Turns the rows' lengths, stored from start[2] on, into cursors: each branch of node i then goes
 * to place start[i + 1]++, which leaves the starts right. Takes `to`, and returns the branches. */
LocalIndex cn_graph_open_rows(Part *part, Lifetime lifetime, Graph *graph);

typedef struct Merge {
  Graph graph;           /* empty but on the first part of a group */
  Route nodes, branches; /* bring data on nodes and branches to it, in its order */
} Merge;

/* Collective. Joins the shares of every `stride`th part in each run of `group` parts. */
Merge cn_graph_merge(Part *part, Lifetime lifetime, const Graph *graph, int stride, int group);

#endif
