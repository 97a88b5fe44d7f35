/* The box-counting dimension: minus the least-squares slope of log(boxes that hold a centre)
 * against log(side), for sides of 2, 4, ... diameters up to 32 or half the packing's width. */
#include <math.h>
#include <string.h>

#include "generators/internal.h"

enum { SMALLEST_SIDE = 2, LARGEST_SIDE = 32 };

/* `seen` is a hash set of `size` entries, a power of two above the number of particles. */
static int32_t count_occupied(const Packing *packing, int side, uint64_t *seen, size_t size) {
  memset(seen, 0, size * sizeof *seen);
  int32_t occupied = 0;
  for (int32_t p = 0; p < packing->count; p++) {
    const Vector place = cn_vector_subtract(packing->position[p], packing->box.origin);
    uint64_t key = 1;
    for (int axis = 0; axis < packing->dim; axis++) {
      key = key << 21 | (uint64_t)(int32_t)(place.at[axis] / side);
    }
    size_t at = cn_random_mix(key) & (size - 1);
    while (seen[at] != 0 && seen[at] != key) {
      at = (at + 1) & (size - 1);
    }
    occupied += seen[at] == 0;
    seen[at] = key;
  }
  return occupied;
}

bool cn_count_boxes(Arena *arena, Packing *packing) {
  size_t size = 2;
  while (size < 2 * (size_t)packing->count) {
    size *= 2;
  }
  uint64_t *seen = CN_SCRATCH(arena, size, uint64_t);
  if (!seen) {
    return false;
  }
  double width = INFINITY;
  for (int axis = 0; axis < packing->dim; axis++) {
    width = fmin(width, packing->box.edges.row[axis].at[axis]);
  }
  int sides = 0;
  while (SMALLEST_SIDE << sides <= fmin(LARGEST_SIDE, width / 2)) {
    sides++;
  }
  if (sides < 2) {
    return true;
  }
  double moment = 0;
  double spread = 0;
  for (int s = 0; s < sides; s++) {
    const double from_middle = s - (sides - 1) / 2.0;
    moment += from_middle * log2(count_occupied(packing, SMALLEST_SIDE << s, seen, size));
    spread += from_middle * from_middle;
  }
  packing->report.box_dimension = -moment / spread;
  packing->report.smallest_box = SMALLEST_SIDE;
  packing->report.largest_box = SMALLEST_SIDE << (sides - 1);
  return true;
}
