#include <string.h>

#include "generators/random/internal.h"

/* Of the spring that holds the order parameter, over the particles' own stiffness in turning. */
static const double ALIGNING_STIFFNESS = 4;

/* Any particle may step this share of the thickest, or dust would never get out of that one. */
static const double LEAST_STEP = 0.005;

/* A flake's axis of symmetry is its shortest, and a fibre's its longest. */
static void turn_shape(Shape *shape, Vec4 axis, int dim) {
  Vec4 tangent[2];
  cn_tangents(axis, tangent);
  if (shape->kind == SHAPE_FIBRE) {
    shape->axis[0] = axis;
    shape->axis[1] = tangent[0];
  } else {
    shape->axis[0] = dim == 3 ? tangent[0] : -tangent[0];
    shape->axis[1] = dim == 3 ? tangent[1] : axis;
  }
  shape->axis[2] = cn_cross(shape->axis[0], shape->axis[1]);
}

/* These add to the gradient and return the energy. `sense` is 1 to push and -1 to pull. */

CN_KERNEL double load_spheres(const Assembly *assembly, const Springs *springs, double sense,
                              Vec4 *gradient) {
  const Vec4 *place = assembly->descent.x;
  const double dilation = cn_assembly_dilation(assembly);
  const double side = assembly->side;
  const double rest = 1 - assembly->allowance;
  double energy = 0;
  double virial = 0;
  for (const Spring *spring = springs->spring, *end = spring + springs->count; spring < end;
       spring++) {
    const Vec4 branch = cn_spring_branch(spring, place, side, dilation);
    const double distance = sqrt(cn_dot3(branch, branch) + 1e-60);
    const double overlap = rest * spring->thickness - distance;
    const double force = spring->stiffness * (overlap + sense * fabs(overlap)) / 2;
    const Vec4 push = force * dilation / distance * branch;
    gradient[spring->first] += push;
    gradient[spring->second] -= push;
    energy += force * overlap;
    virial += force * distance;
  }
  gradient[cn_assembly_last(assembly)][0] -= virial / dilation;
  return energy / 2;
}

/* Leaves torques in the place of the axes' gradients. */
static double load_shapes(const Assembly *assembly, const Springs *springs, double sense,
                          Vec4 *gradient) {
  const double dilation = cn_assembly_dilation(assembly);
  Vec4 *torque = gradient + assembly->count;
  double energy = 0;
  for (int64_t k = 0; k < springs->count; k++) {
    const Spring *spring = &springs->spring[k];
    const Vec4 branch = cn_spring_branch(spring, assembly->descent.x, assembly->side, dilation);
    const Vec4 last = springs->normal[k];
    const double rest = assembly->allowance * spring->thickness;
    const Shape *a = &assembly->shape[spring->first];
    const Shape *b = &assembly->shape[spring->second];
    const bool are_fibres = a->kind == SHAPE_FIBRE && b->kind == SHAPE_FIBRE;
    if (!are_fibres && sense > 0 &&
        cn_shape_reach(a, last) + cn_shape_reach(b, last) < cn_dot3(last, branch)) {
      continue; /* the last normal still parts them */
    }
    const Approach approach = cn_assembly_follow(assembly, spring, branch, last);
    const double overlap = approach.overlap - rest;
    const double force = sense * overlap > 0 ? spring->stiffness * overlap : 0;
    const Vec4 push = force * approach.normal;
    springs->normal[k] = approach.normal;
    gradient[spring->first] += dilation * push;
    gradient[spring->second] -= dilation * push;
    torque[spring->first] += cn_cross(approach.point[0], push);
    torque[spring->second] -= cn_cross(approach.point[1], push);
    gradient[cn_assembly_last(assembly)][0] -= cn_dot3(push, branch) / dilation;
    energy += force * overlap / 2;
  }
  return energy;
}

static double own_stiffness(const Shape *shape, int dim) {
  return dim == 3 ? cn_shape_thickness(shape, dim) : 1;
}

/* How far the surface can move, as the axis turns by one radian. */
static double lever(const Shape *shape, int dim) { return shape->half[0] - shape->half[dim - 1]; }

