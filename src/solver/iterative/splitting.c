#include <math.h>
#include <string.h>

#include "solver/iterative/internal.h"

/* The sweeps leave out the branches of C, and would overshoot there. So this share of such a branch
 * is added to its node's pivot, and taken back in C. */
static const double border_damping = 0.6;

typedef enum Turn { GHOST_EARLIER = -1, GHOST_LEVEL, GHOST_LATER } Turn;

/* When the ghost at the end of a branch is swept. */
CN_INLINE Turn turn_of(const Splitting *split, const uint8_t *half_of, Pair pair) {
  return (Turn)(half_of[pair.second] - (pair.first >= split->half * CN_CHUNK));
}

/* 0 or 1 for each node and ghost. Scratch. */
static uint8_t *find_halves(Part *part, const System *system, const Splitting *split) {
  const size_t first_half = (size_t)split->half * CN_CHUNK;
  uint8_t *half_of =
      CN_ZEROED(part, LIFE_SCRATCH, split->count + system->graph.ghost_count, uint8_t);
  memset(half_of + first_half, 1, (size_t)split->count - first_half);
  cn_halo_update(part, &system->halo, half_of, split->count, sizeof *half_of);
  return half_of;
}

/* Sums each node's branches to free nodes: those to earlier ones in `scale`, to later ones in
 * `onward`, and those of C in `outward`. A row's sum is carried along, so that no branch waits for
 * a store. */
CN_KERNEL void sum_branches(const System *system, Splitting *split, const uint8_t *half_of,
                            double *onward, double *outward) {
  const Branches branches = *system->branches;
  const uint8_t *state = system->state;
  const LocalIndex count = split->count;
  double *earlier = split->scale;
  static const double factor[2] = {0, 1};
  LocalIndex row = -1;
  double sum = 0;
  for (LocalIndex k = 0; k < branches.count; k++) {
    cn_branches_stream(&branches, k);
    const Pair pair = branches.pair[k];
    cn_stream(&earlier[pair.first]);
    const bool joins = (pair.first != pair.second) & (state[pair.first] != NODE_FIXED) &
                       (state[pair.second] != NODE_FIXED);
    const double g = factor[joins] * branches.g[k];
    if (__builtin_expect(pair.second >= count, 0) && turn_of(split, half_of, pair) != GHOST_LATER) {
      const bool level = turn_of(split, half_of, pair) == GHOST_LEVEL;
      (level ? outward : earlier)[pair.first] += g;
      (level ? &split->level : &split->incoming)->count++;
      continue;
    }
    earlier[pair.second] += g;
    onward[pair.first] = sum = sum * factor[pair.first == row] + g;
    row = pair.first;
  }
}

CN_KERNEL void scale_nodes(const System *system, const Splitting *split, const double *onward,
                           const double *outward, Vec4f *shape) {
  const double per_root_g = 1 / split->root_g;
  const double *ground = system->ground;
  const uint8_t *state = system->state;
  double *scale = split->scale;
  for (LocalIndex i = 0, count = split->count; i < count; i++) {
    cn_stream(&shape[i]);
    const double border = outward ? outward[i] : 0;
    const double diagonal = scale[i] + onward[i] + border + (state[i] == NODE_FREE) * ground[i];
    const double pivot = diagonal * (1 / CN_OMEGA) + border_damping * border;
    const double own = scale[i] = (pivot > 0) / sqrt(cn_max(pivot, 1e-300));
    shape[i] = (Vec4f){0, 0, 0, (float)((pivot - onward[i]) * own * per_root_g)};
  }
}

static void choose_scales(Part *part, const System *system, Splitting *split,
                          const uint8_t *half_of, Vec4f *shape) {
  split->scale = CN_ZEROED(part, LIFE_SOLVE, split->count + system->graph.ghost_count, double);
  double *onward = CN_ZEROED(part, LIFE_SCRATCH, split->count, double);
  const bool shared = system->graph.ghost_count > 0;
  double *outward = CN_ZEROED(part, LIFE_SCRATCH, shared ? split->count : 0, double);
  sum_branches(system, split, half_of, onward, outward);
  split->root_g = system->branches->count > 0 ? sqrt(system->branches->g[0]) : 1;
  scale_nodes(system, split, onward, shared ? outward : NULL, shape);
  cn_give(part, outward);
  cn_give(part, onward);
  cn_halo_update(part, &system->halo, split->scale, split->count, sizeof(double));
}

static void scale_branches(Part *part, const System *system, Splitting *split,
                           const uint8_t *half_of) {
  const Branches branches = *system->branches;
  const LocalIndex count = split->count;
  const double *scale = split->scale;
  Crossing *level = split->level.item = CN_TAKE(part, LIFE_SOLVE, split->level.count, Crossing);
  Crossing *incoming = split->incoming.item =
      CN_TAKE(part, LIFE_SOLVE, split->incoming.count, Crossing);
  Upper *branch = split->branch = CN_TAKE(part, LIFE_SOLVE, branches.count, Upper);
  uint16_t *earlier = split->earlier = CN_TAKE(part, LIFE_SOLVE, branches.count, uint16_t);
  split->chunk_start = CN_TAKE(part, LIFE_SOLVE, split->chunks + 1, LocalIndex);
  LocalIndex entries = split->chunk_start[0] = 0;
  for (LocalIndex chunk = 0, k = 0; chunk < split->chunks; chunk++) {
    for (; k < branches.count && branches.pair[k].first < (chunk + 1) * CN_CHUNK; k++) {
      cn_branches_stream(&branches, k);
      const Pair pair = branches.pair[k];
      cn_stream(&scale[pair.first]);
      cn_stream(&branch[entries]);
      const float g = (float)(branches.g[k] * scale[pair.first] * scale[pair.second]);
      LocalIndex later = pair.second;
      if (__builtin_expect(later >= count, 0)) {
        later += split->chunks * CN_CHUNK - count;
        if (turn_of(split, half_of, pair) == GHOST_EARLIER) {
          *incoming++ = (Crossing){pair.first, later, g, 0};
          continue;
        }
        if (turn_of(split, half_of, pair) == GHOST_LEVEL) {
          const double own =
              (scale[pair.second] > 0) * branches.g[k] * scale[pair.first] * scale[pair.first];
          *level++ = (Crossing){pair.first, later, g, (float)(CN_OMEGA * border_damping * own)};
          continue;
        }
      }
      if (later != pair.first) {
        earlier[entries] = (uint16_t)(2 * (pair.first - chunk * CN_CHUNK));
        branch[entries++] = (Upper){2 * (uint32_t)later, g};
      }
    }
    split->chunk_start[chunk + 1] = entries;
  }
}

Splitting cn_split(Part *part, const System *system, Vec4f *shape) {
  Splitting split = {.count = system->graph.count, .chunks = cn_chunk_count(system->graph.count)};
  split.half = split.chunks / 2;
  uint8_t *half_of = find_halves(part, system, &split);
  choose_scales(part, system, &split, half_of, shape);
  scale_branches(part, system, &split, half_of);
  cn_give(part, half_of);
  return split;
}
