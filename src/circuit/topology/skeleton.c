#include <string.h>

#include "circuit/topology/internal.h"

typedef struct SkeletonBuilder {
  const GainGraph *gains;
  const Forest *forest;
  Skeleton *skeleton;
  LocalIndex *number; /* of each of the gain graph's nodes in the skeleton, or -1 */
  LocalIndex *last;   /* the newest node on each block's ring */
  bool counting;      /* the first pass only measures the rows */
} SkeletonBuilder;

/* A node is needed if it is a terminal, or joins a block with a needed node to the root. */
static void choose_nodes(Part *part, SkeletonBuilder *builder) {
  const Forest *forest = builder->forest;
  const LocalIndex count = builder->gains->graph.count;
  LocalIndex *number = builder->number = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  for (LocalIndex v = 0; v < count; v++) {
    number[v] = forest->terminal[v];
  }
  LocalIndex needed = 0;
  for (LocalIndex k = forest->reached - 1; k >= 0; k--) {
    const LocalIndex v = forest->preorder[k];
    needed += number[v];
    if (number[v] && forest->parent[v] >= 0) {
      number[forest->parent[forest->block[v]]] = 1;
    }
  }
  Skeleton *skeleton = builder->skeleton;
  skeleton->node = CN_TAKE(part, LIFE_SCRATCH, needed, LocalIndex);
  for (LocalIndex v = 0; v < count; v++) {
    if (number[v]) {
      skeleton->node[skeleton->graph.count] = v;
    }
    number[v] = number[v] ? skeleton->graph.count++ : -1;
  }
}

static void add_half(SkeletonBuilder *builder, LocalIndex row, LocalIndex to, Winding winding,
                     LocalIndex origin) {
  Skeleton *skeleton = builder->skeleton;
  if (builder->counting) {
    skeleton->graph.start[row + 2]++;
    return;
  }
  const LocalIndex e = skeleton->graph.start[row + 1]++;
  skeleton->graph.to[e] = to;
  skeleton->winding[e] = winding;
  skeleton->origin[e] = origin;
}

static void add_ring_branch(SkeletonBuilder *builder, LocalIndex v, LocalIndex w, LocalIndex block,
                            Winding mark) {
  const Winding winding = builder->forest->offset[w] - builder->forest->offset[v] + mark;
  add_half(builder, builder->number[v], builder->number[w], winding, block);
  add_half(builder, builder->number[w], builder->number[v], -winding, block);
}

static void add_branches(SkeletonBuilder *builder) {
  const Forest *forest = builder->forest;
  const Graph *graph = &builder->gains->graph;
  const Skeleton *skeleton = builder->skeleton;
  LocalIndex *last = memset(builder->last, -1, (size_t)graph->count * sizeof *last);
  for (LocalIndex k = 0; k < skeleton->graph.count; k++) {
    const LocalIndex v = skeleton->node[k];
    for (LocalIndex e = graph->start[v]; e < graph->start[v + 1]; e++) {
      if (graph->to[e] >= graph->count) {
        add_half(builder, k, skeleton->graph.count + graph->to[e] - graph->count,
                 cn_gain_of(builder->gains, e), ~e);
      }
    }
    const LocalIndex block = forest->block[v];
    if (forest->parent[v] >= 0) {
      add_ring_branch(builder, last[block] < 0 ? forest->parent[block] : last[block], v, block, 0);
      last[block] = v;
    }
  }
  /* A ring of two nodes is a doubled branch, which changes no block. */
  for (LocalIndex k = 0; k < skeleton->graph.count; k++) {
    const LocalIndex v = skeleton->node[k];
    const LocalIndex block = forest->block[v];
    if (last[block] == v) {
      add_ring_branch(builder, v, forest->parent[block], block,
                      forest->driven[block] ? CN_WINDING_MARK : 0);
    }
  }
}

static void describe_nodes(Part *part, const SkeletonBuilder *builder) {
  const GainGraph *gains = builder->gains;
  Skeleton *skeleton = builder->skeleton;
  const LocalIndex count = skeleton->graph.count;
  skeleton->graph.ghost_count = gains->graph.ghost_count;
  skeleton->graph.key = CN_TAKE(part, LIFE_SCRATCH, count + gains->graph.ghost_count, GlobalIndex);
  skeleton->traits = CN_ZEROED(part, LIFE_SCRATCH, count, Traits);
  for (LocalIndex k = 0; k < count; k++) {
    const LocalIndex v = skeleton->node[k];
    const Cluster *cluster = &builder->forest->clusters[builder->forest->cluster[v]];
    skeleton->graph.key[k] = gains->graph.key[v];
    skeleton->traits[k] = (Traits){cluster->label, cluster->fields, cluster->wraps};
  }
  memcpy(skeleton->graph.key + count, gains->graph.key + gains->graph.count,
         (size_t)gains->graph.ghost_count * sizeof(GlobalIndex));
  skeleton->boundary_branch = CN_TAKE(part, LIFE_SCRATCH, gains->boundary_count, BoundaryBranch);
  for (LocalIndex k = 0; k < gains->boundary_count; k++) {
    skeleton->boundary_branch[k] = gains->boundary_branch[k];
    skeleton->boundary_branch[k].node = builder->number[gains->boundary_branch[k].node];
  }
}

Skeleton cn_skeleton_build(Part *part, const GainGraph *gains, const Forest *forest) {
  Skeleton skeleton = {0};
  SkeletonBuilder builder = {
      .gains = gains, .forest = forest, .skeleton = &skeleton, .counting = true};
  choose_nodes(part, &builder);
  describe_nodes(part, &builder);
  builder.last = CN_TAKE(part, LIFE_SCRATCH, gains->graph.count, LocalIndex);
  skeleton.graph.start = CN_ZEROED(part, LIFE_SCRATCH, skeleton.graph.count + 2, LocalIndex);
  add_branches(&builder);
  const LocalIndex branches = cn_graph_open_rows(part, LIFE_SCRATCH, &skeleton.graph);
  skeleton.winding = CN_TAKE(part, LIFE_SCRATCH, branches, Winding);
  skeleton.origin = CN_TAKE(part, LIFE_SCRATCH, branches, LocalIndex);
  builder.counting = false;
  add_branches(&builder);
  cn_give(part, builder.last);
  cn_give(part, builder.number);
  return skeleton;
}
