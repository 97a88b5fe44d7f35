/* g = 1 / RC */
#include "models/laws/law.h"

static NeckAndGap conduct(const double *values, const ContactGeometry *geometry,
                          const ContactPaths *paths) {
  return cn_lumped(geometry, paths, paths->neck.scale / values[0]);
}

const Law cn_law_constant = {.name = "constant",
                             .value_names = {"RC"},
                             .ignores_geometry = true,
                             .ignores_spot = true,
                             .conduct = conduct};
