/* The steady problem that gives K: the potentials that minimise the energy, and that energy.
 *
 * Under unit field k, a particle at x has the potential -p_k, with p = x - u measured from the
 * window's centre. The drop along a branch is p_j - p_i + its image's shift. */
#ifndef CN_ANALYSES_CONDUCTIVITY_POTENTIALS_H
#define CN_ANALYSES_CONDUCTIVITY_POTENTIALS_H

#include "circuit/topology/pruning.h"
#include "solver/solver.h"

typedef struct Potentials {
  const Subnetwork *subnetwork;
  System system;   /* for corrections to p */
  uint8_t *fields; /* of each node's cluster; in the other lanes p is exact from the start */
  unsigned all_fields;
  Vec4 *p;
  double energy[6]; /* the sum of g drop drop, over all parts */
} Potentials;

/* The fluctuations u of the frame before: the first guess for the next. */
typedef struct WarmStart {
  Vec4f *u; /* in units of `length`; NULL if there is none */
  double length;
} WarmStart;

/* Collective. */
Potentials cn_potentials_guess(Part *part, const Particles *particles, const Region *region,
                               const Subnetwork *subnetwork, const Topology *topology,
                               const WarmStart *warm_start);

/* Collective. Corrects the potentials and sets their energy. The error of K_kl is e_k . L e_l, at
 * most the root of the product of two lanes' bounds: so the solver's error holds for all of K. */
void cn_potentials_solve(Part *part, Solver *solver, Potentials *potentials,
                         const CondnetOptions *options, int dim);

/* Those that the solver is working on; NULL if it has another kind of problem, or none. */
Potentials *cn_potentials_of(const Solver *solver);

void cn_warm_start_keep(Part *part, WarmStart *warm_start, const Potentials *potentials,
                    const Particles *particles, const Region *region);
/* Collective. Carries the memory from the nodes with the old ids to those of a new layout. */
void cn_warm_start_carry(Part *part, WarmStart *warm_start, LocalIndex old_count, const int64_t *old_ids,
                     LocalIndex count, const int64_t *ids);

#endif
