/* A sphere, or a disc in 2D: its core is a point. */
#include "geometry/shapes/internal.h"

static bool suits(const Outline *outline) {
  (void)outline;
  return true;
}

static double volume(const Shape *shape, int dim) {
  const double r = shape->radius;
  return M_PI * r * r * (dim == 3 ? 4 * r / 3 : 1);
}

static Bend bend(const Shape *shape, Vec4 normal, const Vec4 tangent[2], int dim) {
  (void)normal, (void)tangent, (void)dim;
  return (Bend){.first = 1 / shape->radius, .second = 1 / shape->radius};
}

const ShapeModel cn_shape_sphere = {.name = "sphere",
                                    .suits = suits,
                                    .read = cn_outline_radius,
                                    .volume = volume,
                                    .meet = cn_segments_meet,
                                    .bend = bend};
