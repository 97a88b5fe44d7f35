#include "geometry/shapes/internal.h"
#include "geometry/shapes/shapes.h"

/* The flatter of two surfaces counts as at most so much flatter. */
static const double most_contrast = 1e12;

static double mean_curvature(Bend bend, int dim) {
  return dim == 3 ? (bend.first + bend.second) / 2 : bend.first;
}

static double reduced_radius(Bend a, Bend b, int dim) {
  const double first = a.first + b.first;
  const double mixed = a.mixed + b.mixed;
  const double squared = dim == 3 ? first * (a.second + b.second) - mixed * mixed : first * first;
  return squared > 0 ? 1 / sqrt(squared) : INFINITY;
}

/* Parallel sides meet in a line, where R* has no bound. It is held to that of the caps, plus half
 * the shorter side. */
static void set_radii(const Shape *const shapes[2], int dim, Touch *touch) {
  Vec4 tangent[2];
  cn_tangents(touch->normal, tangent);
  Bend bend[2];
  double mean[2];
  for (int k = 0; k < 2; k++) {
    bend[k] = cn_shape_models[shapes[k]->kind]->bend(shapes[k], touch->normal, tangent, dim);
    mean[k] = mean_curvature(bend[k], dim);
  }
  double reduced = reduced_radius(bend[0], bend[1], dim);
  if (bend[0].straight > 0 && bend[1].straight > 0) {
    mean[0] = 1 / shapes[0]->radius;
    mean[1] = 1 / shapes[1]->radius;
    reduced = cn_min(reduced, 1 / (mean[0] + mean[1]) + cn_min(bend[0].straight, bend[1].straight));
  }
  const double least = (mean[0] + mean[1]) / most_contrast;
  mean[0] = cn_max(mean[0], least);
  mean[1] = cn_max(mean[1], least);
  for (int k = 0; k < 2; k++) {
    touch->radius[k] = reduced * ((mean[0] + mean[1]) / mean[k]);
  }
}

bool cn_shapes_touch(const Shape *first, const Shape *second, Vec4 branch, int dim, double farthest,
                     Touch *touch) {
  if (first->kind < second->kind) {
    const bool near = cn_shapes_touch(second, first, -branch, dim, farthest, touch);
    *touch = cn_touch_reversed(touch);
    return near;
  }
  const Shape *const shapes[2] = {first, second};
  const double radii = first->radius + second->radius;
  const Approach approach = cn_shape_models[first->kind]->meet(
      first, second, branch * cn_lane_mask(7), dim, farthest + radii);
  *touch = (Touch){.normal = approach.normal, .overlap = approach.overlap + radii};
  if (approach.overlap < -(farthest + radii)) {
    return false;
  }
  bool rounded = cn_dot3(touch->normal, touch->normal) > 0;
  for (int k = 0; k < 2; k++) {
    const Shape *shape = shapes[k];
    const Vec4 skin = (k == 0 ? shape->radius : -shape->radius) * touch->normal;
    touch->arm[k] = shape->half[0] > 0 ? cn_norm(approach.point[k] + skin) : shape->radius;
    touch->along[k] = cn_clamp(cn_dot3(approach.point[k], shape->axis[0]), shape->half[0]);
    touch->radius[k] = cn_shape_thickness(shape, dim);
    rounded &= touch->radius[k] > 1e-100;
  }
  if (rounded && first->half[0] + second->half[0] > 0) {
    set_radii(shapes, dim, touch);
  }
  return true;
}

Touch cn_shape_touch_wall(const Shape *shape, Vec4 normal, double distance, int dim) {
  const Vec4 half = cn_shape_halves(shape);
  const Vec4 own = cn_shape_own(shape, normal);
  const double reach = cn_norm(half * own);
  const Vec4 point =
      reach > 0 && !cn_lies_flat(shape, normal) ? half * (half * own / reach) : (Vec4){0};
  Touch touch = {.normal = normal,
                 .overlap = reach + shape->radius - distance,
                 .radius = {0, INFINITY},
                 .arm = {cn_norm(point + shape->radius * own)},
                 .along = {cn_clamp(point[0], shape->half[0])}};
  if (cn_shape_thickness(shape, dim) > 1e-100) {
    Vec4 tangent[2];
    cn_tangents(normal, tangent);
    const Bend bend = cn_shape_models[shape->kind]->bend(shape, normal, tangent, dim);
    touch.radius[0] =
        bend.straight > 0 ? shape->radius + bend.straight : reduced_radius(bend, (Bend){0}, dim);
  }
  return touch;
}
