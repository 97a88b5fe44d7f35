/* A proof of accuracy. Potentials with the residual r have an energy that is r . inverse(L) r too
 * high, and by Thomson's principle that is at most the energy of any currents that carry r to
 * ground. The currents used here first take each subdomain's net charge across its border, and then
 * drain it along its orientation. */
#ifndef CN_SOLVER_BOUND_H
#define CN_SOLVER_BOUND_H

#include "solver/orientation/crossflow.h"
#include "solver/methods/setup_cache.h"

typedef struct Bound {
  Orientation orientation;
  bool is_divided; /* else all is subdomain 0, and nothing crosses */
  Crossflow crossflow;
} Bound;

/* All are collective. For any conductances; the system must have its rows. */
Bound cn_bound_by_strength(Part *part, const System *system);
/* For the whole network, if its conductances are alike. It is cut into small subdomains, whose
 * levels a steady series keeps in the cache. The system may lose its rows. */
Bound cn_bound_by_levels(Part *part, System *system, SetupCache *cache);
/* This part's share of the bound for each lane. Uses up the residual. */
Vec4 cn_bound_energy(Part *part, const Bound *bound, Vec4 *residual);

#endif
