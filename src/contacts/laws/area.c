/* A film on a Hertzian spot: g = H pi a^2, a = sqrt(delta R*). */
#include "contacts/laws/geometry.h"

static double conductance(const double *values, double scale, const ContactGeometry *geometry) {
  return M_PI * values[0] * scale * cn_hertz_radius_squared(geometry);
}

const Law cn_law_area = {.name = "area", .value_names = {"H"}, .conductance = conductance};
