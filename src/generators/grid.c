#include <math.h>
#include <string.h>

#include "base/sort.h"
#include "generators/internal.h"

PackingBox cn_box_around(const Vector *points, int32_t count, int dim, double margin) {
  Vector lo = points[0];
  Vector hi = points[0];
  for (int32_t p = 1; p < count; p++) {
    for (int axis = 0; axis < 3; axis++) {
      const double x = points[p].at[axis];
      lo.at[axis] = x < lo.at[axis] ? x : lo.at[axis];
      hi.at[axis] = x > hi.at[axis] ? x : hi.at[axis];
    }
  }
  PackingBox box = {.origin = {{0, 0, -0.5}}, .edges = CN_IDENTITY};
  for (int axis = 0; axis < dim; axis++) {
    box.origin.at[axis] = lo.at[axis] - margin;
    box.edges.row[axis].at[axis] = hi.at[axis] - lo.at[axis] + 2 * margin;
  }
  return box;
}

bool cn_grid_create(BinGrid *grid, Arena *arena, int32_t count) {
  *grid = (BinGrid){.count = count,
                    .start = CN_SCRATCH(arena, cn_grid_capacity(count) + 2, int32_t),
                    .point = CN_SCRATCH(arena, count, int32_t),
                    .bin = CN_SCRATCH(arena, count, int32_t)};
  return grid->start && grid->point && grid->bin;
}

void cn_grid_divide(BinGrid *grid, const PackingBox *box, int dim, double width) {
  const Matrix3 columns = cn_matrix_transpose(&box->edges);
  const Matrix3 to_shares = cn_matrix_inverse(&columns);
  double bins[3] = {1, 1, 1};
  do {
    for (int axis = 0; axis < dim; axis++) {
      const double thickness = 1 / sqrt(cn_vector_square(to_shares.row[axis]));
      bins[axis] = fmax(1, floor(thickness / width));
    }
    width *= 1.05;
  } while (bins[0] * bins[1] * bins[2] > (double)cn_grid_capacity(grid->count));
  grid->origin = box->origin;
  for (int axis = 0; axis < 3; axis++) {
    grid->bins[axis] = (int)bins[axis];
    grid->to_bins.row[axis] = cn_vector_step((Vector){{0}}, bins[axis], to_shares.row[axis]);
  }
}

CN_INLINE int32_t bin_of_point(const void *bins, int32_t p) { return ((const int32_t *)bins)[p]; }

void cn_grid_fill(BinGrid *grid, const Vector *points) {
  const int32_t bins = grid->bins[0] * grid->bins[1] * grid->bins[2];
  const BinGrid shape = *grid; /* a copy that the stores below cannot alias */
  int32_t *start = grid->start;
  memset(start, 0, ((size_t)bins + 2) * sizeof *start);
  for (int32_t p = 0; p < shape.count; p++) {
    shape.bin[p] = cn_grid_bin(&shape, points[p]);
  }
  cn_counting_sort(shape.bin, shape.count, bin_of_point, bins, start, shape.point);
}

int cn_grid_runs_around(const BinGrid *grid, int32_t bin, int32_t first[9], int32_t last[9]) {
  const int *bins = grid->bins;
  const int x = bin % bins[0];
  const int y = bin / bins[0] % bins[1];
  const int z = bin / bins[0] / bins[1];
  int runs = 0;
  for (int k = z - (z > 0); k <= z + (z + 1 < bins[2]); k++) {
    for (int j = y - (y > 0); j <= y + (y + 1 < bins[1]); j++) {
      first[runs] = cn_grid_index(grid, x - (x > 0), j, k);
      last[runs++] = cn_grid_index(grid, x + (x + 1 < bins[0]), j, k);
    }
  }
  return runs;
}
