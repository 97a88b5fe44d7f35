#include "parallel/graph.h"

#include <string.h>

#include "base/sort.h"

static LocalIndex *take_entries(Part *part, Lifetime lifetime, LocalIndex count) {
  LocalIndex *to = CN_TAKE(part, lifetime, count + CN_ROW_STEP, LocalIndex);
  memset(to + count, 0, CN_ROW_STEP * sizeof *to);
  return to;
}

LocalIndex cn_graph_open_rows(Part *part, Lifetime lifetime, Graph *graph) {
  int64_t branches = 0;
  for (LocalIndex i = 0; i < graph->count; i++) {
    branches += graph->start[i + 2];
    graph->start[i + 2] = (LocalIndex)(branches & INT32_MAX);
  }
  graph->to = take_entries(part, lifetime, cn_local_count(part, branches, "contacts"));
  return (LocalIndex)branches;
}

static void merge_rows(Part *part, Lifetime lifetime, const Graph *graph, Merge *merge) {
  LocalIndex *degree = CN_TAKE(part, LIFE_SCRATCH, graph->count, LocalIndex);
  for (LocalIndex i = 0; i < graph->count; i++) {
    degree[i] = graph->start[i + 1] - graph->start[i];
  }
  Graph *merged = &merge->graph;
  merged->count = merge->nodes.in.items;
  merged->start = CN_TAKE(part, lifetime, merged->count + 1, LocalIndex);
  cn_route_send(part, &merge->nodes, degree, merged->start + 1, sizeof *degree);
  merged->start[0] = 0;
  cn_prefix_sum(merged->start, merged->count);
  cn_give(part, degree);
}

Merge cn_graph_merge(Part *part, Lifetime lifetime, const Graph *graph, int stride, int group) {
  Merge merge = {.nodes = cn_route_gather(part, lifetime, graph->count, stride, group)};
  merge.branches = cn_route_gather(part, lifetime, cn_graph_branches(graph), stride, group);
  merge_rows(part, lifetime, graph, &merge);
  Graph *merged = &merge.graph;
  merged->key = cn_route_copy(part, &merge.nodes, lifetime, graph->key, sizeof *graph->key);

  /* A branch within a share names its far end by ~place, which spares the search. */
  GlobalIndex *far_end = CN_TAKE(part, LIFE_SCRATCH, cn_graph_branches(graph), GlobalIndex);
  for (LocalIndex e = 0; e < cn_graph_branches(graph); e++) {
    far_end[e] = graph->to[e] < graph->count ? ~graph->to[e] : graph->key[graph->to[e]];
  }
  far_end = cn_route_move(part, &merge.branches, far_end, sizeof *far_end);

  /* Each branch that still leaves the group gets a ghost of its own. */
  merged->to = take_entries(part, lifetime, cn_graph_branches(merged));
  for (int k = 0; k < merge.nodes.in.count; k++) {
    const Link share = merge.nodes.in.link[k];
    for (LocalIndex e = merged->start[share.first]; e < merged->start[share.first + share.count];
         e++) {
      merged->to[e] = far_end[e] < 0 ? share.first + (LocalIndex)~far_end[e]
                                     : cn_key_find(merged->key, merged->count, far_end[e]);
      if (merged->to[e] < 0) {
        far_end[merged->ghost_count] = far_end[e];
        merged->to[e] = merged->count + merged->ghost_count++;
      }
    }
  }
  merged->key = cn_resize(part, merged->key, (size_t)merged->count,
                          (size_t)merged->count + (size_t)merged->ghost_count, sizeof *merged->key);
  for (LocalIndex k = 0; k < merged->ghost_count; k++) {
    merged->key[merged->count + k] = far_end[k];
  }
  cn_give(part, far_end);
  return merge;
}
