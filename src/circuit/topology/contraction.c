#include <string.h>

#include "circuit/incidence.h"
#include "circuit/topology/internal.h"

/* So many branches are passed over at once, if none crosses a periodic face. */
enum { RUN = 8 };

/* The bits stay in the cache, and the numbers would not. */
CN_INLINE bool is_member(const StNumbering *block, LocalIndex v) {
  return !cn_bits_have(block->outside, v);
}

CN_INLINE void add_branch(Branches *kept, Pair pair, Image image) {
  kept->pair[kept->count] = pair;
  kept->image[kept->count++] = image;
}

/* The branches with an end outside the block, each once. */
static void keep_outer(const Incidence *incidence, const StNumbering *block, Branches *kept) {
  const Branches *all = &incidence->branches;
  CN_EACH_BIT(v, block->outside, block->length) {
    for (End end = incidence->star[v].head; end >= 0; end = incidence->next[end]) {
      if (!(end & 1) || is_member(block, cn_far_node(incidence, end))) {
        add_branch(kept, all->pair[end >> 1], all->image[end >> 1]);
      }
    }
  }
}

CN_INLINE bool is_run_at_home(const Image *image, Image home) {
  typedef Image Run __attribute__((vector_size(RUN * sizeof(Image)), aligned(sizeof(Image))));
  const Run away = *(const Run *)image ^ home;
  uint64_t halves[2];
  memcpy(halves, &away, sizeof halves);
  return !(halves[0] | halves[1]);
}

/* The branches between two members differ only in their windings, so one is kept for each image.
 * One from a member to itself is a block of its own. */
static void keep_winding(Part *part, Branches all, const Images *images, const StNumbering *block,
                         Branches *kept) {
  const Image home = cn_image_home(images);
  bool *seen = CN_ZEROED(part, LIFE_SCRATCH, images->count, bool);
  seen[home] = true;
  for (ptrdiff_t first = 0; first < all.count; first += RUN) {
    if (first + RUN <= all.count && is_run_at_home(&all.image[first], home)) {
      continue;
    }
    for (ptrdiff_t k = first; k < first + RUN && k < all.count; k++) {
      const Pair pair = all.pair[k];
      const bool is_loop = pair.first == pair.second;
      if ((is_loop | !seen[all.image[k]]) && is_member(block, pair.first) &&
          is_member(block, pair.second)) {
        seen[all.image[k]] |= !is_loop;
        add_branch(kept, pair, all.image[k]);
      }
    }
  }
}

/* The nodes outside the block, and the members that a kept branch or the boundary touches. */
static BitWord *find_needed(Part *part, const Network *network, const StNumbering *block,
                            const Branches *kept) {
  const size_t words = cn_bit_words(block->length);
  BitWord *needed = CN_TAKE(part, LIFE_SCRATCH, words, BitWord);
  memcpy(needed, block->outside, words * sizeof *needed);
  for (LocalIndex k = 0; k < kept->count; k++) {
    cn_bits_add(needed, kept->pair[k].first);
    cn_bits_add(needed, kept->pair[k].second);
  }
  for (LocalIndex k = 0; k < network->boundary_count; k++) {
    cn_bits_add(needed, network->boundary_branch[k].node);
  }
  return needed;
}

static int64_t least_member_id(LocalIndex count, const StNumbering *block, const int64_t *id) {
  int64_t least = INT64_MAX;
#pragma GCC unroll 8
  for (LocalIndex v = 0; v < count; v++) {
    if (__builtin_expect(id[v] < least, 0) && is_member(block, v)) {
      least = id[v];
    }
  }
  return least;
}

/* Numbers the needed nodes in their order, and the first other one as the deputy. Returns the small
 * network's node for each of those. */
static LocalIndex *number_nodes(Part *part, const Graph *large, BitWord *needed,
                                Contraction *small) {
  LocalIndex deputy = 0;
  while (deputy < large->count && cn_bits_have(needed, deputy)) {
    deputy++;
  }
  small->deputy = deputy < large->count ? deputy : -1;
  if (small->deputy >= 0) {
    cn_bits_add(needed, deputy);
  }
  const LocalIndex total = large->count + large->ghost_count;
  LocalIndex *node = CN_TAKE(part, LIFE_SCRATCH, total, LocalIndex);
  small->behind = CN_TAKE(part, LIFE_SCRATCH, total, LocalIndex);
  LocalIndex count = 0;
  CN_EACH_BIT(v, needed, total) {
    small->behind[count] = v;
    node[v] = count++;
  }
  cn_arena_shrink(small->behind, (size_t)count * sizeof *small->behind);
  small->network.graph = (Graph){count - large->ghost_count, large->ghost_count, NULL, NULL, NULL};
  return node;
}

