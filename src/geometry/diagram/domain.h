/* The space that the power diagram fills: the box along periodic axes, and between two walls along
 * each other. */
#ifndef CN_GEOMETRY_DIAGRAM_DOMAIN_H
#define CN_GEOMETRY_DIAGRAM_DOMAIN_H

#include "circuit/boundary/region.h"

typedef struct Domain {
  const Box *box;
  Window window;
  bool is_cut;             /* by the faces of a window, and not by plates */
  double wall[3][2];       /* in axis coordinates */
  double near[3][2];       /* likewise: a particle that does not reach in here is a stray */
  double filled[3][2];     /* the bounds of the other particles' surfaces */
  double nearest_image[3]; /* of any site is within this of any point, along each axis */
  double spacing;  /* a length for tolerances: the side of the window's volume per particle */
  double diameter; /* no cell reaches further from its particle */
} Domain;

/* Collective. */
Domain cn_domain_measure(Part *part, const Box *box, const Region *region,
                         const Particles *particles);

/* False for a stray: a wide empty layer parts it from the window, so it has no cell and cuts none.
 */
bool cn_domain_holds(const Domain *domain, Vec4 sphere);

/* The bounds of the surfaces of this part's particles that it holds, in axis coordinates. */
void cn_domain_bound(const Domain *domain, const Particles *particles, double bounds[3][2]);

/* The share of the segment from a to b that is in the window, as the boundary rule counts it. */
double cn_domain_share(const Domain *domain, Vec4 a, Vec4 b);

#endif
