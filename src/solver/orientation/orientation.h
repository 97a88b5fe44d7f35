/* An acyclic orientation of the branches towards ground, for the error bound. A priority-first search
 * spreads from the grounded nodes, strongest branches first; each node then drains, in proportion to
 * g, into all its neighbours that were reached before it. Draining many ways lets nearby charges of
 * opposite sign cancel soon.
 *
 * A node that is far better connected to another part than to anything reached so far is the root
 * of a subdomain of its own, which drains into it. Subdomain 0 is the ground's. For like
 * conductances, levels.h makes an orientation with many more roots. */
#ifndef CN_SOLVER_ORIENTATION_ORIENTATION_H
#define CN_SOLVER_ORIENTATION_ORIENTATION_H

#include "solver/system/sweep.h"
#include "solver/system/system.h"

typedef struct Orientation {
  Sweep flow;
  LocalIndex subdomain_count;
  LocalIndex *subdomain; /* of each node; 0 for a fixed one */
  LocalIndex *order;     /* the free nodes, as they were reached; scratch */
  BranchSubset unused;   /* the branches that no arc runs along, if they are known; scratch */
} Orientation;

Orientation cn_orient(Part *part, const System *system);

#endif
