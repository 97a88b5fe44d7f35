/* Holm's constriction through the spheres' circle of intersection: g = 2 k a. */
#include "contacts/laws/geometry.h"

static double conductance(const double *values, double scale, const ContactGeometry *geometry) {
  return 2 * values[0] * scale * cn_intersection_radius(geometry);
}

const Law cn_law_overlap = {
    .name = "overlap", .value_names = {"K"}, .has_conductivity = true, .conductance = conductance};