static double aligned_volume(const Shape *shape, int dim) {
  return shape->kind == SHAPE_SPHERE ? 0 : cn_shape_volume(shape, dim);
}

double cn_assembly_order(const Assembly *assembly) {
  const int dim = assembly->dim;
  const Vec4 *axis = assembly->descent.x + assembly->count;
  double volume = 0;
  double squares = 0;
  for (int32_t p = 0; p < assembly->count; p++) {
    const double weight = aligned_volume(&assembly->shape[p], dim);
    const double along = axis[p][assembly->alignment.axis];
    volume += weight;
    squares += weight * along * along / cn_dot3(axis[p], axis[p]);
  }
  return (dim * squares / volume - 1) / (dim - 1);
}

/* One spring holds the order parameter, so that each particle is still free to turn. */
static double load_alignment(const Assembly *assembly, const Vec4 *axis, Vec4 *torque) {
  const int dim = assembly->dim;
  const Vec4 director = cn_lane_mask(1U << assembly->alignment.axis);
  double volume = 0;
  double stiffness = 0;
  for (int32_t p = 0; p < assembly->count; p++) {
    const Shape *shape = &assembly->shape[p];
    const double arm = lever(shape, dim);
    volume += aligned_volume(shape, dim);
    stiffness += ALIGNING_STIFFNESS * own_stiffness(shape, dim) * arm * arm;
  }
  const double miss = cn_assembly_order(assembly) - assembly->alignment.order;
  const double field = stiffness * miss / volume * 2 * dim / (dim - 1);
  for (int32_t p = 0; p < assembly->count; p++) {
    torque[p] += field * aligned_volume(&assembly->shape[p], dim) * cn_dot3(axis[p], director) /
                 cn_dot3(axis[p], axis[p]) * cn_cross(axis[p], director);
  }
  return stiffness * miss * miss / 2;
}

static void turn_shapes(Assembly *assembly) {
  const Vec4 *axis = assembly->descent.x + assembly->count;
  for (int32_t p = 0; p < assembly->count && assembly->has_shapes; p++) {
    turn_shape(&assembly->shape[p], cn_unit(axis[p]), assembly->dim);
  }
}

static double enthalpy(void *problem, const Vec4 *x, Vec4 *gradient) {
  Assembly *assembly = problem;
  memset(gradient, 0, (size_t)assembly->descent.count * sizeof *gradient);
  turn_shapes(assembly);
  cn_assembly_update_near(assembly);
  if (assembly->out_of_memory) {
    return NAN;
  }
  const double work = assembly->pressure * cn_assembly_box_volume(assembly);
  gradient[cn_assembly_last(assembly)][0] = assembly->dim * work / cn_assembly_dilation(assembly);
  if (!assembly->has_shapes) {
    assembly->energy = load_spheres(assembly, &assembly->near, 1, gradient) +
                       load_spheres(assembly, &assembly->bonds, -1, gradient);
    return assembly->energy + work;
  }
  assembly->energy = load_shapes(assembly, &assembly->near, 1, gradient) +
                     load_shapes(assembly, &assembly->bonds, -1, gradient);
  const Vec4 *axis = x + assembly->count;
  Vec4 *torque = gradient + assembly->count;
  const double aligning =
      isnan(assembly->alignment.order) ? 0 : load_alignment(assembly, axis, torque);
  const Vec4 in_plane = cn_lane_mask(assembly->dim == 3 ? 7 : 3);
  for (int32_t p = 0; p < assembly->count; p++) {
    gradient[p] *= in_plane;
    torque[p] = in_plane * cn_cross(torque[p], axis[p]) / cn_dot3(axis[p], axis[p]);
  }
  return assembly->energy + aligning + work;
}

