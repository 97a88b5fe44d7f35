/* Soft particles from random places, relaxed by damped dynamics under linear springs. */
#include <math.h>
#include <stdlib.h>

#include "check.h"
#include "packing.h"

enum { MOST_PAIRS = 16 };

static const double REACH = 1.5;

typedef struct Relaxation {
  Packing *packing;
  double side;
  double *velocity;
  int64_t (*pairs)[2];
  int64_t pair_count;
} Relaxation;

static double branch(const Relaxation *state, int64_t i, int64_t j, double vector[3]) {
  double square = 0;
  for (int k = 0; k < 3; k++) {
    vector[k] = state->packing->position[3 * j + k] - state->packing->position[3 * i + k];
    vector[k] -= state->side * ((2 * vector[k] > state->side) - (2 * vector[k] < -state->side));
    square += vector[k] * vector[k];
  }
  return square;
}

/* Wraps the particles, and lists the pairs within reach through linked cells. */
static void list_pairs(Relaxation *state) {
  const int dim = state->packing->frame.dim;
  const int64_t count = state->packing->frame.count;
  const int64_t cells = (int64_t)(state->side / REACH);
  int64_t *head = must_allocate(cells * cells * (dim == 3 ? cells : 1), sizeof *head);
  int64_t *next = must_allocate(count, sizeof *next);
  state->pair_count = 0;
  for (int64_t i = 0; i < count; i++) {
    int64_t at[3] = {0, 0, 0};
    for (int k = 0; k < dim; k++) {
      double *x = &state->packing->position[3 * i + k];
      *x -= state->side * floor(*x / state->side);
      at[k] = (int64_t)(*x / state->side * (double)cells) % cells;
    }
    for (int near = 0; near < (dim == 3 ? 27 : 9); near++) {
      const int64_t x = (at[0] + near % 3 - 1 + cells) % cells;
      const int64_t y = (at[1] + near / 3 % 3 - 1 + cells) % cells;
      const int64_t z = dim == 3 ? (at[2] + near / 9 - 1 + cells) % cells : 0;
      for (int64_t j = head[x + cells * (y + cells * z)] - 1; j >= 0; j = next[j] - 1) {
        double vector[3];
        if (branch(state, i, j, vector) < REACH * REACH) {
          assert_true(state->pair_count < MOST_PAIRS * count);
          state->pairs[state->pair_count][0] = i;
          state->pairs[state->pair_count++][1] = j;
        }
      }
    }
    next[i] = head[at[0] + cells * (at[1] + cells * at[2])];
    head[at[0] + cells * (at[1] + cells * at[2])] = i + 1;
  }
  free(head);
  free(next);
}

static void step(const Relaxation *state, double inertia) {
  const double *radius = state->packing->radius;
  for (int64_t pair = 0; pair < state->pair_count; pair++) {
    const int64_t i = state->pairs[pair][0];
    const int64_t j = state->pairs[pair][1];
    double vector[3];
    const double square = branch(state, i, j, vector);
    if (square < (radius[i] + radius[j]) * (radius[i] + radius[j])) {
      const double push = 0.35 * ((radius[i] + radius[j]) / sqrt(square) - 1);
      for (int k = 0; k < 3; k++) {
        state->velocity[3 * i + k] -= push * vector[k];
        state->velocity[3 * j + k] += push * vector[k];
      }
    }
  }
  for (int64_t i = 0; i < 3 * state->packing->frame.count; i++) {
    state->packing->position[i] += state->velocity[i];
    state->velocity[i] *= inertia;
  }
}

Packing packing_jammed(int dim, double side, uint64_t seed) {
  assert_true(side >= 3 * REACH);
  const double depth = dim == 3 ? side : 0;
  Packing packing = packing_box(side, side, depth);
  for (double room = (dim == 3 ? 0.66 : 0.87) * pow(side, dim); room > 0;) {
    const double radius = 0.45 + 0.1 * random_uniform(&seed);
    const double x = side * random_uniform(&seed);
    const double y = side * random_uniform(&seed);
    packing_add(&packing, x, y, depth * random_uniform(&seed), radius);
    room -= M_PI * radius * radius * (dim == 3 ? 4 * radius / 3 : 1);
  }
  Relaxation state = {.packing = &packing, .side = side};
  state.velocity = must_allocate(3 * packing.frame.count, sizeof(double));
  state.pairs = must_allocate(MOST_PAIRS * packing.frame.count, sizeof *state.pairs);
  /* The particles slow down, so each list lasts longer than the one before. */
  for (int steps = 2; steps <= 64; steps *= 2) {
    list_pairs(&state);
    for (int i = 0; i < steps; i++) {
      step(&state, steps < 8 ? 0.5 : 0.85);
    }
  }
  list_pairs(&state);
  free(state.velocity);
  free(state.pairs);
  return packing;
}
