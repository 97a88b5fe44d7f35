/* All that the solver knows of what it solves: L x = b for up to three right-hand sides, one in
 * each lane, and a way to measure how far x is from that. */
#ifndef CN_SOLVER_SYSTEM_PROBLEM_H
#define CN_SOLVER_SYSTEM_PROBLEM_H

#include "solver/system/system.h"

/* The caller owns all that it points to, which must last while the solver works on it. */
typedef struct Problem {
  const char *name;     /* of what is sought, for messages */
  System *matrix;       /* the solver uses up its rows and its incidence lists */
  const Vec4 *rhs;      /* of each node; only `measure` reads it, and may do without */
  Vec4 *x;              /* the first guess, and then the solution; with room for the ghosts */
  const uint8_t *lanes; /* bit k: lane k of this node is unknown, not exact already. NULL: all */

  /* Collective. Sets the residual b - L x, which is 0 on fixed nodes and has room for the ghosts.
   * Returns each lane's energy over all parts. That differs from the energy of the exact solution
   * by e . L e, where e is the error of x, and tolerances are relative to the exact one. */
  Vec4 (*measure)(Part *part, const struct Problem *problem, Vec4 *residual);
  bool is_minimum; /* the exact solution has the least energy, not the most */
  void *context;   /* for `measure` */
} Problem;

/* The problem of explicit right-hand sides. A tolerance T then means e . L e <= T x . L x. Both
 * vectors are 0 on fixed nodes and in the fourth lane. A guess that is worse than 0 is dropped. */
Problem cn_problem_from_rhs(const char *name, System *matrix, const Vec4 *rhs, Vec4 *x);

#endif
