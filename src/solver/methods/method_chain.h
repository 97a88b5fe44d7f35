/* Which methods to try, and in which order. It counts work and never reads a clock, so a run
 * repeats exactly. */
#ifndef CN_SOLVER_METHODS_METHOD_CHAIN_H
#define CN_SOLVER_METHODS_METHOD_CHAIN_H

#include "solver/choice.h"
#include "solver/methods/method.h"

typedef enum MethodName {
  METHOD_TWO_LEVEL,
  METHOD_SPARSIFIED,
  METHOD_APPROXIMATE,
  METHOD_KLU,
  METHOD_CHOLMOD,
  METHOD_COUNT
} MethodName;

typedef struct Method {
  const char *name;
  bool eliminates; /* it solves what exact elimination leaves, and has a preconditioner */
  const Iteration *iteration;
  const Preconditioner *preconditioner;
  int most_iterations;
  double looseness; /* bound / estimate, as is usual in a small run */
} Method;

extern const Method cn_methods[METHOD_COUNT];

typedef struct MethodChain {
  int count;
  MethodName method[METHOD_COUNT];
  double unknowns; /* of all parts; 0 if they were not counted */
} MethodChain;

/* Collective. `quick` allows the methods that may fall short, where the network suits them. */
MethodChain cn_chain_choose(Part *part, const System *system, SolverChoice choice, int dim,
                            bool quick);

/* A first guess at bound / estimate for one of the methods. */
double cn_chain_looseness(const Part *part, const MethodChain *chain, int current);

#endif
