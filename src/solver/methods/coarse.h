/* A coarse system by aggregation, for the smooth errors that relaxation is slow to remove. */
#ifndef CN_SOLVER_METHODS_COARSE_H
#define CN_SOLVER_METHODS_COARSE_H

#include "solver/system/system.h"

/* Each is a few connected free nodes of one part. A fixed node is counted with a free one that is
 * near it in memory, and so in space: that serves if it is free in a later frame. */
typedef struct Aggregates {
  LocalIndex count;
  LocalIndex *of; /* each node, and then zeros to the end of its chunk */
} Aggregates;

/* Each node leaks this share of its conductance to ground, which keeps L positive definite in
 * single precision, whose rounding can take 8e-8. The true residual, at the next start, knows no
 * leak: a larger one would make that start necessary. */
#define CN_LEAK 2e-7

typedef struct Coarse {
  Aggregates aggregates;
  void *factor; /* of cn_approximate_cholesky; NULL if there is none */
} Coarse;

/* Collective. It lasts as LIFE_COARSE does: call it before anything of LIFE_SOLVE is taken. */
Coarse cn_coarse_make(Part *part, const System *system);

#endif
