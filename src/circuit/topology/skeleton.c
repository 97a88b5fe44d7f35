#include "circuit/topology/internal.h"

typedef struct SkeletonBuilder {
  const GainGraph *gains;
  const Forest *forest;
  Skeleton skeleton;
  LocalIndex *number; /* of each of the gain graph's nodes that is in the skeleton */
} SkeletonBuilder;

/* A node is needed if it is a terminal, or joins a block with a needed node to the root. */
static void choose_nodes(Part *part, SkeletonBuilder *builder) {
  const Forest *forest = builder->forest;
  const LocalIndex count = builder->gains->graph.count;
  BitWord *needed = CN_ZEROED(part, LIFE_SCRATCH, cn_bit_words(count), BitWord);
  for (LocalIndex n = 0; n < forest->terminal_count; n++) {
    for (LocalIndex v = forest->terminal[n]; !cn_bits_have(needed, v);
         v = cn_forest_hinge(forest, cn_forest_block(forest, v))) {
      cn_bits_add(needed, v);
    }
  }
  Skeleton *skeleton = &builder->skeleton;
  builder->number = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  skeleton->node = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  CN_EACH_BIT(v, needed, count) {
    skeleton->node[skeleton->count] = v;
    builder->number[v] = skeleton->count++;
  }
  cn_give(part, needed);
  cn_arena_shrink(skeleton->node, (size_t)skeleton->count * sizeof *skeleton->node);
}

/* Leaves out those to the parts from `first` to this one. */
static void add_ways_out(const Part *part, SkeletonBuilder *builder, int first) {
  const GainGraph *gains = builder->gains;
  Skeleton *skeleton = &builder->skeleton;
  for (LocalIndex n = 0; n < builder->forest->crossing_count; n++) {
    const LocalIndex k = builder->forest->crossing[n];
    const Pair pair = gains->branches.pair[k];
    if (pair.second >= gains->graph.count) {
      const GlobalIndex key = gains->graph.key[pair.second];
      if (cn_key_part(key) < first || cn_key_part(key) > part->index) {
        skeleton->branch[skeleton->branch_count++] =
            (SkeletonBranch){key, cn_gain_of(gains, k), builder->number[pair.first], -1};
      }
    }
  }
}

static void add_ring_branch(SkeletonBuilder *builder, LocalIndex v, LocalIndex w, LocalIndex block,
                            Winding mark) {
  const Winding winding = builder->forest->offset[w] - builder->forest->offset[v] + mark;
  builder->skeleton.branch[builder->skeleton.branch_count++] =
      (SkeletonBranch){~builder->number[w], winding, builder->number[v], block};
}

/* A ring of two nodes is a doubled branch, which changes no block. A root is on no ring but as a
 * hinge. */
static void add_rings(Part *part, SkeletonBuilder *builder) {
  const Forest *forest = builder->forest;
  const LocalIndex *node = builder->skeleton.node;
  const LocalIndex count = builder->skeleton.count;
  LocalIndex *block = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  LocalIndex *last = CN_TAKE(part, LIFE_SCRATCH, forest->reached, LocalIndex); /* on each ring */
  for (LocalIndex k = 0; k < count; k++) {
    block[k] = cn_forest_block(forest, node[k]);
    last[block[k]] = cn_forest_hinge(forest, block[k]);
  }
  for (LocalIndex k = 0; k < count; k++) {
    if (last[block[k]] != node[k]) {
      add_ring_branch(builder, last[block[k]], node[k], block[k], 0);
      last[block[k]] = node[k];
    }
  }
  for (LocalIndex k = 0; k < count; k++) {
    if (last[block[k]] == node[k] && !cn_forest_is_root(forest, node[k])) {
      add_ring_branch(builder, node[k], cn_forest_hinge(forest, block[k]), block[k],
                      forest->driven[block[k]] ? CN_WINDING_MARK : 0);
    }
  }
  cn_give(part, last);
  cn_give(part, block);
}

static void describe_nodes(Part *part, SkeletonBuilder *builder) {
  const GainGraph *gains = builder->gains;
  Skeleton *skeleton = &builder->skeleton;
  skeleton->key = CN_TAKE(part, LIFE_SCRATCH, skeleton->count, GlobalIndex);
  skeleton->label = CN_TAKE(part, LIFE_SCRATCH, skeleton->count, int64_t);
  skeleton->traits = CN_TAKE(part, LIFE_SCRATCH, skeleton->count, Traits);
  for (LocalIndex k = 0; k < skeleton->count; k++) {
    const LocalIndex v = skeleton->node[k];
    const Cluster *cluster = &builder->forest->clusters[builder->forest->cluster[v]];
    skeleton->key[k] = gains->graph.key[v];
    skeleton->label[k] = cluster->label;
    skeleton->traits[k] = (Traits){cluster->fields, cluster->wraps};
  }
  skeleton->boundary_branch = CN_TAKE(part, LIFE_SCRATCH, gains->boundary_count, BoundaryBranch);
  for (LocalIndex k = 0; k < gains->boundary_count; k++) {
    skeleton->boundary_branch[k] = gains->boundary_branch[k];
    skeleton->boundary_branch[k].node = builder->number[gains->boundary_branch[k].node];
  }
}

Skeleton cn_skeleton_build(Part *part, const GainGraph *gains, const Forest *forest, int group) {
  SkeletonBuilder builder = {.gains = gains, .forest = forest};
  choose_nodes(part, &builder);
  describe_nodes(part, &builder);
  const LocalIndex room = cn_local_count(
      part, forest->terminal_count + 2 * (int64_t)builder.skeleton.count, "contacts");
  builder.skeleton.branch = CN_TAKE(part, LIFE_SCRATCH, room, SkeletonBranch);
  add_rings(part, &builder);
  builder.skeleton.ring_branch_count = builder.skeleton.branch_count;
  add_ways_out(part, &builder, part->index - part->index % group);
  cn_give(part, builder.number);
  return builder.skeleton;
}
