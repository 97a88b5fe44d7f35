#include "packing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"

double random_uniform(uint64_t *state) {
  /* SplitMix64 */
  *state += 0x9e3779b97f4a7c15U;
  uint64_t bits = (*state ^ (*state >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return (double)((bits ^ (bits >> 31U)) >> 11U) * 0x1p-53;
}

static void reserve(Packing *packing, int64_t capacity) {
  packing->capacity = capacity;
  packing->frame.position = packing->position =
      must_resize(packing->position, 3 * capacity, sizeof(double));
  packing->frame.radius = packing->radius = must_resize(packing->radius, capacity, sizeof(double));
  packing->frame.id = packing->id = must_resize(packing->id, capacity, sizeof(int64_t));
  packing->frame.type = packing->type = must_resize(packing->type, capacity, sizeof(int32_t));
}

Packing packing_box(double lx, double ly, double lz) {
  Packing packing = {.frame = CONDNET_FRAME_INIT};
  packing.frame.dim = lz > 0 ? 3 : 2;
  packing.frame.has_box = 1;
  packing.frame.cell[0][0] = lx;
  packing.frame.cell[1][1] = ly;
  packing.frame.cell[2][2] = lz > 0 ? lz : 1;
  packing_set_periodic(&packing, lz > 0 ? "xyz" : "xy");
  reserve(&packing, 16);
  return packing;
}

void packing_add(Packing *packing, double x, double y, double z, double radius) {
  const int64_t i = packing->frame.count++;
  if (i == packing->capacity) {
    reserve(packing, 2 * i);
  }
  packing->position[3 * i] = x;
  packing->position[3 * i + 1] = y;
  packing->position[3 * i + 2] = z;
  packing->radius[i] = radius;
  packing->id[i] = i + 1;
  packing->type[i] = 1;
}

void packing_set_periodic(Packing *packing, const char *axes) {
  for (int k = 0; k < 3; k++) {
    packing->frame.periodic[k] = strchr(axes, "xyz"[k]) != NULL;
  }
}

void packing_free(Packing *packing) {
  free(packing->position);
  free(packing->radius);
  free(packing->id);
  free(packing->type);
}

Packing packing_crystal(Crystal crystal, int nx, int ny, int nz) {
  const double root2 = sqrt(2);
  const double root3 = sqrt(3);
  const struct {
    double side[3];
    int sites;
    double site[4][3];
  } cells[CRYSTALS] = {
      [SQUARE] = {{1, 1, 0}, 1, {{0}}},
      [TRIANGULAR] = {{1, root3, 0}, 2, {{0}, {0.5, 0.5}}},
      [HONEYCOMB] = {{3, root3, 0}, 4, {{0}, {1.0 / 3}, {0.5, 0.5}, {5.0 / 6, 0.5}}},
      [SIMPLE_CUBIC] = {{1, 1, 1}, 1, {{0}}},
      [BCC] = {{2 / root3, 2 / root3, 2 / root3}, 2, {{0}, {0.5, 0.5, 0.5}}},
      [FCC] = {{root2, root2, root2}, 4, {{0}, {0.5, 0.5, 0}, {0.5, 0, 0.5}, {0, 0.5, 0.5}}}};
  const double *side = cells[crystal].side;
  Packing cell = packing_box(side[0], side[1], side[2]);
  for (int i = 0; i < cells[crystal].sites; i++) {
    const double *site = cells[crystal].site[i];
    packing_add(&cell, site[0] * side[0], site[1] * side[1], site[2] * side[2], 0.5);
  }
  Packing packing = packing_repeat(&cell, (const int[3]){nx, ny, side[2] > 0 ? nz : 1});
  packing_free(&cell);
  return packing;
}

Packing packing_random(int dim, int count, double z, uint64_t seed) {
  const double excluded = dim == 3 ? 4 * M_PI / 3 : M_PI;
  const double side = pow(count * excluded / z, 1.0 / dim);
  const double depth = dim == 3 ? side : 0;
  Packing packing = packing_box(side, side, depth);
  for (int i = 0; i < count; i++) {
    const double x = side * random_uniform(&seed);
    const double y = side * random_uniform(&seed);
    packing_add(&packing, x, y, depth * random_uniform(&seed), 0.5);
  }
  return packing;
}

Packing packing_repeat(const Packing *cell, const int times[3]) {
  Packing packing = {.frame = cell->frame};
  packing.frame.count = 0;
  reserve(&packing, 16);
  for (int copy = 0; copy < times[0] * times[1] * times[2]; copy++) {
    const int image[3] = {copy % times[0], copy / times[0] % times[1], copy / times[0] / times[1]};
    for (int64_t i = 0; i < cell->frame.count; i++) {
      double at[3];
      for (int k = 0; k < 3; k++) {
        at[k] = cell->position[3 * i + k] + image[0] * cell->frame.cell[0][k] +
                image[1] * cell->frame.cell[1][k] + image[2] * cell->frame.cell[2][k];
      }
      packing_add(&packing, at[0], at[1], at[2], cell->radius[i]);
      packing.type[packing.frame.count - 1] = cell->type[i];
    }
  }
  for (int k = 0; k < 3; k++) {
    for (int l = 0; l < 3; l++) {
      packing.frame.cell[k][l] *= times[k];
    }
  }
  return packing;
}
