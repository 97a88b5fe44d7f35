/* Conjugate gradients, one for each lane, in step. */
#include <string.h>

#include "solver/methods/methods.h"

typedef struct CgState {
  const System *system;
  const Preconditioner *preconditioner;
  void *inner;
  Vec4 *x, *r, *p;
  Vec4 *work; /* L p, and then inverse(M) r */
  Vec4 rz;
  Vec4 floor; /* a lane whose r . z is this small has finished */
} CgState;

static void *prepare(Part *part, const System *system, const Preconditioner *preconditioner,
                     void *inner) {
  const LocalIndex count = system->graph.count;
  const LocalIndex room = count + system->graph.ghost_count + 1;
  CgState *state = CN_ZEROED(part, LIFE_SOLVE, 1, CgState);
  state->system = system;
  state->preconditioner = preconditioner;
  state->inner = inner;
  state->x = CN_ZEROED(part, LIFE_SOLVE, count, Vec4);
  state->r = CN_TAKE(part, LIFE_SOLVE, count, Vec4);
  state->p = CN_ZEROED(part, LIFE_SOLVE, room, Vec4);
  state->work = CN_TAKE(part, LIFE_SOLVE, room, Vec4);
  return state;
}

CN_KERNEL void dot(LocalIndex count, const Vec4 *a, const Vec4 *b, Vec4 *product) {
  Vec4 sum = {0};
  for (LocalIndex i = 0; i < count; i++) {
    cn_stream(&a[i]);
    cn_stream(&b[i]);
    sum += a[i] * b[i];
  }
  *product = sum;
}

CN_KERNEL void conjugate(LocalIndex count, Vec4 *p, const Vec4 *z, const Vec4 *beta) {
  const Vec4 weight = *beta;
  for (LocalIndex i = 0; i < count; i++) {
    cn_stream(&p[i]);
    cn_stream(&z[i]);
    p[i] = z[i] + weight * p[i];
  }
}

CN_KERNEL void descend(const CgState *shared, const Vec4 *alpha) {
  const CgState state = *shared;
  const LocalIndex count = state.system->graph.count;
  const Vec4 length = *alpha;
  for (LocalIndex i = 0; i < count; i++) {
    cn_stream(&state.x[i]);
    cn_stream(&state.p[i]);
    cn_stream(&state.r[i]);
    cn_stream(&state.work[i]);
    state.x[i] += length * state.p[i];
    state.r[i] -= length * state.work[i];
  }
}

static Vec4 turn(Part *part, void *opaque) {
  CgState *state = opaque;
  state->preconditioner->apply(part, state->inner, state->r, state->work);
  Vec4 rz;
  dot(state->system->graph.count, state->r, state->work, &rz);
  rz = cn_sum_lanes(part, rz);
  const Vec4 beta = cn_lane_ratio(rz, state->rz, state->floor);
  conjugate(state->system->graph.count, state->p, state->work, &beta);
  state->rz = rz;
  return rz;
}

static Vec4 start(Part *part, void *opaque, const Vec4 *residual) {
  CgState *state = opaque;
  memcpy(state->r, residual, (size_t)state->system->graph.count * sizeof *residual);
  state->rz = state->floor = (Vec4){0};
  state->floor = 1e-28 * turn(part, state);
  return state->rz;
}

static Vec4 advance(Part *part, void *opaque) {
  CgState *state = opaque;
  const Vec4 pq = cn_sum_lanes(part, cn_system_apply(part, state->system, state->p, state->work));
  const Vec4 alpha = cn_lane_ratio(state->rz, pq, state->floor);
  descend(state, &alpha);
  return alpha * state->rz;
}

static void collect(void *opaque, Vec4 *x, const uint8_t *lanes) {
  CgState *state = opaque;
  for (LocalIndex i = 0; i < state->system->graph.count; i++) {
    x[i] += state->x[i] * cn_lane_mask(lanes ? lanes[i] : 7);
    state->x[i] = (Vec4){0};
  }
}

const Iteration cn_preconditioned_cg = {prepare, start, advance, turn, collect, 1e-14, NULL};
