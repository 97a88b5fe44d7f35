/* A subgraph that serves in place of a system of high contrast, for the preconditioner and the
 * bound. It lacks the branches whose ends are joined anyway by a path of far stronger ones. */
#ifndef CN_SOLVER_ITERATIVE_SPARSIFY_H
#define CN_SOLVER_ITERATIVE_SPARSIFY_H

#include "solver/system/system.h"

/* Of a system without fixed nodes that has its list of branches. The result has rows, which last as
 * LIFE_SOLVE does, and keeps every branch to a ghost. */
System cn_sparsify(Part *part, const System *system);

#endif
