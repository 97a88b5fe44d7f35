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
enum { CHUNK = 256 };

/* A coarse factor a few frames old serves as well as a new one. */
enum { COARSE_FRAMES = 16 };

static const double relaxation = 1.4;

/* Steps between lumps make the coarse system too stiff by about this factor. */
static const double coarse_boost = 2;

/* Each node leaks this share of its conductance to ground, which keeps L positive definite in
 * single precision. The true residual, at the next start, knows no leak. */
static const double leak = 1e-6;

typedef struct Wire {
  LocalIndex node, later;
  float g;
} Wire;

typedef struct State {
  const System *system;
  LocalIndex count, chunks;
  LocalIndex *chunk_start; /* each chunk's first bond */
  const Pair *pair;
  float *g; /* the entry of U for each bond; 0 if it has none */
  LocalIndex crossing_count;
  Wire *crossing; /* to ghosts */
  double *scale;
  Vec4f *x, *r, *p, *t, *w;
  Vec4 unit; /* of the residual, so that it starts near 1 */
  Vec4 rz, beta;
  float *shape;                         /* of a constant potential, over root_g */
  double root_g;                        /* keeps the shape in the range of a float */
  const Preconditioner *preconditioner; /* of the coarse system */
  void *coarse;
  Vec4 *lump_r, *lump_z;
} State;

/* Sums each node's wires to free nodes in `scale`, and those to later ones in `onward`. */
static void sum_wires(State *state, double *onward) {
  const System *system = state->system;
  const Bonds bonds = *system->bonds;
  for (LocalIndex k = 0; k < bonds.count; k++) {
    const Pair pair = bonds.pair[k];
    const bool joins = (pair.first != pair.second) & (system->state[pair.first] != NODE_FIXED) &
                       (system->state[pair.second] != NODE_FIXED);
    const double g = joins * bonds.g[k];
    state->scale[pair.first] += g;
    state->scale[pair.second] += g;
    onward[pair.first] += pair.second < state->count ? g : 0;
    state->crossing_count += pair.second >= state->count;
    state->chunk_start[pair.first / CHUNK + 1] = k + 1;
  }
  for (LocalIndex chunk = 0; chunk < state->chunks; chunk++) {
    if (state->chunk_start[chunk + 1] == 0) {
      state->chunk_start[chunk + 1] = state->chunk_start[chunk];
    }
  }
}

static void choose_scales(Part *part, State *state) {
  const System *system = state->system;
  state->chunk_start = CN_ZEROED(part, LIFE_SOLVE, state->chunks + 1, LocalIndex);
  state->scale = CN_ZEROED(part, LIFE_SOLVE, state->count + system->graph.ghost_count, double);
  state->shape = CN_TAKE(part, LIFE_SOLVE, state->count, float);
  double *onward = CN_ZEROED(part, LIFE_SCRATCH, state->count, double);
  sum_wires(state, onward);
  state->root_g = system->bonds->count > 0 ? sqrt(system->bonds->g[0]) : 1;
  const double per_root_g = 1 / state->root_g;
  for (LocalIndex i = 0; i < state->count; i++) {
    const double diagonal = state->scale[i] + (system->state[i] == NODE_FREE) * system->ground[i];
    const double pivot = diagonal * (1 / relaxation);
    state->scale[i] = (pivot > 0) / sqrt(cn_max(pivot, 1e-300));
    state->shape[i] = (float)((pivot - onward[i]) * state->scale[i] * per_root_g);
  }
  cn_give(part, onward);
  cn_halo_update(part, &system->halo, state->scale, state->count, sizeof(double));
}

static void scale_wires(Part *part, State *state) {
  const Bonds bonds = *state->system->bonds;
  Wire *crossing = state->crossing = CN_TAKE(part, LIFE_SOLVE, state->crossing_count, Wire);
  state->pair = bonds.pair;
  state->g = CN_TAKE(part, LIFE_SOLVE, bonds.count, float);
  for (LocalIndex k = 0; k < bonds.count; k++) {
    const Pair pair = bonds.pair[k];
    const float g = (float)(bonds.g[k] * state->scale[pair.first] * state->scale[pair.second]);
    state->g[k] = pair.second == pair.first || pair.second >= state->count ? 0 : g;
    if (pair.second >= state->count) {
      *crossing++ = (Wire){pair.first, pair.second, g};
    }
  }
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
  const LocalIndex total = count + system->graph.ghost_count;
  State *state = CN_TAKE(part, LIFE_SOLVE, 1, State);
  *state = (State){.system = system,
                   .count = count,
                   .chunks = (count + CHUNK - 1) / CHUNK,
                   .preconditioner = preconditioner,
                   .coarse = coarse};
  state->lump_r = CN_TAKE(part, LIFE_SOLVE, cn_lump_count(count), Vec4);
  state->lump_z = CN_TAKE(part, LIFE_SOLVE, cn_lump_count(count), Vec4);
  choose_scales(part, state);
  scale_wires(part, state);
  state->x = CN_ZEROED(part, LIFE_SOLVE, count, Vec4f);
  state->p = CN_ZEROED(part, LIFE_SOLVE, count, Vec4f);
  Vec4f **swept[] = {&state->r, &state->t,
                     &state->w}; /* the sweeps pass their ghosts, with g = 0 */
  for (int k = 0; k < 3; k++) {
    *swept[k] = CN_TAKE(part, LIFE_SOLVE, total, Vec4f);
    memset(*swept[k] + count, 0, (size_t)(total - count) * sizeof(Vec4f));
  }
  return state;
}

