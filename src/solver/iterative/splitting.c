#include <float.h>
#include <math.h>
#include <string.h>

#include "base/permute.h"
#include "base/sort.h"
#include "parallel/scratch_array.h"
#include "solver/iterative/internal.h"

/* The sweeps leave out the branches of C, and would overshoot there. So this share of such a branch
 * is added to its node's pivot, and taken back in C. */
static const double border_damping = 0.6;

/* When a node is swept: in half 0 or 1. A hub takes no part in the sweeps. */
enum { HUB = 2 };

typedef struct Turns {
  uint8_t *of; /* each node and ghost; scratch */
  bool has_hubs;
} Turns;

/* Where a branch goes. */
typedef enum Summand { SUMMAND_INCOMING = -1, SUMMAND_LEVEL, SUMMAND_UPPER } Summand;

CN_INLINE Summand summand_of(Turns turns, LocalIndex owned, Pair pair) {
  if (__builtin_expect(pair.second < owned && !turns.has_hubs, 1)) {
    return SUMMAND_UPPER;
  }
  const int first = turns.of[pair.first];
  const int second = turns.of[pair.second];
  if ((first | second) & HUB && pair.first != pair.second) {
    return SUMMAND_LEVEL;
  }
  return pair.second < owned ? SUMMAND_UPPER : (Summand)(second - first);
}

/* If the splitting before had no hubs, and `is_mended`, only an altered node can be one. */
static Turns find_turns(Part *part, const System *system, const Splitting *split, bool is_mended) {
  const LocalIndex total = split->count + system->graph.ghost_count;
  const size_t first_half = (size_t)split->half * CN_CHUNK;
  uint8_t *of = CN_ZEROED(part, LIFE_SCRATCH, total, uint8_t);
  memset(of + first_half, 1, (size_t)split->count - first_half);
  const LocalIndex most = cn_system_usual_degree(system);
  for (LocalIndex k = 0, count = is_mended ? system->altered.count : split->count; k < count; k++) {
    const LocalIndex v = is_mended ? system->altered.node[k] : k;
    if (__builtin_expect(cn_degree(&system->graph, system->incidence, v) > most, 0)) {
      of[v] = HUB;
    }
  }
  cn_halo_update(part, &system->halo, of, split->count, sizeof *of);
  return (Turns){of, memchr(of, HUB, (size_t)total) != NULL};
}

CN_INLINE bool joins_free_nodes(const uint8_t *state, Pair pair) {
  return pair.first != pair.second && state[pair.first] != NODE_FIXED &&
         state[pair.second] != NODE_FIXED;
}

/* Sums each node's branches to free nodes: those to earlier ones in `scale`, to later ones in
 * `onward`, and those of C in `outward`. */
CN_KERNEL void sum_branches(const System *system, Splitting *split, Turns turns, double *onward,
                            double *outward) {
  const Branches branches = *system->branches;
  const uint8_t *state = system->state;
  const LocalIndex count = split->count;
  double *earlier = split->scale;
  for (ptrdiff_t k = 0; k < branches.count; k++) {
    cn_branches_stream_lines(&branches, k);
    const Pair pair = branches.pair[k];
    const double g = __builtin_expect(joins_free_nodes(state, pair), 1) ? branches.g[k] : 0;
    const Summand summand = summand_of(turns, count, pair);
    if (summand != SUMMAND_UPPER) {
      (summand == SUMMAND_LEVEL ? outward : earlier)[pair.first] += g;
      (summand == SUMMAND_LEVEL ? &split->level : &split->incoming)->count +=
          1 + (pair.second < count);
      if (pair.second < count) {
        outward[pair.second] += g;
      }
      continue;
    }
    earlier[pair.second] += g;
    onward[pair.first] += g;
  }
}

/* Of a node's branches to free nodes. */
typedef struct BranchSums {
  double earlier, onward, outward;
} BranchSums;

CN_INLINE void scale_node(const System *system, ptrdiff_t i, BranchSums sums, double per_root_g,
                          double *restrict scale, float *restrict shape) {
  const double ground = (system->state[i] & NODE_FREE) * system->ground[i];
  const double diagonal = sums.earlier + sums.onward + sums.outward + ground;
  const double pivot = diagonal * (1 / CN_OMEGA) + border_damping * sums.outward;
  scale[i] = sqrt(pivot) / (pivot + DBL_MIN);
  shape[i] = (float)((pivot - sums.onward) * scale[i] * per_root_g);
}

CN_KERNEL void scale_nodes(const System *shared, const Splitting *split, const double *onward,
                           const double *outward) {
  const System system = *shared;
  const double per_root_g = 1 / split->root_g;
  double *restrict scale = split->scale;
  float *restrict shape = split->shape;
  const ptrdiff_t count = split->count;
  for (ptrdiff_t i = 0; i < count; i++) {
    const BranchSums sums = {scale[i], onward[i], outward ? outward[i] : 0};
    scale_node(&system, i, sums, per_root_g, scale, shape);
  }
  memset(shape + count, 0, (size_t)(split->chunks * CN_CHUNK - count) * sizeof *shape);
}

