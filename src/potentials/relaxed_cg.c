/* Conjugate gradients with symmetric over-relaxation, in Eisenstat's form: the two sweeps of the
 * preconditioner also do the work of the product with L.
 *
 * Scaled so that its diagonal is the relaxation factor w, L is w I - U - U' - C, where U holds the
 * wires to later nodes and C those to ghosts. The iteration runs on inverse(I - U') L inverse(I -
 * U), whose product with p is t + inverse(I - U') (p + (w - 2) t - C t), with t = inverse(I - U) p.
 * A correction from the coarse system is added to the residual, in the shape of (I - U) 1.
 * Anchors are left out: the residual of a floating cluster sums to zero, and the leak holds it. */
#include <math.h>
#include <string.h>

#include "potentials/coarse.h"
#include "potentials/method.h"

/* Nodes go in chunks, so that the sweeps and the vector updates share one pass through memory. */
enum { CHUNK = 256, CHUNK_BYTES = CHUNK * sizeof(Vec4f), LINE = 64 / sizeof(Vec4f) };

/* A coarse factor a few frames old serves as well as a new one. */
enum { COARSE_FRAMES = 16 };

static const double relaxation = 1.35;

/* The sweeps leave out wires to ghosts, and would overshoot at a border. So this share of such a
 * wire is added to its node's pivot, and taken back in C. */
static const double border_damping = 0.6;

/* Steps between lumps make the coarse system too stiff by about this factor. */
static const double coarse_boost = 1.4;

/* Each node leaks this share of its conductance to ground, which keeps L positive definite in
 * single precision. The true residual, at the next start, knows no leak. */
static const double leak = 1e-6;

/* The lanes of two nodes. */
typedef float Twin __attribute__((vector_size(32), aligned(4), may_alias));

/* An entry of U. Places count in halves of a Vec4f, the largest step that an address can scale. */
typedef struct Wire {
  uint32_t later;
  float g;
} Wire;

typedef struct Crossing {
  LocalIndex node, ghost;
  float g, own; /* its share of C, beside the diagonal and on it */
} Crossing;

/* The vectors are padded with zeros to whole chunks; the ghosts of t come after that. */
typedef struct State {
  const System *system;
  LocalIndex count, chunks;
  LocalIndex *chunk_start; /* each chunk's first wire */
  Wire *wire;
  uint16_t *earlier; /* the place of each wire's other end in its chunk */
  LocalIndex crossing_count;
  Crossing *crossing;
  double *scale;
  Vec4f *x, *p, *t, *w;
  Vec4f *r;  /* its fourth lane holds the shape of a constant potential, over root_g */
  Vec4 unit; /* of the residual, so that it starts near 1 */
  Vec4 rz, beta;
  double root_g;                        /* keeps the shape in the range of a float */
  const Preconditioner *preconditioner; /* of the coarse system */
  void *coarse;
  Vec4 *lump_r, *lump_z;
} State;

/* Sums each node's wires to free nodes in `scale`, those to later ones in `onward`, and those to
 * ghosts in `outward`. */
static void sum_wires(State *state, double *onward, double *outward) {
  const System *system = state->system;
  const Bonds bonds = *system->bonds;
  for (LocalIndex k = 0; k < bonds.count; k++) {
    const Pair pair = bonds.pair[k];
    const bool joins = (pair.first != pair.second) & (system->state[pair.first] != NODE_FIXED) &
                       (system->state[pair.second] != NODE_FIXED);
    const double g = joins * bonds.g[k];
    state->scale[pair.first] += g;
    state->scale[pair.second] += g;
    (pair.second < state->count ? onward : outward)[pair.first] += g;
    state->crossing_count += pair.second >= state->count;
  }
}

static void choose_scales(Part *part, State *state) {
  const System *system = state->system;
  state->scale = CN_ZEROED(part, LIFE_SOLVE, state->count + system->graph.ghost_count, double);
  double *onward = CN_ZEROED(part, LIFE_SCRATCH, state->count, double);
  const bool shared = system->graph.ghost_count > 0;
  double *outward = CN_ZEROED(part, LIFE_SCRATCH, shared ? state->count : 0, double);
  sum_wires(state, onward, outward);
  state->root_g = system->bonds->count > 0 ? sqrt(system->bonds->g[0]) : 1;
  const double per_root_g = 1 / state->root_g;
  for (LocalIndex i = 0; i < state->count; i++) {
    const double diagonal = state->scale[i] + (system->state[i] == NODE_FREE) * system->ground[i];
    const double pivot = diagonal * (1 / relaxation) + (shared ? border_damping * outward[i] : 0);
    state->scale[i] = (pivot > 0) / sqrt(cn_max(pivot, 1e-300));
    state->r[i] = (Vec4f){0, 0, 0, (float)((pivot - onward[i]) * state->scale[i] * per_root_g)};
  }
  cn_give(part, outward);
  cn_give(part, onward);
  cn_halo_update(part, &system->halo, state->scale, state->count, sizeof(double));
}

