/* Currents between the subdomains of an orientation that carry their net charges to ground. The
 * graph of the subdomains is small, and is gathered on the first part. A rough solve there moves
 * most of the charge as the true currents would, and an orientation drains exactly what is left. */
#ifndef CN_SOLVER_ORIENTATION_CROSSFLOW_H
#define CN_SOLVER_ORIENTATION_CROSSFLOW_H

#include "solver/orientation/orientation.h"
#include "solver/system/quotient.h"

/* It lasts as LIFE_SOLVE does. */
typedef struct Crossflow {
  LocalIndex ghost_count; /* subdomains of other parts */
  LocalIndex cut_count, grounded_count;
  const CutBranch *cut;
  const LocalIndex *grounded; /* the nodes with a ground that are outside subdomain 0 */
  const double *ground;       /* of each node */
  Route halo, gather;

  /* On the first part. */
  System graph;
  Sweep factor;
  Orientation drain;
} Crossflow;

/* Both are collective. */
Crossflow cn_crossflow_prepare(Part *part, const System *system, const Orientation *orientation);
/* Takes the currents off the residual, which then sums to zero in each subdomain but 0. Returns
 * this part's share of their energy. */
Vec4 cn_crossflow_apply(Part *part, const Crossflow *crossflow, const Orientation *orientation,
                        Vec4 *residual);

#endif