bool cn_assembly_create(Assembly *assembly) {
  Arena *arena = assembly->arena;
  const int32_t count = assembly->count;
  const int32_t variables = (assembly->has_shapes ? 2 : 1) * count + 1;
  assembly->wrapped = CN_SCRATCH(arena, count, Vector);
  assembly->listed_at = CN_SCRATCH(arena, variables, Vec4);
  assembly->skin = CN_SCRATCH(arena, count, float);
  if (!assembly->wrapped || !assembly->listed_at || !assembly->skin ||
      !cn_grid_create(&assembly->grid, arena, count) ||
      !cn_lbfgs_create(&assembly->descent, arena, variables, enthalpy, assembly) ||
      !cn_springs_reserve(&assembly->near, assembly, 6 * (int64_t)count) ||
      !cn_springs_reserve(&assembly->bonds, assembly, 1)) {
    return false;
  }
  memset(assembly->listed_at, 0, (size_t)variables * sizeof(Vec4));
  assembly->descent.x[variables - 1] = (Vec4){1, 0, 0, 0};
  return true;
}

void cn_assembly_set_fraction(Assembly *assembly, double fraction) {
  assembly->pressure = 0;
  assembly->descent.x[cn_assembly_last(assembly)][0] =
      pow(assembly->volume / fraction, 1.0 / assembly->dim) / assembly->side;
}

/* A large particle among small ones has many springs, so each is scaled by those near it. */
static void precondition(Assembly *assembly) {
  Lbfgs *descent = &assembly->descent;
  const int dim = assembly->dim;
  const int32_t count = assembly->count;
  const double dilation = cn_assembly_dilation(assembly);
  float *compliance = descent->compliance;
  double thickest = 0;
  for (int32_t p = 0; p < count; p++) {
    compliance[p] = (float)(2 * dim * own_stiffness(&assembly->shape[p], dim));
    thickest = cn_max(thickest, cn_shape_thickness(&assembly->shape[p], dim));
  }
  for (int64_t k = 0; k < assembly->near.count; k++) {
    const Spring *spring = &assembly->near.spring[k];
    compliance[spring->first] += spring->stiffness;
    compliance[spring->second] += spring->stiffness;
  }
  double bulk = 0;
  for (int32_t p = 0; p < count; p++) {
    const Shape *shape = &assembly->shape[p];
    const double stiffness = compliance[p] / (3.0 * dim);
    const double step = cn_shape_thickness(shape, dim) / 2;
    bulk += 2 * dim * stiffness * pow(cn_shape_equal_radius(shape, dim) / dilation, 2);
    compliance[p] = (float)(1 / (stiffness * dilation * dilation));
    descent->longest[p] = (float)(cn_max(step, LEAST_STEP * thickest) / dilation);
    if (assembly->has_shapes) {
      const double arm = lever(shape, dim);
      const bool turns = arm > 0 && assembly->alignment.order != 1;
      descent->x[count + p] = cn_unit(descent->x[count + p]);
      compliance[count + p] = turns ? (float)(2 / (stiffness * pow(arm + step / 10, 2))) : 0;
      descent->longest[count + p] = (float)(step / (arm + 2 * step));
    }
  }
  compliance[cn_assembly_last(assembly)] = assembly->pressure > 0 ? (float)(1 / bulk) : 0;
  descent->longest[cn_assembly_last(assembly)] = (float)(0.005 * dilation);
}

void cn_assembly_relax(Assembly *assembly, double tolerance, double least_energy, int most_steps,
                       double progress) {
  Lbfgs *descent = &assembly->descent;
  const double start = assembly->progress;
  double scaled_at = INFINITY;
  for (int step = 0; step < most_steps && !assembly->out_of_memory; step++) {
    if (cn_assembly_dilation(assembly) < 0.95 * scaled_at) {
      scaled_at = cn_assembly_dilation(assembly);
      turn_shapes(assembly);
      cn_assembly_update_near(assembly);
      precondition(assembly);
      cn_lbfgs_restart(descent);
    }
    if (descent->residual <= tolerance * tolerance * 2 * assembly->energy ||
        assembly->energy < least_energy || !cn_lbfgs_step(descent)) {
      break;
    }
    assembly->steps++;
    if (assembly->observer->call) {
      assembly->observer->call(assembly->observer->data, assembly->steps,
                               start + (progress - start) * step / most_steps);
    }
  }
  assembly->progress = progress;
}