static void choose_scales(Part *part, const System *system, Splitting *split, Turns turns) {
  split->shape = CN_TAKE(part, LIFE_SOLVE, split->chunks * CN_CHUNK + CN_PACK, float);
  split->scale = CN_ZEROED(part, LIFE_SOLVE, split->count + system->graph.ghost_count, double);
  double *onward = CN_ZEROED(part, LIFE_SCRATCH, split->count, double);
  const bool shared = system->graph.ghost_count > 0 || turns.has_hubs;
  double *outward = CN_ZEROED(part, LIFE_SCRATCH, shared ? split->count : 0, double);
  sum_branches(system, split, turns, onward, outward);
  scale_nodes(system, split, onward, shared ? outward : NULL);
  cn_give(part, outward);
  cn_give(part, onward);
}

/* The same from the frame before, without hubs. It counts some crossings twice. */
static void mend_scales(const System *system, Splitting *split, Turns turns, KeptScales kept) {
  const Incidence *incidence = system->incidence;
  split->scale = kept.scale;
  split->shape = kept.shape;
  split->level.count = kept.level_count;
  split->incoming.count = kept.incoming_count;
  for (LocalIndex k = 0; k < system->altered.count; k++) {
    const LocalIndex v = system->altered.node[k];
    BranchSums sums = {0, 0, 0};
    for (End end = incidence->star[v].head; end >= 0; end = incidence->next[end]) {
      const Pair pair = incidence->branches.pair[end >> 1];
      const Summand summand = summand_of(turns, split->count, pair);
      const double g = joins_free_nodes(system->state, pair) * incidence->branches.g[end >> 1];
      const bool is_onward = summand == SUMMAND_UPPER && pair.first == v;
      *(summand == SUMMAND_LEVEL ? &sums.outward : is_onward ? &sums.onward : &sums.earlier) += g;
      split->level.count += summand == SUMMAND_LEVEL;
      split->incoming.count += summand == SUMMAND_INCOMING;
    }
    scale_node(system, v, sums, 1 / split->root_g, split->scale, split->shape);
  }
}

static KeptScales keep_scales(const Splitting *split, int64_t serial) {
  cn_arena_set_lifetime(split->scale, LIFE_COARSE);
  cn_arena_set_lifetime(split->shape, LIFE_COARSE);
  return (KeptScales){serial, split->scale, split->shape, split->level.count,
                      split->incoming.count};
}

/* What a branch of C has added to the diagonal at its first end. */
CN_INLINE float damping_of(double g, const double *scale, Pair pair) {
  const double own = (scale[pair.second] > 0) * g * scale[pair.first] * scale[pair.first];
  return (float)(CN_OMEGA * border_damping * own);
}

static void keep_skipped(Part *part, const Branches *branches, Splitting *split, Turns turns) {
  ScratchArray skipped = {0, 64, CN_TAKE(part, LIFE_SOLVE, 64, SkippedPair)};
  for (LocalIndex k = 0; k < branches->count; k++) {
    const Pair pair = branches->pair[k];
    if (summand_of(turns, split->count, pair) != SUMMAND_UPPER || pair.first == pair.second) {
      CN_ARRAY_ADD(part, &skipped, SkippedPair) = (SkippedPair){k, pair};
    }
  }
  split->skipped_count = skipped.count;
  split->skipped = skipped.items;
}

/* Where U borrows the pairs' room, no entry lies beyond its own pair. Pairs are then moved as
 * bytes.
 */
_Static_assert(sizeof(Upper) == sizeof(Pair), "an entry of U takes the place of a pair");

void cn_split_return_pairs(const Splitting *split, const Branches *branches) {
  const LocalIndex padding = split->chunks * CN_CHUNK - split->count;
  LocalIndex skipped = split->skipped_count;
  LocalIndex entry = split->chunk_start[split->chunks];
  LocalIndex chunk = split->chunks;
  for (LocalIndex k = branches->count - 1; k >= 0; k--) {
    Pair pair;
    if (skipped > 0 && split->skipped[skipped - 1].branch == k) {
      pair = split->skipped[--skipped].pair;
    } else {
      entry--;
      while (split->chunk_start[chunk] > entry) {
        chunk--;
      }
      const LocalIndex later = (LocalIndex)(split->branch[entry].later / 2);
      pair = (Pair){chunk * CN_CHUNK + split->earlier[entry],
                    later < split->count ? later : later - padding};
    }
    memcpy(&branches->pair[k], &pair, sizeof pair);
  }
}

/* Of a branch that is not in U. */
static void add_crossings(const System *system, Splitting *split, Summand summand, LocalIndex k,
                          Pair pair, Crossing crossing) {
  const double g = system->branches->g[k];
  if (summand == SUMMAND_INCOMING) {
    split->incoming.item[split->incoming.count++] = crossing;
    return;
  }
  crossing.own = damping_of(g, split->scale, pair);
  split->level.item[split->level.count++] = crossing;
  if (pair.second < split->count) {
    const Pair back = {pair.second, pair.first};
    split->level.item[split->level.count++] =
        (Crossing){crossing.other, crossing.node, crossing.g, damping_of(g, split->scale, back)};
  }
}

