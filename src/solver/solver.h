/* The solver and its proof of accuracy. */
#ifndef CN_SOLVER_SOLVER_H
#define CN_SOLVER_SOLVER_H

#include "solver/elimination/elimination.h"
#include "solver/methods/methods.h"
#include "solver/orientation/orientation.h"
#include "solver/system/system.h"

/* ---- Bound ----
 * A proof of accuracy. Potentials with the residual r have an energy that is r . inverse(L) r too
 * high, and by Thomson's principle that is at most the energy of any currents that carry r to
 * ground. The currents used here first take each subdomain's net charge across its border, and then
 * drain it along its orientation. */

typedef struct Bound {
  Orientation orientation;
  bool is_divided; /* else all is subdomain 0, and nothing crosses */
  Crossflow crossflow;
} Bound;

/* All are collective. For any conductances; the system must have its rows. */
Bound cn_bound_by_strength(Part *part, const System *system);
/* For the whole network, if its conductances are alike. It is cut into small subdomains, whose
 * levels a steady series keeps in the cache. The system may lose its rows. One that `is_lean`
 * is smaller, and slower to apply. */
Bound cn_bound_by_levels(Part *part, System *system, SetupCache *cache, bool is_lean);
/* This part's share of the bound for each lane. Uses up the residual. */
Vec4 cn_bound_energy(Part *part, const Bound *bound, Vec4 *residual);

/* ---- Solver ----
 * Corrects a Problem's first guess until its error is proven small, going on to a stronger method
 * when one does not get there. A matrix is analysed once, and may then be solved many times. */

enum { CN_PACED_STEPS = 6 };

/* How a method has fared, when last seen. */
typedef struct Pace {
  double looseness;            /* bound / estimate */
  double fall[CN_PACED_STEPS]; /* of the estimate in each step of a frame; the last for all later */
} Pace;

/* What guides the choice of a method. */
typedef struct SolverSettings {
  SolverChoice choice;
  int dim;                /* of the space that the graph lies in */
  bool is_near_threshold; /* the graph is known to be barely connected */
} SolverSettings;

/* Starts as zeros, and lasts through a series. */
typedef struct Solver {
  /* The caller's: memory is scarcer than time. Two-level is then tried first and long, and its
   * iteration and its bound take turns in memory. */
  bool is_lean;
  bool suits_relaxation; /* the caller's too: it knows so, though the conductances differ widely */
  SetupCache cache;
  int rest; /* frames for which the quick method sits out */
  Pace pace[METHOD_COUNT];
  double drift; /* what the last frame added to the root of the error; 0 before the first */

  /* Of the matrix that was last analysed. */
  Problem problem;
  MethodChain chain;
  int current;
  void *state; /* of the current method's iteration; NULL until it is prepared */
  Elimination elimination;
  const System *core; /* what the iteration solves */
  System subgraph;    /* of it, if sparsified */
  Bound bound;
  Vec4 *residual, *core_residual;
  Vec4 energy;        /* of x, as it was last measured */
  Vec4 eliminated;    /* the error in energy that elimination removes */
  double error;       /* the proven bound on e . L e, over the exact energy; the worst lane's */
  double guess_error; /* that of the first guess, proven or estimated */
  int iterations;     /* since the last solve began */
} Solver;

/* Collective. Chooses the methods, and prepares the first one and its bound. That lasts as
 * LIFE_SOLVE does, so a part has one analysed matrix at a time. Some of it is kept for the next
 * matrix, unless `cache.layout` is raised to say that the nodes are others. */
void cn_solver_analyze(Part *part, Solver *solver, const Problem *problem, SolverSettings settings);

/* Collective. Solves for the right-hand sides that the problem has now, from the x that it has now.
 * Raises if no method reaches the tolerance. */
void cn_solver_solve(Part *part, Solver *solver, double tol);

/* In place of both, for a problem whose first guess is known to be exact. */
void cn_solver_accept(Solver *solver, const Problem *problem);

/* Collective. Goes on, as far as rounding allows, until the currents are right to `tol` in the
 * mean square and x to about `tol` times `length`. */
void cn_solver_refine(Part *part, Solver *solver, double tol, double length);

/* Collective. Goes on until the error in energy is proven below `error`, or as far as rounding
 * allows. Raises if it is then above `tol`. */
void cn_solver_tighten(Part *part, Solver *solver, double error, double tol);

/* Collective. For each lane of charges c on the free nodes, a bound on c . inverse(L) c. So an
 * error e of x has |c . e| <= sqrt(bound * its energy). Uses up the charges, which
 * need room for the ghosts. */
Vec4 cn_solver_drain(Part *part, const Solver *solver, Vec4 *charge);

/* A solver that takes turns gives back all that lasts as LIFE_SOLVE does. It can still refine and
 * tighten, but not drain. */
void cn_solver_drop_bound(Part *part, Solver *solver);

/* Two-level gives back the room of its residual until it goes on. That is still in the cache, and
 * so the best place for what is made of the solution. */
void cn_solver_drop_residual(Part *part, Solver *solver);

const char *cn_solver_name(const Solver *solver);

/* ---- Attempt ----
 * One method's run at a target: its starts, its steps, and when to check the bound. */

/* An iteration aims this far below the tolerance, so that one check mostly suffices. */
#define CN_AIM 0.7

static inline const Method *cn_solver_method(const Solver *solver) {
  return &cn_methods[solver->chain.method[solver->current]];
}

static inline bool cn_solver_takes_turns(const Solver *solver) {
  return solver->is_lean && !cn_solver_method(solver)->eliminates;
}

/* Both are collective, and for two-level. In a solver that takes turns, each ends the other. */
void cn_solver_prepare_relaxation(Part *part, Solver *solver);
void cn_solver_prepare_levels(Part *part, Solver *solver);

/* Collective. Sets the energy of x, and the proven error. */
void cn_solver_check(Part *part, Solver *solver);

/* Collective. Whether the current method, once prepared, reaches the target in so many steps. */
bool cn_solver_attempt(Part *part, Solver *solver, double target, int steps);

#endif
