/* The form and attitude of a particle about its centre. */
#ifndef CN_GEOMETRY_SHAPES_SHAPE_H
#define CN_GEOMETRY_SHAPES_SHAPE_H

#include <math.h>

#include "base/vec4.h"
#include "options/options.h"
#include "options/shape_table.h"

/* All within `radius` of a core, which is an ellipsoid that may have shrunk to a segment or a
 * point. In 2D axis[2] is z, and half[2] is 0. */
typedef struct Shape {
  Vec4 axis[3];   /* orthonormal and right-handed */
  double half[3]; /* the core's semi-axes, longest first */
  double radius;
  ShapeKind kind;
} Shape;

/* False if the frame's arrays and the keywords can give nothing but spheres. */
bool cn_frame_has_shapes(const CondnetOptions *options, const CondnetFrame *frame);

/* Of particle i of the frame. Returns NULL, or what is wrong, to follow "particle 7 ". */
const char *cn_shape_read(const CondnetOptions *options, const CondnetFrame *frame, int64_t i,
                          Shape *shape);

/* An area in 2D. */
double cn_shape_volume(const Shape *shape, int dim);

/* Of the sphere that has its volume. */
double cn_shape_equal_radius(const Shape *shape, int dim);

/* The radius of the least sphere that holds it. */
CN_INLINE double cn_shape_bound(const Shape *shape) { return shape->half[0] + shape->radius; }

/* Its least semi-axis. */
CN_INLINE double cn_shape_thickness(const Shape *shape, int dim) {
  return shape->half[dim - 1] + shape->radius;
}

/* The components of a vector along the shape's axes. */
CN_INLINE Vec4 cn_shape_own(const Shape *shape, Vec4 vector) {
  return (Vec4){cn_dot3(shape->axis[0], vector), cn_dot3(shape->axis[1], vector),
                cn_dot3(shape->axis[2], vector), 0};
}

CN_INLINE Vec4 cn_shape_halves(const Shape *shape) {
  return (Vec4){shape->half[0], shape->half[1], shape->half[2], 0};
}

/* The support function: how far it reaches from its centre along a unit direction. */
CN_INLINE double cn_shape_reach(const Shape *shape, Vec4 direction) {
  const Vec4 stretched = cn_shape_own(shape, direction) * cn_shape_halves(shape);
  return sqrt(cn_dot3(stretched, stretched)) + shape->radius;
}

#endif
