/* Sums over the rays from a particle's centre to a face. The solid's share of the thin cone round a
 * ray is f = (r / its length)^dim. */
#ifndef CN_MODELS_CONTINUUM_RAYS_H
#define CN_MODELS_CONTINUUM_RAYS_H

#include "geometry/diagram/patch.h"

/* The integral of f / (1 + slack - f) over the face outside its neck, for a face of positive height
 * and a slack that is positive, or at most -2. */
double cn_rays_integrate(const Cell *cell, const Face *face, const Patch *patch, double slack);

/* The same for f alone. */
static inline double cn_rays_solid(const Cell *cell, const Face *face, const Patch *patch) {
  const double r = cell->radius;
  return (cell->dim == 3 ? r : 1) * r * r * cn_max(patch->open_angle, 0) / face->height;
}

#endif
