#include "tiling.h"

#include <math.h>
#include <stdlib.h>

/* A prime above any count here, so that multiplying by it permutes the indices. */
static const uint64_t SCATTER = 2654435761U;

static bool shrinks(uint64_t index) {
  uint64_t bits = (index + 1) * 0x9E3779B97F4A7C15U;
  bits = (bits ^ bits >> 31) * 0xD6E8FEB86659FD93U;
  return (bits >> 32) % 100 == 0;
}

/* Where x lies along the first cell vector, in [0, 1). The cell is triangular, as in LAMMPS. */
static double along_first_vector(const CondnetFrame *cell, const double x[3]) {
  const double(*h)[3] = cell->cell;
  const double c = cell->dim == 3 ? (x[2] - cell->origin[2]) / h[2][2] : 0;
  const double b = (x[1] - cell->origin[1] - c * h[2][1]) / h[1][1];
  const double a = (x[0] - cell->origin[0] - b * h[1][0] - c * h[2][0]) / h[0][0];
  return fmin(fmax(a, 0), 1 - 1e-9);
}

/* Counts the slab's particles, and stores them if the arrays are there. */
static int64_t fill_slab(Tiling *tiling, const CondnetFrame *cell, const int copies[3], int rank,
                         int ranks) {
  const int64_t total = cell->count * copies[0] * copies[1] * copies[2];
  int64_t count = 0;
  for (int64_t n = 0; n < total; n++) {
    const int64_t index = (int64_t)((uint64_t)n * SCATTER % (uint64_t)total);
    const int64_t i = index % cell->count, copy = index / cell->count;
    const int64_t shift[3] = {copy % copies[0], copy / copies[0] % copies[1],
                              copy / copies[0] / copies[1]};
    const double *x = &cell->position[3 * i];
    if ((int)((shift[0] + along_first_vector(cell, x)) / copies[0] * ranks) != rank) {
      continue;
    }
    if (tiling->id) {
      for (int k = 0; k < 3; k++) {
        tiling->position[3 * count + k] = x[k] + shift[0] * cell->cell[0][k] +
                                          shift[1] * cell->cell[1][k] + shift[2] * cell->cell[2][k];
      }
      tiling->radius[count] = cell->radius[i] * (shrinks(index) ? 0.9 : 1);
      tiling->id[count] = n + 1;
    }
    count++;
  }
  return count;
}

bool tiling_make(Tiling *tiling, const CondnetFrame *cell, const int copies[3], int rank,
                 int ranks) {
  *tiling = (Tiling){.frame = *cell};
  const size_t room = fill_slab(tiling, cell, copies, rank, ranks) + 1;
  tiling->position = malloc(3 * room * sizeof(double));
  tiling->radius = malloc(room * sizeof(double));
  tiling->id = malloc(room * sizeof(int64_t));
  if (!tiling->position || !tiling->radius || !tiling->id) {
    return false;
  }
  CondnetFrame *frame = &tiling->frame;
  frame->count = fill_slab(tiling, cell, copies, rank, ranks);
  frame->position = tiling->position;
  frame->radius = tiling->radius;
  frame->id = tiling->id;
  frame->type = NULL;
  for (int axis = 0; axis < 3; axis++) {
    for (int k = 0; k < 3; k++) {
      frame->cell[axis][k] *= copies[axis];
    }
  }
  return true;
}

void tiling_free(Tiling *tiling) {
  free(tiling->position);
  free(tiling->radius);
  free(tiling->id);
}
