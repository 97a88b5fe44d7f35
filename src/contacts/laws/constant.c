/* g = 1 / RC */
#include "contacts/laws/geometry.h"

static double conductance(const double *values, double scale, const ContactGeometry *geometry) {
  (void)geometry;
  return scale / values[0];
}

const Law cn_law_constant = {.name = "constant",
                             .value_names = {"RC"},
                             .ignores_geometry = true,
                             .conductance = conductance};
