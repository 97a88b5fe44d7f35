/* Elimination by the star-mesh transform: a node with branches g_i, in all W with its ground,
 * leaves g_i g_j / W between each two neighbours. Nothing is subtracted, so contrast costs no
 * digits. Nodes with a branch to another part stay. */
#ifndef CN_SOLVER_ELIMINATION_ELIMINATION_H
#define CN_SOLVER_ELIMINATION_ELIMINATION_H

#include "solver/system/system.h"

typedef struct Elimination {
  Sweep sweep;
  System rest;
  LocalIndex *kept; /* the node behind each of the rest */
} Elimination;

/* Exact, of the nodes with few branches: dead ends, chains, most of a 2D packing, and nearly all
 * of a network at its threshold. */
Elimination cn_eliminate_sparse(Part *part, const System *system);

/* Exact, of one end of each branch that conducts more than `strong`. Anchors stay what they are.
 * For a system without ghosts. */
Elimination cn_eliminate_strong(Part *part, const System *system, double strong);

/* Of all nodes. A clique is kept among its four strongest nodes, and the others join by random
 * branches that equal theirs on average (after Kyng and Sachdeva's approximate Cholesky
 * factorisation). The rest is scratch. */
Elimination cn_eliminate_sampled(Part *part, const System *system);

#endif