CN_KERNEL void scale_branches(const System *system, Splitting *split, Turns turns) {
  const Branches branches = *system->branches;
  const LocalIndex count = split->count;
  const LocalIndex padding = split->chunks * CN_CHUNK - count;
  const double *scale = split->scale;
  Upper *branch = split->branch;
  uint8_t *earlier = split->earlier;
  ptrdiff_t entries = split->chunk_start[0] = 0;
  ptrdiff_t k = 0;
  for (LocalIndex chunk = 0; chunk < split->chunks; chunk++) {
    for (; k < branches.count && branches.pair[k].first < (chunk + 1) * CN_CHUNK; k++) {
      cn_branches_stream_lines(&branches, k);
      Pair pair;
      memcpy(&pair, &branches.pair[k], sizeof pair);
      const float g = (float)(branches.g[k] * scale[pair.first] * scale[pair.second]);
      LocalIndex later = pair.second;
      if (__builtin_expect(later >= count || turns.has_hubs || later == pair.first, 0)) {
        later += later < count ? 0 : padding;
        const Summand summand = summand_of(turns, count, pair);
        if (summand != SUMMAND_UPPER) {
          add_crossings(system, split, summand, (LocalIndex)k, pair,
                        (Crossing){pair.first, later, g, 0});
        }
        if (summand != SUMMAND_UPPER || later == pair.first) {
          continue;
        }
      }
      earlier[entries] = (uint8_t)pair.first;
      branch[entries++] = (Upper){2 * (uint32_t)later, g};
    }
    split->chunk_start[chunk + 1] = (LocalIndex)entries;
  }
}

static void make_entries(Part *part, const System *system, Splitting *split, Turns turns) {
  const Branches *branches = system->branches;
  split->level = (Crossings){0, CN_TAKE(part, LIFE_SOLVE, split->level.count, Crossing)};
  split->incoming = (Crossings){0, CN_TAKE(part, LIFE_SOLVE, split->incoming.count, Crossing)};
  split->branch = split->skipped ? (Upper *)(void *)branches->pair
                                 : CN_TAKE(part, LIFE_SOLVE, branches->count, Upper);
  split->earlier = CN_TAKE(part, LIFE_SOLVE, branches->count, uint8_t);
  split->chunk_start = CN_TAKE(part, LIFE_SOLVE, split->chunks + 1, LocalIndex);
  scale_branches(system, split, turns);
}

CN_INLINE LocalIndex node_of(const void *crossings, LocalIndex k) {
  return ((const Crossing *)crossings)[k].node;
}

static void sort_by_node(Part *part, LocalIndex nodes, Crossings *crossings) {
  LocalIndex *start = CN_ZEROED(part, LIFE_SCRATCH, nodes + 2, LocalIndex);
  LocalIndex *order = CN_TAKE(part, LIFE_SCRATCH, crossings->count, LocalIndex);
  cn_counting_sort(crossings->item, crossings->count, node_of, nodes, start, order);
  Crossing *sorted = CN_TAKE(part, LIFE_SOLVE, crossings->count, Crossing);
  cn_gather_items(sorted, crossings->item, order, crossings->count, sizeof *sorted);
  cn_give(part, crossings->item);
  cn_give(part, order);
  cn_give(part, start);
  crossings->item = sorted;
}

Splitting cn_split(Part *part, const System *system, bool borrows, KeptScales *kept) {
  Splitting split = {.count = system->graph.count, .chunks = cn_chunk_count(system->graph.count)};
  split.half = split.chunks / 2;
  const bool is_mended = cn_alterations_follow(&system->altered, kept->serial);
  const Turns turns = find_turns(part, system, &split, is_mended);
  split.halo[0] = cn_halo_without(part, LIFE_SOLVE, &system->halo, turns.of, split.count, 1);
  split.halo[1] = cn_halo_without(part, LIFE_SOLVE, &system->halo, turns.of, split.count, 0);
  split.root_g = system->branches->count > 0 ? sqrt(system->branches->g[0]) : 1;
  if (is_mended && !turns.has_hubs) {
    mend_scales(system, &split, turns, *kept);
  } else {
    cn_give(part, kept->scale);
    cn_give(part, kept->shape);
    choose_scales(part, system, &split, turns);
  }
  cn_halo_update(part, &system->halo, split.scale, split.count, sizeof(double));
  if (borrows) {
    keep_skipped(part, system->branches, &split, turns);
  }
  make_entries(part, system, &split, turns);
  cn_give(part, turns.of);
  const bool keeps = system->altered.serial > 0 && !turns.has_hubs;
  *kept = keeps ? keep_scales(&split, system->altered.serial) : (KeptScales){0};
  if (turns.has_hubs) {
    sort_by_node(part, split.count, &split.level);
  }
  return split;
}
