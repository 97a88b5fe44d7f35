/* Holm's constriction through a Hertzian spot: g = 2 k a, a = sqrt(delta R*). */
#include "contacts/laws/geometry.h"

static double conductance(const double *values, double scale, const ContactGeometry *geometry) {
  return 2 * values[0] * scale * sqrt(cn_hertz_radius_squared(geometry));
}

const Law cn_law_hertz = {
    .name = "hertz", .value_names = {"K"}, .has_conductivity = true, .conductance = conductance};
