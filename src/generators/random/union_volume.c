/* The union's volume is the sum of the volumes, less what each particle shares with those that are
 * listed under it. Only that small part is sampled, at points of low discrepancy. */
#include "generators/random/internal.h"

static const double SAMPLES_EACH = 1000, FEWEST_SAMPLES = 2e5, MOST_SAMPLES = 2e6;

typedef struct Intruder {
  const Shape *shape;
  Vec4 centre;
} Intruder;

static bool holds(const Shape *shape, Vec4 point, int dim) {
  if (shape->kind == SHAPE_ELLIPSOID) {
    const Vec4 own = cn_shape_own(shape, point) /
                     (Vec4){shape->half[0], shape->half[1], dim == 3 ? shape->half[2] : 1, 1};
    return cn_dot3(own, own) < 1;
  }
  point -= cn_clamp(cn_dot3(point, shape->axis[0]), shape->half[0]) * shape->axis[0];
  return cn_dot3(point, point) < shape->radius * shape->radius;
}

/* `at` runs on through the additive sequence of the root of x^4 = x + 1, in the unit cube. */
static double shared_volume(const Shape *shape, int dim, const Intruder *intruders, int count,
                            double density, Vec4 *at) {
  static const Vec4 STRIDE = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703, 0};
  const Vec4 extent = 2 * (cn_shape_halves(shape) + shape->radius) * cn_lane_mask(dim == 3 ? 7 : 3);
  const double box = extent[0] * extent[1] * (dim == 3 ? extent[2] : 1);
  const int samples = (int)ceil(density * cn_shape_volume(shape, dim));
  int shared = 0;
  for (int s = 0; s < samples; s++) {
    *at += STRIDE;
    *at -= __builtin_convertvector(__builtin_convertvector(*at, Vec4i), Vec4);
    const Vec4 own = (*at - 0.5) * extent;
    const Vec4 point = own[0] * shape->axis[0] + own[1] * shape->axis[1] + own[2] * shape->axis[2];
    for (int k = holds(shape, point, dim) ? 0 : count; k < count; k++) {
      if (holds(intruders[k].shape, point - intruders[k].centre, dim)) {
        shared++;
        break;
      }
    }
  }
  return box * shared / samples;
}

double cn_assembly_solid_fraction(Assembly *assembly) {
  const Springs *near = &assembly->near;
  Intruder *intruders = CN_SCRATCH(assembly->arena, near->count + 1, Intruder);
  if (!intruders || assembly->out_of_memory) {
    assembly->out_of_memory = true;
    return NAN;
  }
  const double density =
      cn_min(cn_max(SAMPLES_EACH * assembly->count, FEWEST_SAMPLES), MOST_SAMPLES) /
      assembly->volume;
  double volume = assembly->volume;
  Vec4 at = {0};
  for (int64_t k = 0; k < near->count;) {
    const int32_t p = near->spring[k].first;
    int count = 0;
    for (; k < near->count && near->spring[k].first == p; k++) {
      const Spring *spring = &near->spring[k];
      if (cn_assembly_meet(assembly, spring, 0).overlap > 0) {
        intruders[count++] =
            (Intruder){&assembly->shape[spring->second],
                       cn_spring_branch(spring, assembly->descent.x, assembly->side,
                                        cn_assembly_dilation(assembly))};
      }
    }
    if (count > 0) {
      volume -= shared_volume(&assembly->shape[p], assembly->dim, intruders, count, density, &at);
    }
  }
  cn_arena_set_lifetime(intruders, LIFE_IDLE);
  return volume / cn_assembly_box_volume(assembly);
}
