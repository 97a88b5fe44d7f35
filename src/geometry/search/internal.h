/* The spatial indices of the search. */
#ifndef CN_GEOMETRY_SEARCH_INTERNAL_H
#define CN_GEOMETRY_SEARCH_INTERNAL_H

#include "geometry/search/search.h"

/* ---- Box tree ----
 * A tree of upright boxes round the shapes of a cloud. A slender shape has several in a row. */

enum { CN_FAN = 4, CN_MOST_LEVELS = 17 };

/* A shape's rank is its class of size times this, plus its place in the cloud. */
#define CN_RANKS_A_CLASS 0x1p31

typedef struct TreeBox {
  Vec4 centre; /* the fourth lane is the lowest rank in it */
  Vec4 half;   /* the fourth lane is the lowest rank of an owned particle in it, or infinity */
} TreeBox;

/* Box k of a level holds the boxes from CN_FAN k on of the level below. */
typedef struct BoxTree {
  int levels; /* the last has at most CN_FAN boxes */
  LocalIndex count[CN_MOST_LEVELS];
  TreeBox *box[CN_MOST_LEVELS];
  double *rank; /* of each particle of the cloud; -1 if it is too far out to have a box */
} BoxTree;

/* Scratch. */
BoxTree cn_box_tree_build(Part *part, const Cloud *cloud);

/* Of a box of level 0. */
CN_INLINE LocalIndex cn_tree_particle(const TreeBox *box) {
  return (LocalIndex)((int64_t)box->centre[3] & INT32_MAX);
}

/* What each shape grows by: half the gap, the skin as a share of its thickness, and more than any
 * rounding. */
CN_INLINE double cn_cloud_margin(const Cloud *cloud, const Shape *shape) {
  return cloud->addend[3] + (cloud->factor[3] - 1) * cn_shape_thickness(shape, cloud->dim) +
         1e-6 * cn_shape_bound(shape);
}

/* ---- Grid ----
 * The largest spheres of a cloud, sorted into cubic cells of their diameter.
 *
 * Cell (i, j, k) has the key i + j row + k layer + base. Where most cells would be empty, the keys
 * wrap round a table of fixed size instead, so empty space costs nothing. Coordinates are 16-bit
 * integers that wrap after eight cells: a difference between neighbours is exact wherever they lie.
 */

enum { CN_GRID_PADDING = 8 };

typedef struct SearchGrid {
  double per_unit;
  bool is_vast; /* some place has too many digits */
  uint32_t row, layer, base, mask;
  LocalIndex *start; /* the hosts with this key; start[-1] and start[last key + 2] exist */

  /* The hosts by rising key and then the smaller spheres, in the grid's units and padded for whole
   * vectors. A reach is rounded up, so no overlap is missed. */
  LocalIndex hosts, count;
  LocalIndex *point; /* in the cloud */
  uint32_t *key;
  uint16_t *at[3], *reach;
} SearchGrid;

/* The largest class of the `*count` spheres that `points` lists become the hosts, and leave the
 * list. Scratch. */
SearchGrid cn_grid_take_hosts(Part *part, const Cloud *cloud, LocalIndex *points,
                              LocalIndex *count);
void cn_grid_close(Part *part, SearchGrid *grid);

#endif
