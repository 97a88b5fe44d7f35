/* Conjugate gradients with symmetric over-relaxation, in Eisenstat's form: the two sweeps of the
 * preconditioner also do the work of the product with L = omega I - U - U' - C.
 *
 * The iteration runs on (I - U')^-1 L (I - U)^-1, whose product with p is
 * t + (I - U')^-1 (p + (omega - 2) t - C t), with t = (I - U)^-1 p. A correction from the coarse
 * system is added to the residual, in the shape of (I - U) 1. Anchors are left out: the residual of
 * a floating cluster sums to zero, and the leak holds it. */
#include <math.h>
#include <string.h>

#include "potentials/coarse.h"
#include "potentials/method.h"
#include "potentials/splitting.h"

enum { CHUNK_BYTES = CN_CHUNK * sizeof(Vec4f), LINE = 64 / sizeof(Vec4f) };

/* A coarse factor a few frames old serves as well as a new one. */
enum { COARSE_FRAMES = 16 };

/* Steps between lumps make the coarse system too stiff by about this factor. */
static const double coarse_boost = 1.4;

/* Each node leaks this share of its conductance to ground, which keeps L positive definite in
 * single precision. The true residual, at the next start, knows no leak. */
static const double leak = 1e-6;

/* The lanes of two nodes. */
typedef float Twin __attribute__((vector_size(32), aligned(4), may_alias));

/* The vectors are padded with zeros to whole chunks; the ghosts of t come after that. */
typedef struct State {
  const System *system;
  Splitting split;
  Vec4f *x, *p, *t, *w;
  Vec4f *r;  /* its fourth lane holds the shape of a constant potential, over root_g */
  Vec4 unit; /* of the residual, so that it starts near 1 */
  Vec4 rz, beta;
  const Preconditioner *preconditioner; /* of the coarse system */
  void *coarse;
  Vec4 *lump_r, *lump_z;
} State;

static Vec4f *take_vector(Part *part, LocalIndex count, LocalIndex ghosts) {
  const size_t padded = (size_t)cn_chunk_count(count) * CN_CHUNK;
  Vec4f *vector = CN_TAKE(part, LIFE_SOLVE, padded + (size_t)ghosts, Vec4f);
  memset(vector + count, 0, (padded - (size_t)count) * sizeof *vector);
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
  cn_local_count(part, (int64_t)count + system->graph.ghost_count + CN_CHUNK, "particles");
  const LocalIndex padded = cn_chunk_count(count) * CN_CHUNK;
  State *state = CN_TAKE(part, LIFE_SOLVE, 1, State);
  *state = (State){.system = system, .preconditioner = preconditioner, .coarse = coarse};
  state->lump_r = CN_TAKE(part, LIFE_SOLVE, padded / CN_LUMP, Vec4);
  state->lump_z = CN_ZEROED(part, LIFE_SOLVE, padded / CN_LUMP, Vec4);
  state->r = take_vector(part, count, 0);
  state->split = cn_split(part, system, state->r);
  state->x = CN_ZEROED(part, LIFE_SOLVE, padded, Vec4f);
  state->p = CN_ZEROED(part, LIFE_SOLVE, padded, Vec4f);
  state->t = take_vector(part, count, system->graph.ghost_count);
  state->w = take_vector(part, count, 0);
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

/* Solves for the lumps, and returns r . z. */
static Vec4 solve_lumps(Part *part, const State *state, Vec4 rr) {
  state->preconditioner->apply(part, state->coarse, state->lump_r, state->lump_z);
  for (LocalIndex a = 0; a < cn_lump_count(state->split.count); a++) {
    state->lump_z[a] *= coarse_boost;
    rr += state->lump_r[a] * state->lump_z[a];
  }
  return cn_sum_lanes(part, rr);
}

/* p = z + beta p; t = (I - U)^-1 p; w = p + (omega - 2) t. Sums t . (p + w). */
CN_KERNEL void go_down(const State *shared, Vec4 *pq) {
  const State state = *shared;
  const Twin beta = twice(state.beta);
  const float excess = (float)(CN_OMEGA * (1 + leak) - 2);
  for (LocalIndex chunk = state.split.chunks - 1; chunk >= 0; chunk--) {
    const ptrdiff_t first = (ptrdiff_t)chunk * CN_CHUNK;
    for (ptrdiff_t lump = first; lump < first + CN_CHUNK; lump += CN_LUMP) {
      const Twin level = twice(state.split.root_g * state.lump_z[lump / CN_LUMP]);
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
    cn_split_down(&state.split, chunk, state.t);
    Twin sum = {0};
    for (ptrdiff_t line = first; line < first + CN_CHUNK; line += LINE) {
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

/* w = (I - U')^-1 w; x += alpha t; r -= alpha (t + w), or r = w if there is no alpha.
 * Sums r . r, and r for each lump. */
CN_KERNEL void go_up(const State *shared, const Vec4 *length, Vec4 *rr) {
  const State state = *shared;
  const Twin alpha = twice(length ? *length : (Vec4){0});
  const Twin only_shape = twice((Vec4){0, 0, 0, 1});
  for (LocalIndex chunk = 0; chunk < state.split.chunks; chunk++) {
    cn_split_up(&state.split, chunk, state.w);
    const ptrdiff_t first = (ptrdiff_t)chunk * CN_CHUNK;
    for (ptrdiff_t lump = first; lump < first + CN_CHUNK; lump += CN_LUMP) {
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
      state.lump_r[lump / CN_LUMP] = state.split.root_g * fold(sum) * cn_lane_mask(7);
      *rr += fold(squares);
    }
  }
}

static Progress start(Part *part, void *opaque, const Vec4 *residual) {
  State *state = opaque;
  Vec4 size = {0};
  for (LocalIndex i = 0; i < state->split.count; i++) {
    const Vec4 scaled = state->split.scale[i] * residual[i];
    size += scaled * scaled;
  }
  size = cn_sum_lanes(part, size);
  state->unit = (Vec4){sqrt(size[0]), sqrt(size[1]), sqrt(size[2]), 0};
  const Vec4 per_unit = cn_lane_ratio(cn_lane_mask(7), state->unit, (Vec4){0});
  for (LocalIndex i = 0; i < state->split.count; i++) {
    state->w[i] = narrow(state->split.scale[i] * residual[i] * per_unit);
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
  cn_halo_update(part, &state->system->halo, state->t, state->split.chunks * CN_CHUNK,
                 sizeof(Vec4f));
  for (LocalIndex k = 0; k < state->split.crossing_count; k++) {
    const Crossing crossing = state->split.crossing[k];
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
  for (LocalIndex i = 0; i < state.split.count; i++) {
    x[i] += state.split.scale[i] * state.unit * widen(state.x[i]) *
            cn_lane_mask(fields ? fields[i] : 7);
    state.x[i] = (Vec4f){0};
  }
}

const Iteration cn_relaxed_cg = {prepare, start, step, collect, 1e-9};