static void scale_wires(Part *part, State *state) {
  const Bonds bonds = *state->system->bonds;
  const LocalIndex count = state->count;
  const double *scale = state->scale;
  Crossing *crossing = state->crossing = CN_TAKE(part, LIFE_SOLVE, state->crossing_count, Crossing);
  Wire *wire = state->wire = CN_TAKE(part, LIFE_SOLVE, bonds.count, Wire);
  uint16_t *earlier = state->earlier = CN_TAKE(part, LIFE_SOLVE, bonds.count, uint16_t);
  state->chunk_start = CN_TAKE(part, LIFE_SOLVE, state->chunks + 1, LocalIndex);
  LocalIndex wires = state->chunk_start[0] = 0;
  for (LocalIndex chunk = 0, k = 0; chunk < state->chunks; chunk++) {
    for (; k < bonds.count && bonds.pair[k].first < (chunk + 1) * CHUNK; k++) {
      const Pair pair = bonds.pair[k];
      const float g = (float)(bonds.g[k] * scale[pair.first] * scale[pair.second]);
      if (pair.second >= count) {
        const double own =
            (scale[pair.second] > 0) * bonds.g[k] * scale[pair.first] * scale[pair.first];
        *crossing++ = (Crossing){pair.first, pair.second - count + state->chunks * CHUNK, g,
                                 (float)(relaxation * border_damping * own)};
      } else if (pair.second != pair.first) {
        earlier[wires] = (uint16_t)(2 * (pair.first - chunk * CHUNK));
        wire[wires++] = (Wire){2 * (uint32_t)pair.second, g};
      }
    }
    state->chunk_start[chunk + 1] = wires;
  }
}

static Vec4f *take_vector(Part *part, const State *state, LocalIndex ghosts) {
  const size_t padded = (size_t)state->chunks * CHUNK;
  Vec4f *vector = CN_TAKE(part, LIFE_SOLVE, padded + (size_t)ghosts, Vec4f);
  memset(vector + state->count, 0, (padded - (size_t)state->count) * sizeof *vector);
  return vector;
}

/* Call it before anything else of LIFE_SOLVE is taken. */
static void *coarse_factor(Part *part, const System *system, const Preconditioner *preconditioner,
                           Kept *kept) {
  if (!kept->coarse || kept->coarse_layout != kept->layout || ++kept->coarse_age >= COARSE_FRAMES) {
    cn_pool_relabel(&part->pool, LIFE_COARSE, LIFE_IDLE);
    const System coarse = cn_coarsen(part, system, leak);
    kept->coarse = preconditioner->prepare(part, &coarse, kept);
    kept->coarse_layout = kept->layout;
    kept->coarse_age = 0;
    cn_pool_release(&part->pool, LIFE_SCRATCH);
    cn_pool_relabel(&part->pool, LIFE_SOLVE, LIFE_COARSE);
  }
  return kept->coarse;
}

static void *prepare(Part *part, const System *system, const Preconditioner *preconditioner,
                     Kept *kept) {
  void *coarse = coarse_factor(part, system, preconditioner, kept);
  const LocalIndex count = system->graph.count;
  cn_local_count(part, (int64_t)count + system->graph.ghost_count + CHUNK, "particles");
  State *state = CN_TAKE(part, LIFE_SOLVE, 1, State);
  *state = (State){.system = system,
                   .count = count,
                   .chunks = (count + CHUNK - 1) / CHUNK,
                   .preconditioner = preconditioner,
                   .coarse = coarse};
  state->lump_r = CN_TAKE(part, LIFE_SOLVE, state->chunks * (CHUNK / CN_LUMP), Vec4);
  state->lump_z = CN_ZEROED(part, LIFE_SOLVE, state->chunks * (CHUNK / CN_LUMP), Vec4);
  state->r = take_vector(part, state, 0);
  choose_scales(part, state);
  scale_wires(part, state);
  state->x = CN_ZEROED(part, LIFE_SOLVE, state->chunks * CHUNK, Vec4f);
  state->p = CN_ZEROED(part, LIFE_SOLVE, state->chunks * CHUNK, Vec4f);
  state->t = take_vector(part, state, system->graph.ghost_count);
  state->w = take_vector(part, state, 0);
  return state;
}

CN_INLINE Vec4 widen(Vec4f lanes) { return __builtin_convertvector(lanes, Vec4); }
CN_INLINE Vec4f narrow(Vec4 lanes) { return __builtin_convertvector(lanes, Vec4f); }

