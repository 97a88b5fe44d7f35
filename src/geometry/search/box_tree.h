/* A tree of upright boxes round the shapes of a cloud. A slender shape has several in a row. */
#ifndef CN_GEOMETRY_SEARCH_BOX_TREE_H
#define CN_GEOMETRY_SEARCH_BOX_TREE_H

#include "geometry/search/cloud.h"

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

#endif
