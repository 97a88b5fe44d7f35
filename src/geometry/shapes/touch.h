/* Where and how two surfaces meet, in the terms that the contact laws are written in. */
#ifndef CN_GEOMETRY_SHAPES_TOUCH_H
#define CN_GEOMETRY_SHAPES_TOUCH_H

#include "geometry/shapes/shape.h"

typedef struct Touch {
  Vec4 normal;    /* from the first to the second; 0 for spheres with one centre */
  double overlap; /* the shortest move that parts them; across a gap, minus the least distance */
  /* Of two spheres that have the same R* = 1 / sqrt(det(curvature 1 + curvature 2)), and share it
   * out as the surfaces' mean curvatures do. A wall's is infinite. */
  double radius[2];
  double arm[2];   /* from each centre to its surface there */
  double along[2]; /* the place on each long axis, from the centre */
} Touch;

/* `branch` runs from the first centre to the second. False, with no more than the overlap set, and
 * that only as an upper bound, if the surfaces are more than `farthest` apart. */
bool cn_shapes_touch(const Shape *first, const Shape *second, Vec4 branch, int dim, double farthest,
                     Touch *touch);

/* With a wall that lies `distance` from the centre along the unit normal. */
Touch cn_shape_touch_wall(const Shape *shape, Vec4 normal, double distance, int dim);

/* The same contact, seen from its second particle. */
static inline Touch cn_touch_reversed(const Touch *touch) {
  return (Touch){-touch->normal,
                 touch->overlap,
                 {touch->radius[1], touch->radius[0]},
                 {touch->arm[1], touch->arm[0]},
                 {touch->along[1], touch->along[0]}};
}

#endif
