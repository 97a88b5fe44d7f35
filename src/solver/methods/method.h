/* The ways to solve a System. Each is a conjugate gradient iteration; a factorisation is the
 * preconditioner that ends it in one step. Every call is collective. */
#ifndef CN_SOLVER_METHODS_METHOD_H
#define CN_SOLVER_METHODS_METHOD_H

#include "solver/methods/setup_cache.h"

typedef struct Preconditioner {
  /* Returns its state, which lasts as LIFE_SOLVE does. */
  void *(*prepare)(Part *part, const System *system, SetupCache *cache);
  /* z = inverse(M) r; z has room for the ghosts. */
  void (*apply)(Part *part, void *state, const Vec4 *r, Vec4 *z);
} Preconditioner;

extern const Preconditioner cn_approximate_cholesky, cn_klu, cn_cholmod;

/* A step is an advance and a turn. The turn may be put off until after `collect`, or left out
 * before a new start. All three return sums over all parts, for each lane. */
typedef struct Iteration {
  /* `inner` is the state of the preconditioner. */
  void *(*prepare)(Part *part, const System *system, const Preconditioner *preconditioner,
                   void *inner);
  /* Returns the estimate r . inverse(M) r, which stands in for the error in energy. */
  Vec4 (*start)(Part *part, void *state, const Vec4 *residual);
  /* Moves along the direction, and returns the energy that this removes. */
  Vec4 (*advance)(Part *part, void *state);
  /* Finds the next direction, and returns the estimate. */
  Vec4 (*turn)(Part *part, void *state);
  /* Adds to x the correction found since the last call: for each node, in the lanes whose bits are
   * set in `lanes`, or in all if that is NULL. The other lanes are exact, and must stay so. */
  void (*collect)(void *state, Vec4 *x, const uint8_t *lanes);
  /* How far rounding lets the estimate fall after one start. */
  double depth;
  /* Of two-level: room for the residual of the nodes and ghosts, which the iteration overwrites. */
  Vec4 *(*idle_room)(void *state);
} Iteration;

extern const Iteration cn_preconditioned_cg;
/* In single precision, with a preconditioner of its own. Its `inner` is a Coarse. */
extern const Iteration cn_two_level_cg;

/* a / b in each lane where b is above `floor`, and 0 in the others. */
CN_INLINE Vec4 cn_lane_ratio(Vec4 a, Vec4 b, Vec4 floor) {
  Vec4 ratio = {0};
  for (int k = 0; k < 3; k++) {
    ratio[k] = b[k] > floor[k] ? a[k] / b[k] : 0;
  }
  return ratio;
}

#endif
