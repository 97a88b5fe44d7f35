#include "contacts/law.h"

#include <float.h>

#include "contacts/laws/geometry.h"

extern const Law cn_law_constant, cn_law_hertz, cn_law_overlap, cn_law_area, cn_law_tunnel,
    cn_law_gas;

const Law *const cn_laws[CN_MAX_LAWS] = {&cn_law_constant, &cn_law_hertz,  &cn_law_overlap,
                                         &cn_law_area,     &cn_law_tunnel, &cn_law_gas};

/* a b / (a + b) for a, b >= 0, without forming the product. */
static double reduced(double a, double b) {
  if (a == b) {
    return 0.5 * a;
  }
  return cn_min(a, b) * (cn_max(a, b) / (a + b));
}

/* Each particle is a rod of its own radius in length, and of radius XI 2 R*. */
static double bulk_resistance(const CondnetOptions *options, const ContactShape *shape,
                              double reduced_radius) {
  const double rod = options->bulk * 2 * reduced_radius;
  const double lengths = shape->radius[0] / shape->scale[0] + shape->radius[1] / shape->scale[1];
  return lengths / (M_PI * options->law_values[0] * rod * rod);
}

double cn_conductance(const CondnetOptions *options, const ContactShape *shape) {
  const double scale = 2 * reduced(shape->scale[0], shape->scale[1]);
  if (scale == 0) {
    return 0;
  }
  const ContactGeometry geometry = {
      .radius = {shape->radius[0], shape->radius[1]},
      .distance = shape->distance,
      .overlap = shape->radius[0] + shape->radius[1] - shape->distance,
      .reduced_radius = reduced(shape->radius[0], shape->radius[1])};
  double conductance = options->law->conductance(options->law_values, scale, &geometry);
  if (options->bulk > 0 && conductance > 0) {
    conductance = 1 / (1 / conductance + bulk_resistance(options, shape, geometry.reduced_radius));
  }
  /* `gas` turns negative where `material` takes the solid below the fluid. */
  return conductance > 0 ? cn_min(conductance, DBL_MAX) : 0;
}

bool cn_conductance_is_constant(const CondnetOptions *options) {
  return options->law->ignores_geometry && options->bulk == 0;
}
