/* A row of the table of shapes. */
#ifndef CN_GEOMETRY_SHAPES_INTERNAL_H
#define CN_GEOMETRY_SHAPES_INTERNAL_H

#include "geometry/shapes/shapes.h"

/* What the frame and the keywords say of one particle, unchecked. */
typedef struct Outline {
  int dim;
  double radius; /* NaN: not given */
  double length; /* 0: not given */
  bool radius_by_type, radius_by_variable, length_by_type;
  const double *semi_axes; /* NULL unless one is not 0 */
  const double *quaternion, *axis;
  const double *default_axis; /* NULL without the keyword */
} Outline;

typedef struct ShapeModel {
  const char *name;
  /* Whether the outline is of this shape, where no keyword says. The last row that agrees holds. */
  bool (*suits)(const Outline *outline);
  /* Fills a shape that starts as a point. Returns as cn_shape_read does. */
  const char *(*read)(const Outline *outline, Shape *shape);
  double (*volume)(const Shape *shape, int dim);
  /* Meets a shape of this row or an earlier one, as the functions on cores do. */
  Approach (*meet)(const Shape *own, const Shape *other, Vec4 branch, int dim, double farthest);
  /* Where the surface has this normal. Not asked of a shape without thickness. */
  Bend (*bend)(const Shape *shape, Vec4 normal, const Vec4 tangent[2], int dim);
} ShapeModel;

extern const ShapeModel *const cn_shape_models[SHAPE_KINDS];

/* For the models; each returns as cn_shape_read does. */
const char *cn_outline_radius(const Outline *outline, Shape *shape);
/* The particle's own x, y and z. */
const char *cn_outline_axes(const Outline *outline, Vec4 axes[3]);
/* The core that its semi-axes and quaternion give. */
const char *cn_outline_ellipsoid(const Outline *outline, Shape *shape);

#endif
