#include "base/scramble.h"
#include "base/vec4.h"
#include "geometry/shapes/shapes.h"

void cn_even_point(uint64_t seed, int k, int count, double unit[3]) {
  const uint64_t bits = cn_scramble(seed);
  const double stride[3] = {0, (sqrt(5) - 1) / 2, M_SQRT2 - 1};
  for (int a = 0; a < 3; a++) {
    const double at = k * stride[a] + ((double)(bits >> 20 * a & 0xfffff) + 0.5) / 0x100000;
    unit[a] = at - floor(at);
  }
  unit[0] = (k + unit[0]) / count;
}

/* A fibre is a ball whose halves are drawn apart by its core, and the ball has `share` of it. Turns
 * *unit into a place from -1 to 1 in the ball, and returns the place along the core. */
static double along_core(const Shape *shape, double share, double *unit) {
  const double place = 2 * *unit - 1;
  const double on_core = cn_clamp(place, 1 - share);
  *unit = (place - on_core) / share;
  return share < 1 ? shape->half[0] * on_core / (1 - share) : 0;
}

static Vec4 round_first_axis(double height, double distance, double turns) {
  return (Vec4){height, distance * cos(2 * M_PI * turns), distance * sin(2 * M_PI * turns), 0};
}

static Vec4 in_space(const Shape *shape, Vec4 own) {
  return own[0] * shape->axis[0] + own[1] * shape->axis[1] + own[2] * shape->axis[2];
}

Vec4 cn_shape_inner_point(const Shape *shape, const double unit[3]) {
  const bool is_ellipsoid = shape->kind == SHAPE_ELLIPSOID;
  const double r = shape->radius;
  double below = unit[0];
  const double core = along_core(shape, is_ellipsoid ? 1 : r / (r + 1.5 * shape->half[0]), &below);
  const double height = 2 * sin(asin(cn_clamp(below, 1)) / 3); /* solves (3 h - h^3) / 2 = below */
  const Vec4 ball =
      round_first_axis(height, sqrt(cn_max(1 - height * height, 0) * unit[2]), unit[1]);
  return in_space(shape, is_ellipsoid ? ball * cn_shape_halves(shape) : r * ball + (Vec4){core});
}

SurfaceElement cn_shape_surface_point(const Shape *shape, const double unit[3]) {
  const bool is_ellipsoid = shape->kind == SHAPE_ELLIPSOID;
  const double r = shape->radius;
  const double *half = shape->half;
  double height = unit[0];
  const double core = along_core(shape, is_ellipsoid ? 1 : r / (r + half[0]), &height);
  const Vec4 ball = round_first_axis(height, sqrt(cn_max(1 - height * height, 0)), unit[1]);
  if (!is_ellipsoid) {
    return (SurfaceElement){in_space(shape, r * ball + (Vec4){core}), in_space(shape, ball),
                            4 * M_PI * r * (r + half[0])};
  }
  const Vec4 normal = ball * (Vec4){half[1] * half[2], half[2] * half[0], half[0] * half[1], 0};
  return (SurfaceElement){in_space(shape, ball * cn_shape_halves(shape)),
                          in_space(shape, cn_unit(normal)), 4 * M_PI * cn_norm(normal)};
}

double cn_shape_power(const Shape *shape, Vec4 offset) {
  const double *half = shape->half;
  if (shape->kind == SHAPE_ELLIPSOID) {
    const Vec4 own =
        cn_shape_own(shape, offset) / (Vec4){half[0], half[1], half[2] > 0 ? half[2] : 1, 1};
    const double least = half[half[2] > 0 ? 2 : 1];
    return (cn_dot3(own, own) - 1) * least * least;
  }
  offset -= cn_clamp(cn_dot3(offset, shape->axis[0]), half[0]) * shape->axis[0];
  return cn_dot3(offset, offset) - shape->radius * shape->radius;
}
