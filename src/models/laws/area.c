/* A film on a Hertzian spot: g = H pi a^2, a = sqrt(delta R*). */
#include "models/laws/law.h"

static NeckAndGap conduct(const double *values, const ContactGeometry *geometry,
                          const ContactPaths *paths) {
  const double spot = cn_spot(paths, cn_hertz_radius(geometry));
  return (NeckAndGap){.neck = M_PI * values[0] * paths->neck.scale * spot * spot, .spot = spot};
}

const Law cn_law_area = {.name = "area", .value_names = {"H"}, .conduct = conduct};
