#include "particles/cells.h"

#include <math.h>
#include <string.h>

enum { DIGIT_BITS = 11, WIDE_AXIS = 1 << 14 };

/* A stable radix sort of the points by keys from 0 to `largest`. Replaces both blocks. */
static void sort_by_key(Part *part, Cells *cells, int64_t largest) {
  int bits = 1;
  while (largest >> bits) {
    bits++;
  }
  const int passes = (bits + DIGIT_BITS - 1) / DIGIT_BITS;
  const int digit_bits = (bits + passes - 1) / passes;
  const int64_t mask = (1 << digit_bits) - 1;
  for (int shift = 0; shift < bits; shift += digit_bits) {
    LocalIndex place[(1 << DIGIT_BITS) + 1];
    memset(place, 0, (size_t)(mask + 2) * sizeof *place);
    for (LocalIndex i = 0; i < cells->count; i++) {
      place[(cells->key[i] >> shift & mask) + 1]++;
    }
    for (int64_t digit = 0; digit < mask; digit++) {
      place[digit + 1] += place[digit];
    }
    int64_t *key = CN_TAKE(part, LIFE_SCRATCH, cells->count + 1, int64_t);
    LocalIndex *point = CN_TAKE(part, LIFE_SCRATCH, cells->count, LocalIndex);
    for (LocalIndex i = 0; i < cells->count; i++) {
      const LocalIndex to = place[cells->key[i] >> shift & mask]++;
      key[to] = cells->key[i];
      point[to] = cells->point[i];
    }
    cn_give(part, cells->key);
    cn_give(part, cells->point);
    cells->key = key;
    cells->point = point;
  }
}

/* Numbers the cells along an axis with each empty stretch shrunk to one cell. */
static void close_up_axis(Part *part, const Cells *cells, const Vec4 *points, int axis,
                          double width, int64_t *cell) {
  Cells line = {.count = cells->count, .point = CN_TAKE(part, LIFE_SCRATCH, cells->count, int32_t)};
  line.key = CN_TAKE(part, LIFE_SCRATCH, cells->count, int64_t);
  int64_t lowest = INT64_MAX;
  int64_t highest = 0;
  for (LocalIndex i = 0; i < cells->count; i++) {
    /* Counted from zero: from a far outlier, the others would lose their digits. */
    const double place = cn_min(cn_max(points[cells->point[i]][axis] / width, -0x1p60), 0x1p60);
    line.key[i] = (int64_t)floor(place);
    line.point[i] = i;
    lowest = line.key[i] < lowest ? line.key[i] : lowest;
  }
  for (LocalIndex i = 0; i < cells->count; i++) {
    line.key[i] -= lowest;
    highest |= line.key[i];
  }
  sort_by_key(part, &line, highest);
  int64_t number = 0;
  for (LocalIndex i = 0; i < cells->count; i++) {
    const int64_t step = i > 0 ? line.key[i] - line.key[i - 1] : 0;
    number += step < 2 ? step : 2;
    cell[line.point[i]] = number;
  }
  cn_give(part, line.key);
  cn_give(part, line.point);
}

/* Appends one axis to the keys, and returns the cells along it; 0 if the keys would overflow. */
static int64_t add_axis(Part *part, Cells *cells, const Vec4 *points, int axis, double width,
                        const double range[2], int64_t stride) {
  const double extent = (range[1] - range[0]) / width;
  if (extent < WIDE_AXIS) {
    if ((extent + 3) * (double)stride > 0x1p61) {
      return 0;
    }
    const double per_width = 1 / width;
    for (LocalIndex i = 0; i < cells->count; i++) {
      cells->key[i] += stride * (int64_t)((points[cells->point[i]][axis] - range[0]) * per_width);
    }
    return (int64_t)((range[1] - range[0]) * per_width) + 2; /* a spare cell ends each row */
  }
  int64_t *cell = CN_TAKE(part, LIFE_SCRATCH, cells->count, int64_t);
  close_up_axis(part, cells, points, axis, width, cell);
  int64_t along = 0;
  for (LocalIndex i = 0; i < cells->count; i++) {
    along = cell[i] + 2 > along ? cell[i] + 2 : along;
  }
  along = (double)along * (double)stride > 0x1p61 ? 0 : along;
  for (LocalIndex i = 0; i < cells->count && along > 0; i++) {
    cells->key[i] += stride * cell[i];
  }
  cn_give(part, cell);
  return along;
}

Cells cn_cells_sort(Part *part, const Vec4 *points, LocalIndex *chosen, LocalIndex count,
                    double width) {
  double range[3][2];
  for (int k = 0; k < 3; k++) {
    range[k][0] = range[k][1] = count > 0 ? points[chosen[0]][k] : 0;
  }
  for (LocalIndex i = 0; i < count; i++) {
    for (int k = 0; k < 3; k++) {
      range[k][0] = cn_min(range[k][0], points[chosen[i]][k]);
      range[k][1] = cn_max(range[k][1], points[chosen[i]][k]);
    }
  }
  Cells cells = {.count = count, .point = chosen};
  cells.key = CN_TAKE(part, LIFE_SCRATCH, count + 1, int64_t);
  width = cn_max(width, 1e-150);
  int64_t total = 0;
  while (total == 0) {
    memset(cells.key, 0, (size_t)count * sizeof *cells.key);
    cells.row = add_axis(part, &cells, points, 0, width, range[0], 1);
    cells.layer = cells.row * add_axis(part, &cells, points, 1, width, range[1], cells.row);
    total = cells.layer * add_axis(part, &cells, points, 2, width, range[2], cells.layer);
    width *= 2;
  }
  sort_by_key(part, &cells, total);
  cells.key[count] = INT64_MAX;
  return cells;
}

/* Cells are counted modulo 2^20: far apart points may then mix, which only costs speed. */
LocalIndex *cn_cells_z_order(Part *part, const Vec4 *points, LocalIndex count, int dim,
                             double width) {
  enum { HALF_BITS = 10, HALF = 1 << HALF_BITS };
  int64_t spread[HALF] = {0}; /* bit b of the index moves to bit b * dim */
  for (int value = 1; value < HALF; value++) {
    spread[value] = spread[value / 2] << dim | (value & 1);
  }
  Vec4 lowest = count > 0 ? points[0] : (Vec4){0};
  for (LocalIndex i = 0; i < count; i++) {
    for (int k = 0; k < 3; k++) {
      lowest[k] = cn_min(lowest[k], points[i][k]);
    }
  }
  Cells cells = {.count = count, .point = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex)};
  cells.key = CN_TAKE(part, LIFE_SCRATCH, count, int64_t);
  const double per_width = 1 / cn_max(width, 1e-150);
  int64_t highest = 0;
  for (LocalIndex i = 0; i < count; i++) {
    const Vec4 place = (points[i] - lowest) * per_width;
    int64_t key = 0;
    for (int k = 0; k < dim; k++) {
      const uint64_t cell = (uint64_t)(int64_t)cn_min(place[k], 0x1p60);
      key |= (spread[cell % HALF] | spread[cell / HALF % HALF] << HALF_BITS * dim) << k;
    }
    cells.point[i] = i;
    cells.key[i] = key;
    highest |= key;
  }
  sort_by_key(part, &cells, highest);
  cn_give(part, cells.key);
  return cells.point;
}
