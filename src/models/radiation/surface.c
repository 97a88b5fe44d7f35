#include "models/radiation/internal.h"

enum { AREA_STEPS = 16 };

/* Any other shape is a capsule: a fibre, or a sphere as one of no length. */
static bool is_ellipsoid(const Shape *shape) { return shape && shape->half[1] > 0; }

/* A unit vector of space, in the frame in which the ellipsoid is the unit sphere. */
static Vec4 shrink(const Shape *shape, Vec4 vector) {
  const double *half = shape->half;
  return cn_shape_own(shape, vector) / (Vec4){half[0], half[1], half[2] > 0 ? half[2] : 1, 1};
}

static Vec4 from_own(const Shape *shape, Vec4 own) {
  return own[0] * shape->axis[0] + own[1] * shape->axis[1] + own[2] * shape->axis[2];
}

/* The ellipsoid's area for each of the unit sphere's, at the point u of that. */
static double stretch_at(const Shape *shape, int dim, Vec4 u) {
  const double *half = shape->half;
  const double depth = dim == 3 ? half[2] : 1;
  return cn_norm(u * (Vec4){half[1] * depth, half[0] * depth, half[0] * half[1], 0});
}

static double round_area(double radius, int dim) {
  return dim == 3 ? 4 * M_PI * radius * radius : 2 * M_PI * radius;
}

static double side_area(const Shape *shape, int dim) {
  return 2 * shape->half[0] * (dim == 3 ? 2 * M_PI * shape->radius : 2);
}

/* An ellipsoid's is by the midpoint rule over an octant. */
double cn_surface_area(const Shape *shape, double radius, int dim) {
  if (!is_ellipsoid(shape)) {
    return shape ? round_area(shape->radius, dim) + side_area(shape, dim) : round_area(radius, dim);
  }
  const int rings = dim == 3 ? AREA_STEPS : 1;
  double sum = 0;
  for (int k = 0; k < AREA_STEPS; k++) {
    const double angle = M_PI / 2 * (k + 0.5) / AREA_STEPS;
    const Vec4 round = {cos(angle), sin(angle), 0, 0};
    for (int ring = 0; ring < rings; ring++) {
      const double z = dim == 3 ? (ring + 0.5) / rings : 0;
      sum += stretch_at(shape, dim, sqrt(1 - z * z) * round + (Vec4){0, 0, z, 0});
    }
  }
  return round_area(1, dim) * sum / (AREA_STEPS * rings);
}

Vec4 cn_surface_point(const Shape *shape, double radius, int dim, Random *random) {
  Vec4 u = cn_random_direction(dim, random);
  if (!shape) {
    return radius * u;
  }
  if (is_ellipsoid(shape)) {
    const double most = stretch_at(shape, dim, cn_lane_mask(1U << (dim - 1)));
    while (cn_random_unit(random) * most > stretch_at(shape, dim, u)) {
      u = cn_random_direction(dim, random);
    }
    return from_own(shape, u * cn_shape_halves(shape));
  }
  const double side = side_area(shape, dim);
  double along = copysign(shape->half[0], u[0]);
  if (cn_random_unit(random) * (side + round_area(shape->radius, dim)) < side) {
    along = shape->half[0] * cn_random_signed(random);
    u = cn_unit(u * cn_lane_mask(6));
  }
  return along * shape->axis[0] + shape->radius * from_own(shape, u);
}

static Vec4 from_axis(const Shape *capsule, Vec4 point) {
  return point - cn_clamp(cn_dot3(point, capsule->axis[0]), capsule->half[0]) * capsule->axis[0];
}

void cn_surface_gradient(const Shape *shape, Vec4 *point) {
  *point = is_ellipsoid(shape)
               ? from_own(shape, shrink(shape, from_own(shape, shrink(shape, *point))))
               : from_axis(shape, *point);
}

bool cn_surface_buries(const Shape *shape, const Vec4 *point) {
  const Vec4 scaled =
      is_ellipsoid(shape) ? shrink(shape, *point) : from_axis(shape, *point) / shape->radius;
  return cn_dot3(scaled, scaled) < CN_BURIED;
}

/* Into the sphere or cylinder about the origin, along a direction of any length. */
static double stretched_entry(double radius, Vec4 from, Vec4 direction) {
  const double speed = cn_norm(direction);
  return speed > 0 ? cn_sphere_entry(radius, from, direction / speed) / speed : 0;
}

double cn_surface_entry(const Shape *shape, const Vec4 line[2]) {
  if (is_ellipsoid(shape)) {
    return stretched_entry(1, shrink(shape, line[0]), shrink(shape, line[1]));
  }
  const Vec4 from = cn_shape_own(shape, line[0]);
  const Vec4 direction = cn_shape_own(shape, line[1]);
  const Vec4 across = cn_lane_mask(6);
  const double side = stretched_entry(shape->radius, from * across, direction * across);
  const double along = from[0] + cn_max(side, 0) * direction[0];
  if (fabs(along) <= shape->half[0]) {
    return side;
  }
  const Vec4 end = {copysign(shape->half[0], along), 0, 0, 0};
  return cn_sphere_entry(shape->radius, from - end, direction);
}
