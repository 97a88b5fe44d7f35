#include <string.h>

#include "circuit/topology/internal.h"

enum { UNSEEN = -1, STRIDE = 7 };

/* All but `order` go by preorder, in which s is 0 and t is 1. */
typedef struct StSearch {
  Graph graph;       /* of the plain branches */
  LocalIndex *order; /* of each node */
  LocalIndex reached;
  LocalIndex *node, *parent;
  LocalIndex *low; /* the earliest place that a branch from the subtree reaches */
} StSearch;

/* Scratch. */
static Graph plain_rows(Part *part, const Network *network, Image home) {
  const Branches all = network->branches;
  Graph graph = {.count = network->graph.count};
  Branches plain = {.pair = CN_TAKE(part, LIFE_SCRATCH, all.count, Pair)};
  for (LocalIndex k = 0; k < all.count; k++) {
    plain.pair[plain.count] = all.pair[k];
    plain.count += (all.pair[k].second < graph.count) & (all.image[k] == home);
  }
  cn_rows_fill(part, LIFE_SCRATCH, &plain, &graph);
  cn_give(part, plain.pair);
  return graph;
}

/* The plain branch whose ends have the most branches, of a sample. Its first is -1 if there is
 * none. */
static Pair choose_poles(const StSearch *search) {
  const LocalIndex *start = search->graph.start;
  Pair poles = {-1, -1};
  LocalIndex best = 0;
  for (LocalIndex v = 0; v < search->graph.count; v += STRIDE) {
    const LocalIndex degree = start[v + 1] - start[v];
    for (LocalIndex e = start[v]; e < start[v + 1] && degree > best; e++) {
      const LocalIndex w = search->graph.to[e];
      if (w != v && start[w + 1] - start[w] > best) {
        best = start[w + 1] - start[w] < degree ? start[w + 1] - start[w] : degree;
        poles = (Pair){v, w};
      }
    }
  }
  return poles;
}

/* On entering a node, the neighbours seen so far are its ancestors. Each entry of the stack is a
 * node and the place of its parent. The search goes on to the earliest neighbour in memory, and so
 * leaves few holes behind: fewer nodes then depend on any one branch for their numbers. */
static void explore(StSearch *shared, Pair poles, Pair *stack) {
  StSearch search = *shared;
  search.order[poles.first] = search.low[0] = 0;
  search.node[search.reached++] = poles.first;
  Pair *top = stack;
  *top++ = (Pair){poles.second, 0};
  while (top > stack) {
    const Pair lead = *--top;
    if (search.order[lead.first] != UNSEEN) {
      continue;
    }
    const LocalIndex place = search.order[lead.first] = search.reached++;
    uint32_t low = (uint32_t)place;
    const LocalIndex first = search.graph.start[lead.first];
    for (LocalIndex e = search.graph.start[lead.first + 1] - 1; e >= first; e--) {
      const LocalIndex w = search.graph.to[e];
      const uint32_t seen = (uint32_t)search.order[w];
      low = seen < low ? seen : low;
      *top = (Pair){w, place};
      top += seen >> 31;
    }
    search.node[place] = lead.first;
    search.parent[place] = lead.second;
    search.low[place] = (LocalIndex)low;
  }
  for (LocalIndex k = search.reached - 1; k > 1; k--) {
    LocalIndex *above = &search.low[search.parent[k]];
    *above = search.low[k] < *above ? search.low[k] : *above;
  }
  shared->reached = search.reached;
}

typedef struct ListNode {
  LocalIndex before, after;
  bool is_member;
  bool plus; /* its newest child stands before it */
} ListNode;

/* Each member goes next to its parent, on the side on which its low point lies. */
static LocalIndex line_up(const StSearch *search, ListNode *list) {
  list[0] = (ListNode){-1, 1, true, false};
  list[1] = (ListNode){0, -1, true, false};
  LocalIndex members = 2;
  for (LocalIndex k = 2; k < search->reached; k++) {
    const LocalIndex parent = search->parent[k];
    list[k].is_member = list[parent].is_member && search->low[k] < parent;
    if (list[k].is_member) {
      const bool goes_before = !list[search->low[k]].plus;
      list[k] = goes_before ? (ListNode){list[parent].before, parent, true, false}
                            : (ListNode){parent, list[parent].after, true, false};
      list[list[k].before].after = k;
      list[list[k].after].before = k;
      list[parent].plus = goes_before;
      members++;
    }
  }
  return members;
}

void cn_st_search(Part *part, const Network *network, Image home, StNumbering *numbering) {
  const LocalIndex count = network->graph.count;
  StSearch search = {.graph = plain_rows(part, network, home)};
  const Pair poles = choose_poles(&search);
  numbering->members = 0;
  if (poles.first < 0) {
    return;
  }
  search.order = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  memset(search.order, UNSEEN, (size_t)count * sizeof *search.order);
  search.node = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  search.parent = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  search.low = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  Pair *stack = CN_TAKE(part, LIFE_SCRATCH, cn_graph_branches(&search.graph) / 2 + 2, Pair);
  explore(&search, poles, stack);
  cn_give(part, stack);
  ListNode *list = CN_TAKE(part, LIFE_SCRATCH, search.reached, ListNode);
  numbering->members = line_up(&search, list);
  numbering->s = poles.first;
  numbering->t = poles.second;
  const uint32_t gap = UINT32_MAX / (uint32_t)numbering->members;
  uint32_t number = 0;
  for (LocalIndex k = 0; k >= 0; k = list[k].after) {
    numbering->number[search.node[k]] = number += gap;
  }
  cn_give(part, list);
  cn_give(part, search.low);
  cn_give(part, search.parent);
  cn_give(part, search.node);
  cn_give(part, search.order);
  cn_give(part, search.graph.to);
  cn_give(part, search.graph.start);
}
