#include "models/laws/law.h"

extern const Law cn_law_constant, cn_law_hertz, cn_law_overlap, cn_law_area, cn_law_tunnel,
    cn_law_gas, cn_law_jkr;

const Law *const cn_laws[CN_MAX_LAWS] = {&cn_law_constant, &cn_law_hertz,  &cn_law_overlap,
                                         &cn_law_area,     &cn_law_tunnel, &cn_law_gas,
                                         &cn_law_jkr};

CN_INLINE NeckAndGap conduct(const Law *law, const double *values, const ContactGeometry *geometry,
                             const ContactPaths *paths) {
  if (paths->neck.scale == 0) {
    return (NeckAndGap){0};
  }
  NeckAndGap g = law->conduct(values, geometry, paths);
  if (paths->neck.resistance > 0 && g.neck > 0) {
    g.neck = cn_reduced(g.neck, M_PI * g.spot * g.spot / paths->neck.resistance);
  }
  return g;
}

NeckAndGap cn_law_conduct(const Law *law, const double *values, const ContactGeometry *geometry,
                          const ContactPaths *paths) {
  return conduct(law, values, geometry, paths);
}

CN_INLINE Conductance conductance_of(const Terms *terms, const Contact *contact) {
  const CondnetOptions *options = terms->options;
  const ContactPaths paths = cn_terms_apply(terms, contact);
  const NeckAndGap each = conduct(options->law, options->law_values, &contact->geometry, &paths);
  double g = each.neck + each.gap;
  const double in_fluid = options->law->has_fluid && g > 0 && each.gap > 0 ? each.gap / g : 0;
  if (paths.solid != 0 && g > 0) {
    g = 1 / (1 / g + paths.solid);
  }
  /* `gas` turns negative where `material` takes the solid below the fluid. */
  return (Conductance){cn_min((g > 0 ? g : 0) + paths.parallel, DBL_MAX), (float)in_fluid};
}

Conductance cn_contact_conductance(const Terms *terms, const Contact *contact) {
  return conductance_of(terms, contact);
}

/* Beyond a ratio of 1e8 a plane is nearer to the truth than the rounded larger sphere. */
ContactGeometry cn_geometry_of_touch(const Touch *touch) {
  const double smaller = cn_min(touch->radius[0], touch->radius[1]);
  const double larger = cn_max(touch->radius[0], touch->radius[1]);
  return (ContactGeometry){.radius = {smaller, larger > 1e8 * smaller ? INFINITY : larger},
                           .distance = cn_max(smaller + larger - touch->overlap, 0),
                           .overlap = touch->overlap,
                           .reduced_radius = isinf(larger) ? smaller : cn_reduced(smaller, larger)};
}

CN_INLINE Contact contact_of(const ContactShape *shape) {
  const double *radius = shape->radius;
  return (Contact){cn_geometry_of_spheres(radius[0], radius[1], shape->distance),
                   {radius[0], radius[1]},
                   {shape->scale[0], shape->scale[1]},
                   .pair_scale = -1,
                   .force = -1};
}

double cn_conductance(const CondnetOptions *options, const ContactShape *shape) {
  const Terms terms = cn_terms_select(options);
  const Contact contact = contact_of(shape);
  return conductance_of(&terms, &contact).g;
}

/* As cn_geometry_of_spheres, in vectors. */
CN_KERNEL void measure_overlaps(const ContactShapes *restrict shapes, double *restrict overlap,
                                double *restrict reduced_radius) {
  for (int k = 0, count = shapes->count; k < count; k++) {
    const double a = shapes->radius[0][k];
    const double b = shapes->radius[1][k];
    overlap[k] = a + b - sqrt(shapes->squared_distance[k]);
    reduced_radius[k] = cn_min(a, b) * (cn_max(a, b) / (a + b + DBL_MIN));
  }
}

void cn_conductances_unscaled(const Terms *terms, const ContactShapes *shapes, double *g) {
  const CondnetOptions *options = terms->options;
  if (options->law->conductances && terms->count == 0) {
    double overlap[CN_SHAPES_AT_ONCE];
    double reduced_radius[CN_SHAPES_AT_ONCE];
    measure_overlaps(shapes, overlap, reduced_radius);
    options->law->conductances(options->law_values, overlap, reduced_radius, shapes->count, g);
    return;
  }
  for (int k = 0; k < shapes->count; k++) {
    const ContactShape shape = {
        {shapes->radius[0][k], shapes->radius[1][k]}, {1, 1}, sqrt(shapes->squared_distance[k])};
    const Contact contact = contact_of(&shape);
    g[k] = conductance_of(terms, &contact).g;
  }
}

bool cn_conductance_is_constant(const CondnetOptions *options) {
  return options->law->ignores_geometry && cn_terms_select(options).count == 0;
}