CN_INLINE Twin twice(Vec4 lanes) {
  const Vec4f a = narrow(lanes);
  return (Twin){a[0], a[1], a[2], a[3], a[0], a[1], a[2], a[3]};
}

CN_INLINE Vec4 fold(Twin a) {
  return widen((Vec4f){a[0], a[1], a[2], a[3]} + (Vec4f){a[4], a[5], a[6], a[7]});
}

CN_INLINE Twin shapes_in(Twin r) { return (Twin){r[3], r[3], r[3], r[3], r[7], r[7], r[7], r[7]}; }

CN_INLINE Twin *twin(Vec4f *vector, ptrdiff_t node) { return (Twin *)(vector + node); }

CN_INLINE Vec4f *at(Vec4f *vector, size_t place) { return (Vec4f *)((float *)vector + 2 * place); }

/* One chunk's turn in y = inverse(I - U') y. */
CN_INLINE void sweep_up(const State *state, LocalIndex chunk, Vec4f *y) {
  const Wire *wire = state->wire;
  const uint16_t *earlier = state->earlier;
  Vec4f *own = y + (ptrdiff_t)chunk * CHUNK;
  const ptrdiff_t end = state->chunk_start[chunk + 1];
  ptrdiff_t k = state->chunk_start[chunk];
  for (; k + 4 <= end; k += 4) {
    cn_fetch(wire + k, 2048);
    cn_fetch(earlier + k, 512);
#pragma GCC unroll 4
    for (int j = 0; j < 4; j++) {
      *at(y, wire[k + j].later) += wire[k + j].g * *at(own, earlier[k + j]);
    }
  }
  for (; k < end; k++) {
    *at(y, wire[k].later) += wire[k].g * *at(own, earlier[k]);
  }
}

/* One chunk's turn in y = inverse(I - U) y. */
CN_INLINE void sweep_down(const State *state, LocalIndex chunk, Vec4f *y) {
  const Wire *wire = state->wire;
  const uint16_t *earlier = state->earlier;
  Vec4f *own = y + (ptrdiff_t)chunk * CHUNK;
  const ptrdiff_t first = state->chunk_start[chunk];
  ptrdiff_t k = state->chunk_start[chunk + 1] - 1;
  for (; k - 4 >= first; k -= 4) {
    cn_fetch(wire + k, -2048);
    cn_fetch(earlier + k, -512);
#pragma GCC unroll 4
    for (int j = 0; j < 4; j++) {
      *at(own, earlier[k - j]) += wire[k - j].g * *at(y, wire[k - j].later);
    }
  }
  for (; k >= first; k--) {
    *at(own, earlier[k]) += wire[k].g * *at(y, wire[k].later);
  }
}

/* Solves for the lumps, and returns r . z. */
static Vec4 solve_lumps(Part *part, const State *state, Vec4 rr) {
  state->preconditioner->apply(part, state->coarse, state->lump_r, state->lump_z);
  for (LocalIndex a = 0; a < cn_lump_count(state->count); a++) {
    state->lump_z[a] *= coarse_boost;
    rr += state->lump_r[a] * state->lump_z[a];
  }
  return cn_sum_lanes(part, rr);
}

/* p = z + beta p; t = inverse(I - U) p; w = p + (relaxation - 2) t. Sums t . (p + w). */
CN_KERNEL void go_down(const State *shared, Vec4 *pq) {
  const State state = *shared;
  const Twin beta = twice(state.beta);
  const float excess = (float)(relaxation * (1 + leak) - 2);
  for (LocalIndex chunk = state.chunks - 1; chunk >= 0; chunk--) {
    const ptrdiff_t first = (ptrdiff_t)chunk * CHUNK;
    for (ptrdiff_t lump = first; lump < first + CHUNK; lump += CN_LUMP) {
      const Twin level = twice(state.root_g * state.lump_z[lump / CN_LUMP]);
      for (ptrdiff_t line = lump; line < lump + CN_LUMP; line += LINE) {
        cn_fetch(state.r + line, -CHUNK_BYTES);
        cn_fetch(state.p + line, -CHUNK_BYTES);
        for (ptrdiff_t i = line; i < line + LINE; i += 2) {
          const Twin r = *twin(state.r, i);
          *twin(state.t, i) = *twin(state.p, i) =
              r + shapes_in(r) * level + beta * *twin(state.p, i);
        }
      }
    }
    sweep_down(&state, chunk, state.t);
    Twin sum = {0};
    for (ptrdiff_t line = first; line < first + CHUNK; line += LINE) {
      cn_fetch(state.t + line, -CHUNK_BYTES);
      cn_fetch(state.w + line, -CHUNK_BYTES);
      for (ptrdiff_t i = line; i < line + LINE; i += 2) {
        const Twin p = *twin(state.p, i);
        const Twin t = *twin(state.t, i);
        *twin(state.w, i) = p + excess * t;
        sum += t * (p + (p + excess * t));
      }
    }
    *pq += fold(sum);
  }
}