CN_INLINE Vec4 widen(Vec4f lanes) { return __builtin_convertvector(lanes, Vec4); }
CN_INLINE Vec4f narrow(Vec4 lanes) { return __builtin_convertvector(lanes, Vec4f); }

CN_INLINE LocalIndex chunk_end(const State *state, LocalIndex chunk) {
  return chunk + 1 < state->chunks ? (chunk + 1) * CHUNK : state->count;
}

/* One chunk's turn in y = inverse(I - U') y. */
CN_INLINE void sweep_up(const State *state, LocalIndex chunk, Vec4f *y) {
  const Pair *pair = state->pair;
  const float *g = state->g;
  const LocalIndex end = state->chunk_start[chunk + 1];
  for (LocalIndex k = state->chunk_start[chunk]; k < end; k++) {
    y[pair[k].second] += g[k] * y[pair[k].first];
  }
}

/* Sums the residual of one chunk for its lumps, and returns r . r. */
CN_INLINE Vec4 restrict_chunk(const State *state, LocalIndex chunk) {
  const LocalIndex end = chunk_end(state, chunk);
  Vec4f rr = {0};
  for (LocalIndex first = chunk * CHUNK; first < end; first += CN_LUMP) {
    Vec4f sum = {0};
    for (LocalIndex i = first; i < first + CN_LUMP && i < end; i++) {
      sum += state->shape[i] * state->r[i];
      rr += state->r[i] * state->r[i];
    }
    state->lump_r[first / CN_LUMP] = state->root_g * widen(sum);
  }
  return widen(rr);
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
    state->r[i] = narrow(state->scale[i] * residual[i] * per_unit);
  }
  Vec4 rr = {0};
  for (LocalIndex chunk = 0; chunk < state->chunks; chunk++) {
    sweep_up(state, chunk, state->r);
    rr += restrict_chunk(state, chunk);
  }
  state->rz = solve_lumps(part, state, rr);
  state->beta = (Vec4){0};
  return (Progress){.estimate = state->rz * size};
}

/* p = z + beta p; t = inverse(I - U) p; w = p + (relaxation - 2) t. Sums t . (p + w). */
CN_KERNEL void go_down(const State *shared, Vec4 *pq) {
  const State state = *shared;
  const Vec4f beta = narrow(state.beta);
  const float excess = (float)(relaxation * (1 + leak) - 2);
  Vec4f *t = state.t;
  for (LocalIndex chunk = state.chunks - 1; chunk >= 0; chunk--) {
    const LocalIndex end = chunk_end(&state, chunk);
    for (LocalIndex lump = (end - 1) / CN_LUMP; lump * CN_LUMP >= chunk * CHUNK; lump--) {
      const Vec4f level = narrow(state.root_g * state.lump_z[lump]);
      const LocalIndex last = (lump + 1) * CN_LUMP < end ? (lump + 1) * CN_LUMP - 1 : end - 1;
      for (LocalIndex i = last; i >= lump * CN_LUMP; i--) {
        t[i] = state.p[i] = state.r[i] + state.shape[i] * level + beta * state.p[i];
      }
    }
    const LocalIndex first = state.chunk_start[chunk];
    for (LocalIndex k = state.chunk_start[chunk + 1] - 1; k >= first; k--) {
      t[state.pair[k].first] += state.g[k] * t[state.pair[k].second];
    }
    Vec4f sum = {0};
    for (LocalIndex i = chunk * CHUNK; i < end; i++) {
      const Vec4f w = state.p[i] + excess * t[i];
      state.w[i] = w;
      sum += t[i] * (state.p[i] + w);
    }
    *pq += widen(sum);
  }
}

/* w = inverse(I - U') w; x += alpha t; r -= alpha (t + w). Sums r . r. */
CN_KERNEL void go_up(const State *shared, const Vec4 *length, Vec4 *rr) {
  const State state = *shared;
  const Vec4f alpha = narrow(*length);
  for (LocalIndex chunk = 0; chunk < state.chunks; chunk++) {
    sweep_up(&state, chunk, state.w);
    const LocalIndex end = chunk_end(&state, chunk);
    for (LocalIndex i = chunk * CHUNK; i < end; i++) {
      state.r[i] -= alpha * (state.t[i] + state.w[i]);
      state.x[i] += alpha * state.t[i];
    }
    *rr += restrict_chunk(&state, chunk);
  }
}

static Progress step(Part *part, void *opaque) {
  State *state = opaque;
  const Vec4 floor = 1e-13 * cn_lane_mask(7);
  Vec4 pq = {0};
  go_down(state, &pq);
  cn_halo_update(part, &state->system->halo, state->t, state->count, sizeof(Vec4f));
  for (const Wire *wire = state->crossing; wire < state->crossing + state->crossing_count; wire++) {
    const Vec4f pull = wire->g * state->t[wire->later];
    state->w[wire->node] -= pull;
    pq -= widen(pull * state->t[wire->node]);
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
