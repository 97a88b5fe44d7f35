/* A random packing: a dilute gas of soft particles is compressed until it carries a small pressure,
 * and then pressed or loosened to a porosity. */
#include "generators/random/internal.h"

/* A pressure is about the mean overlap that it causes, as a share of the diameter. The first
 * sets how dense the jam is: a higher one anneals it. */
typedef struct PressureStage {
  double pressure, tolerance;
  int most_steps;
  double progress;
} PressureStage;

enum { STAGES = 3, MOST_PRESSINGS = 30, PRESSING_STEPS = 200 };
static const PressureStage SPHERE_STAGES[STAGES] = {
    {6e-3, 2e-2, 600, 0.25}, {1e-3, 1e-2, 1000, 0.45}, {1e-4, 3e-3, 2500, 1}};
static const PressureStage SHAPE_STAGES[STAGES] = {
    {3e-2, 3e-2, 300, 0.3}, {1e-2, 3e-2, 300, 0.6}, {2e-3, 2e-2, 500, 1}};

static const double POROSITY_TOLERANCE = 1e-4;

/* With the volume of a sphere of this diameter. */
static Shape shape_of(double diameter, double aspect, int dim) {
  Shape shape = {.axis = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
  if (aspect < 1) {
    shape.kind = SHAPE_ELLIPSOID;
    shape.half[0] = shape.half[1] = 1;
    shape.half[dim - 1] = aspect;
  } else {
    shape.kind = aspect > 1 ? SHAPE_FIBRE : SHAPE_SPHERE;
    shape.radius = 1;
    shape.half[0] = aspect - 1;
  }
  const double factor = diameter / 2 / (aspect == 1 ? 1 : cn_shape_equal_radius(&shape, dim));
  shape.radius *= factor;
  for (int k = 0; k < 3; k++) {
    shape.half[k] *= factor;
  }
  return shape;
}

/* Even over all directions, and then stretched along the director to about the order wanted. */
static Vec4 random_axis(Random *random, const Alignment *alignment, int dim) {
  Vec4 axis = {0};
  while (!(cn_dot3(axis, axis) > 1e-6 && cn_dot3(axis, axis) < 1)) {
    for (int k = 0; k < dim; k++) {
      axis[k] = cn_random_signed(random);
    }
  }
  if (alignment->order == 1) {
    return cn_lane_mask(1U << alignment->axis);
  }
  if (!isnan(alignment->order)) {
    axis[alignment->axis] *= (1 + (dim - 1) * alignment->order + 1e-6) / (1 - alignment->order);
  }
  return cn_unit(axis);
}

static void shuffle(Random *random, double *diameter, int32_t *type, int32_t count) {
  for (int32_t p = count - 1; p > 0; p--) {
    const int32_t other = (int32_t)(cn_random_unit(random) * (p + 1));
    const double kept_diameter = diameter[p];
    const int32_t kept_type = type[p];
    diameter[p] = diameter[other];
    type[p] = type[other];
    diameter[other] = kept_diameter;
    type[other] = kept_type;
  }
}

/* At random, well below jamming, and numbered so that neighbours are near in memory. */
static void scatter(Assembly *assembly, Random *random) {
  const int dim = assembly->dim;
  double room = 0;
  for (int32_t p = 0; p < assembly->count; p++) {
    const Shape *shape = &assembly->shape[p];
    const double aspect = cn_shape_bound(shape) / cn_shape_thickness(shape, dim);
    assembly->volume += cn_shape_volume(shape, dim);
    room += cn_shape_volume(shape, dim) * (1 + aspect) * (shape->kind == SHAPE_ELLIPSOID ? 2 : 1);
  }
  assembly->side = pow(room, 1.0 / dim);
  for (int32_t p = 0; p < assembly->count; p++) {
    for (int axis = 0; axis < 3; axis++) {
      assembly->wrapped[p].at[axis] = axis < dim ? assembly->side * cn_random_unit(random) : 0;
    }
  }
  const PackingBox box = cn_periodic_cube(assembly->side, dim);
  cn_grid_divide(&assembly->grid, &box, dim, 2 * assembly->side / pow(assembly->count, 1.0 / dim));
  cn_grid_fill(&assembly->grid, assembly->wrapped);
  for (int32_t p = 0; p < assembly->count; p++) {
    const double *at = assembly->wrapped[assembly->grid.point[p]].at;
    assembly->descent.x[p] = (Vec4){at[0], at[1], at[2], 0};
    if (assembly->has_shapes) {
      assembly->descent.x[assembly->count + p] = random_axis(random, &assembly->alignment, dim);
    }
  }
}

/* A thin particle has soft springs for its volume. */
static double pressure_unit(const Assembly *assembly) {
  double sum = 0;
  for (int32_t p = 0; p < assembly->count; p++) {
    const Shape *shape = &assembly->shape[p];
    const double thinness =
        cn_shape_thickness(shape, assembly->dim) / cn_shape_equal_radius(shape, assembly->dim);
    sum += cn_shape_volume(shape, assembly->dim) * pow(thinness, assembly->dim - 1);
  }
  return sum / assembly->volume;
}

static double nominal_fraction(const Assembly *assembly) {
  return assembly->volume / cn_assembly_box_volume(assembly);
}

/* By the secant method, in steps small enough that no particle is driven through another. */
static void press(Assembly *assembly, double wanted) {
  double solid = cn_assembly_solid_fraction(assembly);
  double slope = 1;
  for (int count = 0; count < MOST_PRESSINGS && fabs(wanted - solid) > POROSITY_TOLERANCE;
       count++) {
    const double nominal = nominal_fraction(assembly);
    const double step = cn_clamp((wanted - solid) / slope, 0.15 * nominal);
    cn_assembly_set_fraction(assembly, nominal + step);
    cn_assembly_relax(assembly, 1e-2, 0, PRESSING_STEPS, (1 + assembly->progress) / 2);
    const double before = solid;
    solid = cn_assembly_solid_fraction(assembly);
    slope = cn_min(cn_max((solid - before) / step, 0.1), 1);
  }
}

static void compact(Assembly *assembly, double porosity) {
  const PressureStage *stages = assembly->has_shapes ? SHAPE_STAGES : SPHERE_STAGES;
  const double unit = pressure_unit(assembly);
  const double wanted = 1 - porosity;
  for (const PressureStage *stage = stages; stage < stages + STAGES; stage++) {
    assembly->taper = 2 * stage->pressure;
    assembly->pressure = unit * stage->pressure;
    cn_assembly_relax(assembly, stage->tolerance, 0, stage->most_steps,
                      stage->progress * (isnan(porosity) ? 1 : 0.8));
    if (wanted >= nominal_fraction(assembly)) {
      press(assembly, wanted);
      return;
    }
    if (wanted < nominal_fraction(assembly) * (1 - 10 * stage->pressure)) {
      break; /* no lower pressure would bring it there */
    }
  }
  if (!isnan(porosity) && !assembly->out_of_memory) {
    cn_assembly_loosen(assembly, wanted, 2 * stages[STAGES - 1].pressure);
  }
}

static void write_particles(const Assembly *assembly, double unit, Packing *packing) {
  const int dim = assembly->dim;
  const double scale = unit * cn_assembly_dilation(assembly);
  const double side = scale * assembly->side;
  packing->box = cn_periodic_cube(side, dim);
  for (int32_t p = 0; p < assembly->count; p++) {
    const Shape *shape = &assembly->shape[p];
    for (int axis = 0; axis < 3; axis++) {
      const double at = scale * assembly->descent.x[p][axis];
      packing->position[p].at[axis] =
          fmin(fmax(at - side * floor(at / side), 0), nextafter(side, 0));
    }
    const bool is_flake = shape->kind == SHAPE_ELLIPSOID;
    packing->radius[p] = unit * (is_flake ? cn_shape_equal_radius(shape, dim) : shape->radius);
    for (int k = 0; k < 3 && packing->semi_axes; k++) { /* LAMMPS wants a third in 2D too */
      packing->semi_axes[p].at[k] = is_flake ? unit * shape->half[k < dim ? k : 1] : 0;
    }
    if (packing->length) {
      packing->length[p] = is_flake ? 0 : 2 * unit * shape->half[0];
    }
    if (packing->quaternion) {
      cn_shape_quaternion(shape, packing->quaternion + 4 * (size_t)p);
    }
  }
}

static void measure(Assembly *assembly, CondnetGeneration *report) {
  int64_t contacts = 0;
  for (int64_t k = 0; k < assembly->near.count; k++) {
    contacts += cn_assembly_meet(assembly, &assembly->near.spring[k], 0).overlap > 0;
  }
  report->steps = assembly->steps;
  report->coordination = 2 * (double)contacts / assembly->count;
  report->porosity = 1 - cn_assembly_solid_fraction(assembly);
  report->order = assembly->has_shapes ? cn_assembly_order(assembly) : NAN;
}

static bool take_shape_arrays(const Mixture *mixture, Arena *arena, Packing *packing) {
  const size_t count = (size_t)packing->count;
  const bool has_flakes = cn_mixture_has(mixture, SHAPE_ELLIPSOID);
  const bool has_fibres = cn_mixture_has(mixture, SHAPE_FIBRE);
  return (!has_flakes ||
          (packing->semi_axes = cn_arena_take(arena, LIFE_FRAME, count * sizeof(Vector)))) &&
         (!has_fibres ||
          (packing->length = cn_arena_take(arena, LIFE_FRAME, count * sizeof(double)))) &&
         (!(has_flakes || has_fibres) ||
          (packing->quaternion = cn_arena_take(arena, LIFE_FRAME, 4 * count * sizeof(double))));
}

CondnetStatus cn_generate_random(const Recipe *recipe, Arena *arena, Packing *packing,
                                 CondnetError *error) {
  const Mixture *mixture = &recipe->mixture;
  const int32_t count = recipe->count;
  double *diameter = packing->radius;
  packing->type = cn_arena_take(arena, LIFE_FRAME, (size_t)count * sizeof *packing->type);
  if (!packing->type || !take_shape_arrays(mixture, arena, packing)) {
    return CONDNET_ERROR_MEMORY;
  }
  CN_TRY(cn_choose_sizes(recipe, arena, diameter, packing->type, &packing->report, error));
  Assembly assembly = {.dim = recipe->dim,
                       .count = count,
                       .shape = CN_SCRATCH(arena, count, Shape),
                       .has_shapes = packing->quaternion != NULL,
                       .alignment = mixture->alignment,
                       .arena = arena,
                       .observer = &packing->observer};
  if (!assembly.shape || !cn_assembly_create(&assembly)) {
    return CONDNET_ERROR_MEMORY;
  }
  if (assembly.alignment.axis < 0) {
    assembly.alignment.axis = recipe->dim - 1;
  }
  Random random = cn_random_start(recipe->seed);
  shuffle(&random, diameter, packing->type, count);
  const double unit = exp2(round(log2(packing->report.d50))); /* scales without rounding */
  for (int32_t p = 0; p < count; p++) {
    const double aspect = cn_mixture_aspect(mixture, packing->type[p] - 1);
    assembly.shape[p] = shape_of(diameter[p] / unit, aspect, recipe->dim);
  }
  scatter(&assembly, &random);
  compact(&assembly, mixture->porosity);
  measure(&assembly, &packing->report);
  if (assembly.out_of_memory) {
    return CONDNET_ERROR_MEMORY;
  }
  if (fabs(packing->report.porosity - mixture->porosity) > 20 * POROSITY_TOLERANCE) {
    return cn_fail(error, CONDNET_ERROR_SOLVER,
                   "these particles could not be brought to a porosity of %g, but only to %.4f",
                   mixture->porosity, packing->report.porosity);
  }
  write_particles(&assembly, unit, packing);
  return CONDNET_OK;
}
