/* Corrects potentials until their error is proven small, going on to a stronger method when one
 * does not get there. */
#ifndef CN_POTENTIALS_SOLVER_H
#define CN_POTENTIALS_SOLVER_H

#include "potentials/bound.h"
#include "potentials/eliminate.h"
#include "potentials/method_chain.h"
#include "potentials/potentials.h"

enum { CN_PACED_STEPS = 6 };

/* How a method has fared, when last seen. */
typedef struct Pace {
  double looseness;            /* bound / estimate */
  double fall[CN_PACED_STEPS]; /* of the estimate in each step of a frame; the last for all later */
} Pace;

/* Starts as zeros, and lasts through a series. */
typedef struct Solver {
  SetupCache cache;
  int rest; /* frames for which the quick method sits out */
  Pace pace[METHOD_COUNT];
  double drift; /* what the last frame added to the root of the error; 0 before the first */

  /* Of this frame. */
  Potentials *potentials;
  MethodChain chain;
  int current;
  void *state; /* of the current method's iteration; NULL until it is prepared */
  Elimination elimination;
  const System *core; /* what the iteration solves */
  System subgraph;    /* of it, if sparsified */
  Bound bound;
  Vec4 *residual, *core_residual;
  Vec4 eliminated;    /* the error in energy that elimination removes */
  double error;       /* the proven bound */
  double guess_error; /* that of the first guess, proven or estimated */
  int iterations;
} Solver;

/* Collective. Raises if no method reaches the tolerance. */
void cn_solver_solve(Part *part, Solver *solver, Potentials *potentials,
                     const CondnetOptions *options, int dim);

/* Collective. Goes on, as far as rounding allows, until the currents are right to `tol` in the
 * mean square and the potentials to about `tol` times `length`. */
void cn_solver_refine(Part *part, Solver *solver, double tol, double length);

/* Collective. Goes on until the error in energy is proven below `error`, or as far as rounding
 * allows. Raises if it is then above `tol`. */
void cn_solver_tighten(Part *part, Solver *solver, double error, double tol);

/* Collective. For each lane of charges c on the free nodes, a bound on c . inverse(L) c. So an
 * error e of the potentials has |c . e| <= sqrt(bound * its energy). Uses up the charges, which
 * need room for the ghosts. */
Vec4 cn_solver_drain(Part *part, const Solver *solver, Vec4 *charge);

const char *cn_solver_name(const Solver *solver);

#endif
