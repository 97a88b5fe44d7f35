/* Holm's constriction through a Hertzian spot: g = 2 k a, a = sqrt(delta R*). */
#include "models/laws/law.h"

static NeckAndGap conduct(const double *values, const ContactGeometry *geometry,
                          const ContactPaths *paths) {
  return cn_holm(values[0], paths, cn_hertz_radius(geometry));
}

static void conductances(const double *values, const double *overlap, const double *reduced_radius,
                         int count, double *g) {
  const double factor = 2 * values[0];
  for (int k = 0; k < count; k++) {
    const double depth = (overlap[k] + fabs(overlap[k])) / 2; /* max(delta, 0), in vectors */
    g[k] = factor * sqrt(depth * reduced_radius[k]);
  }
}

const Law cn_law_hertz = {.name = "hertz",
                          .value_names = {"K"},
                          .has_conductivity = true,
                          .conduct = conduct,
                          .conductances = conductances};