static void describe_nodes(Part *part, const Network *network, const LocalIndex *node,
                           const int64_t *id, const uint8_t *role, Contraction *small) {
  const LocalIndex *behind = small->behind;
  Graph *graph = &small->network.graph;
  small->id = CN_TAKE(part, LIFE_SCRATCH, graph->count, int64_t);
  small->role = CN_TAKE(part, LIFE_SCRATCH, graph->count, uint8_t);
  for (LocalIndex k = 0; k < graph->count; k++) {
    small->id[k] = id[behind[k]];
    small->role[k] = role[behind[k]];
  }
  if (network->graph.key) {
    graph->key = CN_TAKE(part, LIFE_SCRATCH, graph->count + graph->ghost_count, GlobalIndex);
    for (LocalIndex k = 0; k < graph->count + graph->ghost_count; k++) {
      graph->key[k] = network->graph.key[behind[k]];
    }
  }
  small->network.boundary_count = network->boundary_count;
  small->network.boundary_branch =
      CN_TAKE(part, LIFE_SCRATCH, network->boundary_count, BoundaryBranch);
  for (LocalIndex k = 0; k < network->boundary_count; k++) {
    small->network.boundary_branch[k] = network->boundary_branch[k];
    small->network.boundary_branch[k].node = node[network->boundary_branch[k].node];
  }
}

/* A ring of two nodes is a doubled branch, which changes no block. */
static void add_ring(const StNumbering *block, const LocalIndex *behind, LocalIndex count,
                     Image home, Branches *branches) {
  LocalIndex first = -1;
  LocalIndex last = -1;
  for (LocalIndex k = 0; k < count; k++) {
    if (is_member(block, behind[k])) {
      if (last >= 0) {
        add_branch(branches, (Pair){last, k}, home);
      }
      first = first < 0 ? k : first;
      last = k;
    }
  }
  if (first != last) {
    add_branch(branches, (Pair){first, last}, home);
  }
}

Contraction cn_contract(Part *part, const Network *network, const Images *images,
                        const StNumbering *block, const int64_t *id, const uint8_t *role) {
  /* The ring has at most one branch more than the block's own. */
  const size_t room = (size_t)network->branches.count + 1;
  Branches branches = {.pair = CN_TAKE(part, LIFE_SCRATCH, room, Pair)};
  branches.image = CN_TAKE(part, LIFE_SCRATCH, room, Image);
  keep_outer(&network->incidence, block, &branches);
  keep_winding(part, network->branches, images, block, &branches);

  Contraction small = {0};
  LocalIndex *node =
      number_nodes(part, &network->graph, find_needed(part, network, block, &branches), &small);
  const int64_t least = least_member_id(network->graph.count, block, id);
  describe_nodes(part, network, node, id, role, &small);
  if (small.deputy >= 0) {
    small.id[small.deputy] = least;
  }
  for (LocalIndex k = 0; k < branches.count; k++) {
    branches.pair[k] = (Pair){node[branches.pair[k].first], node[branches.pair[k].second]};
  }
  cn_give(part, node);
  add_ring(block, small.behind, small.network.graph.count, cn_image_home(images), &branches);
  cn_arena_shrink(branches.pair, (size_t)branches.count * sizeof *branches.pair);
  cn_arena_shrink(branches.image, (size_t)branches.count * sizeof *branches.image);
  small.network.branches = branches;
  cn_rows_fill(part, LIFE_SCRATCH, &branches, &small.network.graph);
  return small;
}

void cn_contraction_expand(Part *part, const Contraction *small, const Graph *large,
                           Forest *forest) {
  const Forest found = *forest;
  const LocalIndex count = large->count;
  LocalIndex *cluster = CN_TAKE(part, LIFE_FRAME, count, LocalIndex);
  Winding *offset = CN_TAKE(part, LIFE_FRAME, count, Winding);
  bool *backbone = CN_ZEROED(part, LIFE_FRAME, count + large->ghost_count, bool);
  if (small->deputy >= 0) {
    const LocalIndex inner_cluster = found.cluster[small->deputy];
    const Winding inner_offset = found.offset[small->deputy];
    for (LocalIndex v = 0; v < count; v++) {
      cluster[v] = inner_cluster;
      offset[v] = inner_offset;
    }
    memset(backbone, found.backbone[small->deputy], (size_t)count);
  }
  for (LocalIndex k = 0; k < small->network.graph.count; k++) {
    const LocalIndex v = small->behind[k];
    cluster[v] = found.cluster[k];
    offset[v] = found.offset[k];
    backbone[v] = found.backbone[k];
  }
  cn_give(part, found.cluster);
  cn_give(part, found.offset);
  cn_give(part, found.backbone);
  *forest = (Forest){.offset = offset,
                     .backbone = backbone,
                     .cluster = cluster,
                     .cluster_count = found.cluster_count,
                     .clusters = found.clusters};
}
