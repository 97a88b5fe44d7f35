/* Conjugate gradients with symmetric over-relaxation, in Eisenstat's form: the two sweeps of the
 * preconditioner also do the work of the product with L.
 *
 * Scaled so that its diagonal is the relaxation factor w, L is w I - U - U' - C, where U holds the
 * wires to later nodes and C those to ghosts. The iteration runs on inverse(I - U') L inverse(I -
 * U), whose product with p is t + inverse(I - U') (p + (w - 2) t - C t), with t = inverse(I - U) p.
 * A correction from the coarse system is added to the residual, in the shape of (I - U) 1.
 * Anchors are left out: the residual of a floating cluster sums to zero, and the leak holds it. */
#include <math.h>

#include "potentials/coarse.h"
#include "potentials/method.h"

/* Nodes go in chunks, so that the sweeps and the vector updates share one pass through memory. */
enum { CHUNK = 256 };

/* The sweeps fetch this many wires ahead, so the list has as many blank ones at each end. */
enum { AHEAD = 32 };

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
  LocalIndex *chunk_start; /* each chunk's first wire */
  Wire *wire;              /* by rising node */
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

static void choose_scales(Part *part, State *state) {
  const System *system = state->system;
  const Graph *graph = &system->graph;
  state->scale = CN_TAKE(part, LIFE_SOLVE, graph->count + graph->ghost_count, double);
  state->shape = CN_TAKE(part, LIFE_SOLVE, graph->count, float);
  state->root_g = cn_graph_edges(graph) > 0 ? sqrt(system->g[0]) : 1;
  for (LocalIndex i = 0; i < graph->count; i++) {
    double diagonal = system->state[i] == NODE_FREE ? system->ground[i] : 0;
    double onward = 0;
    for (LocalIndex e = graph->start[i]; e < graph->start[i + 1]; e++) {
      const LocalIndex j = graph->to[e];
      const double g = system->g[e] * ((j != i) & (system->state[j] != NODE_FIXED));
      diagonal += g;
      onward += g * ((j > i) & (j < graph->count));
    }
    state->scale[i] = system->state[i] && diagonal > 0 ? sqrt(relaxation / diagonal) : 0;
    state->shape[i] = (float)((diagonal / relaxation - onward) * state->scale[i] / state->root_g);
  }
  cn_halo_update(part, &system->halo, state->scale, graph->count, sizeof(double));
}

static void list_wires(Part *part, State *state) {
  const System *system = state->system;
  const Graph graph = system->graph;
  for (LocalIndex e = 0; e < cn_graph_edges(&graph) && graph.ghost_count > 0; e++) {
    state->crossing_count += graph.to[e] >= graph.count;
  }
  Wire *crossing = state->crossing = CN_TAKE(part, LIFE_SOLVE, state->crossing_count, Wire);
  Wire *wire = state->wire =
      CN_TAKE(part, LIFE_SOLVE, cn_graph_edges(&graph) / 2 + 2 * AHEAD, Wire) + AHEAD;
  state->chunk_start = CN_TAKE(part, LIFE_SOLVE, state->chunks + 1, LocalIndex);
  for (LocalIndex i = 0; i < graph.count; i++) {
    if (i % CHUNK == 0) {
      state->chunk_start[i / CHUNK] = (LocalIndex)(wire - state->wire);
    }
    for (LocalIndex e = graph.start[i]; e < graph.start[i + 1]; e++) {
      const LocalIndex j = graph.to[e];
      *wire = (Wire){i, j, (float)(system->g[e] * state->scale[i] * state->scale[j])};
      if (j >= graph.count) {
        *crossing++ = *wire;
      } else {
        wire += j > i;
      }
    }
  }
  state->chunk_start[state->chunks] = (LocalIndex)(wire - state->wire);
  for (int k = 0; k < AHEAD; k++) {
    wire[k] = state->wire[-1 - k] = (Wire){0};
  }
}

static void *prepare(Part *part, const System *system, const Preconditioner *preconditioner,
                     Foreign *foreign) {
  State *state = CN_ZEROED(part, LIFE_SOLVE, 1, State);
  state->system = system;
  state->count = system->graph.count;
  state->chunks = (state->count + CHUNK - 1) / CHUNK;
  const System coarse = cn_coarsen(part, system, leak);
  state->preconditioner = preconditioner;
  state->coarse = preconditioner->prepare(part, &coarse, foreign);
  cn_pool_release(&part->pool, LIFE_SCRATCH);
  state->lump_r = CN_TAKE(part, LIFE_SOLVE, coarse.graph.count, Vec4);
  state->lump_z = CN_TAKE(part, LIFE_SOLVE, coarse.graph.count + coarse.graph.ghost_count, Vec4);
  choose_scales(part, state);
  list_wires(part, state);
  state->x = CN_ZEROED(part, LIFE_SOLVE, state->count, Vec4f);
  state->r = CN_TAKE(part, LIFE_SOLVE, state->count, Vec4f);
  state->p = CN_ZEROED(part, LIFE_SOLVE, state->count, Vec4f);
  state->t = CN_TAKE(part, LIFE_SOLVE, state->count + system->graph.ghost_count, Vec4f);
  state->w = CN_TAKE(part, LIFE_SOLVE, state->count, Vec4f);
  return state;
}

CN_INLINE Vec4 widen(Vec4f lanes) { return __builtin_convertvector(lanes, Vec4); }
CN_INLINE Vec4f narrow(Vec4 lanes) { return __builtin_convertvector(lanes, Vec4f); }

CN_INLINE LocalIndex chunk_end(const State *state, LocalIndex chunk) {
  return chunk + 1 < state->chunks ? (chunk + 1) * CHUNK : state->count;
}

/* One chunk's turn in y = inverse(I - U') y. */
CN_INLINE void sweep_up(const State *state, LocalIndex chunk, Vec4f *y) {
  const Wire *end = state->wire + state->chunk_start[chunk + 1];
  for (const Wire *wire = state->wire + state->chunk_start[chunk]; wire < end; wire++) {
    __builtin_prefetch(&y[wire[AHEAD].later]);
    y[wire->later] += wire->g * y[wire->node];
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
    const Wire *first = state.wire + state.chunk_start[chunk];
    for (const Wire *wire = state.wire + state.chunk_start[chunk + 1]; wire > first;) {
      wire--;
      __builtin_prefetch(&t[wire[-AHEAD].later]);
      t[wire->node] += wire->g * t[wire->later];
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
