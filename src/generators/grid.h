/* Points sorted into bins that follow the edges of a box. Bins along the first edge are adjacent
 * in memory. */
#ifndef CN_GENERATORS_GRID_H
#define CN_GENERATORS_GRID_H

#include "generators/packing.h"

typedef struct BinGrid {
  int32_t count;
  int bins[3];
  Vector origin;
  Matrix3 to_bins; /* from a position relative to the origin to a coordinate in bins */
  int32_t *start; /* bin b holds the slots start[b] to start[b + 1] - 1 */
  int32_t *point; /* in each slot */
  int32_t *bin;   /* of each point */
} BinGrid;

/* Room for `count` points. False if there is no memory. */
bool cn_grid_create(BinGrid *grid, Arena *arena, int32_t count);

/* Divides the box into at most cn_grid_capacity bins, at least `width` thick where the box is. */
void cn_grid_divide(BinGrid *grid, const PackingBox *box, int dim, double width);
void cn_grid_fill(BinGrid *grid, const Vector *points);

static inline int64_t cn_grid_capacity(int32_t count) { return 2 * (int64_t)count + 8; }

static inline Vector cn_grid_coordinates(const BinGrid *grid, Vector position) {
  return cn_matrix_apply(&grid->to_bins, cn_vector_subtract(position, grid->origin));
}

/* The nearest bin along one axis. */
static inline int cn_grid_clamp(const BinGrid *grid, int axis, double coordinate) {
  const int last = grid->bins[axis] - 1;
  const int bin = coordinate > 0 ? (int)coordinate : 0;
  return bin < last ? bin : last;
}

static inline int32_t cn_grid_index(const BinGrid *grid, int x, int y, int z) {
  return (z * grid->bins[1] + y) * grid->bins[0] + x;
}

static inline int32_t cn_grid_bin(const BinGrid *grid, Vector position) {
  const Vector place = cn_grid_coordinates(grid, position);
  return cn_grid_index(grid, cn_grid_clamp(grid, 0, place.at[0]),
                       cn_grid_clamp(grid, 1, place.at[1]), cn_grid_clamp(grid, 2, place.at[2]));
}

/* The bins at and around one bin of a box that is not periodic, as runs first[r] to last[r].
 * Returns the number of runs. */
int cn_grid_runs_around(const BinGrid *grid, int32_t bin, int32_t first[9], int32_t last[9]);

#endif
