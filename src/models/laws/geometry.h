/* The lengths and forms that contact laws are written in. */
#ifndef CN_MODELS_LAWS_GEOMETRY_H
#define CN_MODELS_LAWS_GEOMETRY_H

#include "models/laws/law.h"
#include "options/law_table.h"

/* a = sqrt(delta R*) */
static inline double cn_hertz_radius(const ContactGeometry *geometry) {
  return sqrt(cn_max(geometry->overlap, 0) * geometry->reduced_radius);
}

/* The radius of the circle in which the two surfaces meet. A sphere wholly inside the other has no
 * such circle, and is joined over its own radius. */
static inline double cn_intersection_radius(const ContactGeometry *geometry) {
  const double *radius = geometry->radius;
  if (isinf(radius[1])) {
    const double depth = cn_min(cn_max(geometry->overlap, 0), radius[0]);
    return sqrt(depth * (2 * radius[0] - depth));
  }
  const double difference = fabs(radius[0] - radius[1]);
  if (geometry->distance <= difference) {
    return cn_min(radius[0], radius[1]);
  }
  const double ratio = difference / geometry->distance;
  const double perimeter = radius[0] + radius[1] + geometry->distance;
  return 0.5 * sqrt(cn_max(geometry->overlap, 0) * perimeter * (1 - ratio) * (1 + ratio));
}

/* The radius that a term has given the spot, or else the law's own. */
static inline double cn_spot(const ContactPaths *paths, double own) {
  return paths->neck.radius < 0 ? own : paths->neck.radius;
}

/* Holm's constriction, g = 2 k a. */
static inline NeckAndGap cn_holm(double conductivity, const ContactPaths *paths, double own_spot) {
  const double spot = cn_spot(paths, own_spot);
  return (NeckAndGap){.neck = 2 * conductivity * paths->neck.scale * spot, .spot = spot};
}

/* For a law that knows no spot: g crosses a Hertzian one, or else the gap. */
static inline NeckAndGap cn_lumped(const ContactGeometry *geometry, const ContactPaths *paths,
                                   double g) {
  const double spot = cn_spot(paths, cn_hertz_radius(geometry));
  return spot > 0 ? (NeckAndGap){.neck = g, .spot = spot} : (NeckAndGap){.gap = g};
}

#endif
