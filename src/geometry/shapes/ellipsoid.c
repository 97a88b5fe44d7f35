/* An ellipsoid, or an ellipse in 2D: it is all core. */
#include "geometry/shapes/internal.h"

/* The square of the aspect ratio must leave digits for the normal. */
static const double most_aspect = 1e5;

static bool suits(const Outline *outline) { return outline->semi_axes != NULL; }

static const char *read_ellipsoid(const Outline *outline, Shape *shape) {
  if (!outline->semi_axes) {
    return "is to be an ellipsoid, but has no semi-axes";
  }
  const char *fault = cn_outline_ellipsoid(outline, shape);
  if (fault) {
    return fault;
  }
  const double thinnest = shape->half[outline->dim - 1];
  if (!(thinnest > 1e-60 && thinnest * most_aspect * (1 + 1e-9) >= shape->half[0])) {
    return "is a degenerate ellipsoid: a semi-axis is 0, or below 1e-5 of the longest";
  }
  return outline->radius_by_type || outline->length_by_type
             ? "is an ellipsoid, which `type_radius` and `length` cannot change: add `shape TYPES "
               "sphere` or `shape TYPES fibre`"
             : NULL;
}

static double volume(const Shape *shape, int dim) {
  return M_PI * shape->half[0] * shape->half[1] * (dim == 3 ? 4 * shape->half[2] / 3 : 1);
}

/* The inverse of the radii of curvature, whose determinant is (a b c)^2 / reach^4. */
static Bend bend(const Shape *shape, Vec4 normal, const Vec4 tangent[2], int dim) {
  const double size = shape->half[0];
  const Vec4 half = cn_shape_halves(shape) / size;
  const Vec4 own[2] = {cn_shape_own(shape, tangent[0]), cn_shape_own(shape, tangent[1])};
  const Vec4 radii = cn_curvature_radii(half, cn_shape_own(shape, normal), own);
  if (dim == 2) {
    return (Bend){.first = 1 / (size * radii[0])};
  }
  const double reach = cn_shape_reach(shape, normal) / size;
  const double root = half[1] * half[2] / (reach * reach);
  const Vec4 inverse = radii / (size * root * root);
  return (Bend){.first = inverse[1], .second = inverse[0], .mixed = -inverse[2]};
}

const ShapeModel cn_shape_ellipsoid = {.name = "ellipsoid",
                                       .suits = suits,
                                       .read = read_ellipsoid,
                                       .volume = volume,
                                       .meet = cn_ellipsoid_meets,
                                       .bend = bend};
