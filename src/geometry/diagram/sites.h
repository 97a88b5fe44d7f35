/* The spheres that a part builds its cells from: its own particles, and then copies of others and
 * of periodic images. */
#ifndef CN_GEOMETRY_DIAGRAM_SITES_H
#define CN_GEOMETRY_DIAGRAM_SITES_H

#include "geometry/diagram/domain.h"
#include "geometry/winding.h"

typedef struct Site {
  Vec4 sphere;
  double weight; /* r^2, and a little by its id, so that no five spheres share a vertex */
  int64_t id;
  Winding image;
  int owner;
  LocalIndex index; /* on its owner */
} Site;

typedef struct Sites {
  LocalIndex owned, count;
  LocalIndex newest;  /* the first copy of the last fetch */
  Site *site;         /* scratch */
  double known[3][2]; /* every sphere that reaches these axis coordinates is owned or newest */
} Sites;

Sites cn_sites_own(Part *part, const Domain *domain, const Particles *particles);

/* Collective. Appends the copies within `margin` of this part's particles, and returns the halo
 * that brought them. */
Route cn_sites_fetch(Part *part, const Domain *domain, const Particles *particles, double margin,
                     Sites *sites);

/* Whether every sphere that reaches into this ball is known. Round a vertex, only the nearest
 * image of each counts. */
bool cn_sites_cover(const Sites *sites, const Domain *domain, Vec4 ball, bool is_vertex);

/* Collective. Each site gets the sum of `values` over all sites of its particle, on all parts. */
void cn_sites_sum(Part *part, const Sites *sites, Vec4 *values);

/* The order in which the lowest site of a face, edge or vertex takes charge of it. It is the same
 * in every periodic image. */
static inline bool cn_site_is_lower(const Site *a, const Site *b) {
  return (a->id < b->id) | ((a->id == b->id) & ((int64_t)(a->image - b->image) < 0));
}

#endif
