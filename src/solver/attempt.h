/* One method's run at a target: its starts, its steps, and when to check the bound. */
#ifndef CN_SOLVER_ATTEMPT_H
#define CN_SOLVER_ATTEMPT_H

#include "solver/solver.h"

/* An iteration aims this far below the tolerance, so that one check mostly suffices. */
#define CN_AIM 0.7

static inline const Method *cn_solver_method(const Solver *solver) {
  return &cn_methods[solver->chain.method[solver->current]];
}

/* Collective. Sets the energy of x, and the proven error. */
void cn_solver_check(Part *part, Solver *solver);

/* Collective. Whether the current method, once prepared, reaches the target in so many steps. */
bool cn_solver_attempt(Part *part, Solver *solver, double target, int steps);

#endif