/* w = inverse(I - U') w; x += alpha t; r -= alpha (t + w), or r = w if there is no alpha. Sums r .
 * r, and r for each lump. */
CN_KERNEL void go_up(const State *shared, const Vec4 *length, Vec4 *rr) {
  const State state = *shared;
  const Twin alpha = twice(length ? *length : (Vec4){0});
  const Twin only_shape = twice((Vec4){0, 0, 0, 1});
  for (LocalIndex chunk = 0; chunk < state.chunks; chunk++) {
    sweep_up(&state, chunk, state.w);
    const ptrdiff_t first = (ptrdiff_t)chunk * CHUNK;
    for (ptrdiff_t lump = first; lump < first + CHUNK; lump += CN_LUMP) {
      Twin sum = {0};
      Twin squares = {0};
      for (ptrdiff_t line = lump; line < lump + CN_LUMP; line += LINE) {
        cn_fetch(state.r + line, CHUNK_BYTES);
        cn_fetch(state.t + line, CHUNK_BYTES);
        cn_fetch(state.x + line, CHUNK_BYTES);
        cn_fetch(state.w + line, 2 * CHUNK_BYTES);
        for (ptrdiff_t i = line; i < line + LINE; i += 2) {
          Twin r = *twin(state.r, i);
          if (length) {
            const Twin t = *twin(state.t, i);
            r -= alpha * (t + *twin(state.w, i));
            *twin(state.x, i) += alpha * t;
          } else {
            r = r * only_shape + *twin(state.w, i);
          }
          *twin(state.r, i) = r;
          sum += shapes_in(r) * r;
          squares += r * r;
        }
      }
      state.lump_r[lump / CN_LUMP] = state.root_g * fold(sum) * cn_lane_mask(7);
      *rr += fold(squares);
    }
  }
}

static Progress start(Part *part, void *opaque, const Vec4 *residual) {
  State *state = opaque;
  Vec4 size = {0};
  for (LocalIndex i = 0; i < state->count; i++) {
    const Vec4 scaled = state->scale[i] * residual[i];
    size += scaled * scaled;
  }
  size = cn_sum_lanes(part, size);
  state->unit = (Vec4){sqrt(size[0]), sqrt(size[1]), sqrt(size[2]), 0};
  const Vec4 per_unit = cn_lane_ratio(cn_lane_mask(7), state->unit, (Vec4){0});
  for (LocalIndex i = 0; i < state->count; i++) {
    state->w[i] = narrow(state->scale[i] * residual[i] * per_unit);
  }
  Vec4 rr = {0};
  go_up(state, NULL, &rr);
  state->rz = solve_lumps(part, state, rr);
  state->beta = (Vec4){0};
  return (Progress){.estimate = state->rz * size};
}

static Progress step(Part *part, void *opaque) {
  State *state = opaque;
  const Vec4 floor = 1e-13 * cn_lane_mask(7);
  Vec4 pq = {0};
  go_down(state, &pq);
  cn_halo_update(part, &state->system->halo, state->t, state->chunks * CHUNK, sizeof(Vec4f));
  for (LocalIndex k = 0; k < state->crossing_count; k++) {
    const Crossing crossing = state->crossing[k];
    const Vec4f pull =
        crossing.g * state->t[crossing.ghost] + crossing.own * state->t[crossing.node];
    state->w[crossing.node] -= pull;
    pq -= widen(pull * state->t[crossing.node]);
  }
  const Vec4 alpha = cn_lane_ratio(state->rz, cn_sum_lanes(part, pq), floor);
  Vec4 rr = {0};
  go_up(state, &alpha, &rr);
  const Vec4 rz = solve_lumps(part, state, rr);
  const Vec4 size = state->unit * state->unit;
  const Progress progress = {rz * size, alpha * state->rz * size};
  state->beta = cn_lane_ratio(rz, state->rz, floor);
  state->rz = rz;
  return progress;
}

static void collect(void *opaque, Vec4 *x, const uint8_t *fields) {
  const State state = *(State *)opaque;
  for (LocalIndex i = 0; i < state.count; i++) {
    x[i] += state.scale[i] * state.unit * widen(state.x[i]) * cn_lane_mask(fields ? fields[i] : 7);
    state.x[i] = (Vec4f){0};
  }
}

const Iteration cn_relaxed_cg = {prepare, start, step, collect, 1e-9};
