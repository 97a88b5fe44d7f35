/* Tunnelling across a gap h: g = exp(-2 max(h, 0) / XI) / RC. */
#include "models/laws/law.h"

static NeckAndGap conduct(const double *values, const ContactGeometry *geometry,
                          const ContactPaths *paths) {
  const double decay = geometry->overlap < 0 ? exp(2 * geometry->overlap / values[1]) : 1;
  return cn_lumped(geometry, paths, decay * paths->neck.scale / values[0]);
}

static double decay_length(const double *values) { return values[1] / 2; }

const Law cn_law_tunnel = {.name = "tunnel",
                           .value_names = {"RC", "XI"},
                           .ignores_spot = true,
                           .needs_gap = true,
                           .decay_length = decay_length,
                           .conduct = conduct};
