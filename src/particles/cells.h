/* Points sorted into cubic cells. No empty cell is stored, so empty space costs nothing. */
#ifndef CN_PARTICLES_CELLS_H
#define CN_PARTICLES_CELLS_H

#include "base/vec4.h"
#include "parallel/part.h"

/* Points closer than a cell's width differ in key by i + j row + k layer, with |i|, |j|, |k| <= 1.
 */
typedef struct Cells {
  LocalIndex count;
  LocalIndex *point; /* by rising key */
  int64_t *key;      /* of each, and then INT64_MAX */
  int64_t row, layer;
} Cells;

/* Sorts the `count` points that the scratch block `chosen` lists, and takes it over. */
Cells cn_cells_sort(Part *part, const Vec4 *points, LocalIndex *chosen, LocalIndex count,
                    double width);

/* The points along a Z-order curve through cells of this width, so that any run of them is a
 * compact lump. Scratch. */
LocalIndex *cn_cells_z_order(Part *part, const Vec4 *points, LocalIndex count, int dim,
                             double width);

#endif
