/* Holm's constriction through the spheres' circle of intersection: g = 2 k a. */
#include "models/laws/law.h"

static NeckAndGap conduct(const double *values, const ContactGeometry *geometry,
                          const ContactPaths *paths) {
  return cn_holm(values[0], paths, cn_intersection_radius(geometry));
}

const Law cn_law_overlap = {
    .name = "overlap", .value_names = {"K"}, .has_conductivity = true, .conduct = conduct};
