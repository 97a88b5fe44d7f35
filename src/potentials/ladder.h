/* Which methods to try, and in which order. It counts work and never reads a clock, so a run
 * repeats exactly. */
#ifndef CN_POTENTIALS_LADDER_H
#define CN_POTENTIALS_LADDER_H

#include "options/options.h"
#include "potentials/method.h"

typedef enum MethodName {
  METHOD_RELAXED,
  METHOD_SAMPLED,
  METHOD_KLU,
  METHOD_CHOLMOD,
  METHOD_AMG,
  METHOD_COUNT
} MethodName;

typedef struct Method {
  const char *name;
  bool eliminates; /* it solves what exact elimination leaves */
  const Iteration *iteration;
  const Preconditioner *preconditioner;
  int most_iterations;
  double looseness; /* bound / estimate, as is usual up to 100,000 unknowns */
} Method;

extern const Method cn_methods[METHOD_COUNT];

typedef struct Ladder {
  int count;
  MethodName method[METHOD_COUNT];
  double unknowns; /* of all parts; 0 if they were not counted */
} Ladder;

/* Collective. `quick` allows the relaxed iteration where the network suits it. */
Ladder cn_ladder_choose(Part *part, const System *system, SolverChoice choice, int dim, bool quick);

/* A first guess at bound / estimate on one rung. */
double cn_ladder_looseness(const Ladder *ladder, int rung);

#endif
