/* The equations L x = r on the free nodes, one lane of x for each right-hand side:
 * (L x)_i = ground_i x_i + sum over branches to free nodes of g (x_i - x_j).
 * L is positive definite. */
#ifndef CN_SOLVER_SYSTEM_SYSTEM_H
#define CN_SOLVER_SYSTEM_SYSTEM_H

#include "base/vec4.h"
#include "circuit/incidence.h"

/* An anchor is a free node whose ground only fixes the constant of a cluster that nothing holds. */
typedef enum NodeState { NODE_FIXED, NODE_FREE, NODE_ANCHOR } NodeState;

/* Vectors are 0 on fixed nodes. A branch from a node to itself has no effect. */
typedef struct System {
  Graph graph; /* the whole network may lack its rows and `g` */
  const double *g;
  const double *ground;
  const uint8_t *state; /* of the nodes and ghosts */
  Route halo;
  const Branches *branches; /* the same branches, each once; only for the whole network */
  Branches remaining; /* in their place, for what elimination leaves; see cn_system_list_branches */
  const Incidence *incidence; /* NULL unless the series is steady */
} System;

/* Some of a system's branches, by their places in its list. */
typedef struct BranchSubset {
  LocalIndex count;
  const LocalIndex *branch;
} BranchSubset;

/* The Laplacian of the branches plus a diagonal, on nodes that are all free. `nodes` needs only its
 * counts and, on several parts, its keys. Each cluster needs a positive diagonal somewhere. The
 * system lasts as LIFE_FRAME does, and refers to the branches and the diagonal. */
System cn_system_make(Part *part, Graph nodes, Route halo, const Branches *branches,
                      const double *diagonal);

/* The same system, with its rows. */
System cn_system_with_rows(Part *part, Lifetime lifetime, const System *system);
/* Gives back all of the rows but their starts, also where they are the network's. */
void cn_system_drop_rows(Part *part, System *system);

/* Of a system with rows and without fixed nodes. The list lasts as LIFE_SOLVE does. */
void cn_system_list_branches(Part *part, System *system);

/* Collective. y = L x, by the list of branches; x has room for the ghosts. Returns this part's
 * share of x . y. */
Vec4 cn_system_apply(Part *part, const System *system, Vec4 *x, Vec4 *y);
/* The same by one part alone, for which x is complete. */
Vec4 cn_system_multiply(const System *system, const Vec4 *x, Vec4 *y);

double cn_system_diagonal(const System *system, LocalIndex i);

/* Collective. Joins systems without fixed nodes as cn_graph_merge does; the result is scratch
 * and has no halo.
 * `nodes` brings vectors to it. */
System cn_system_merge(Part *part, const System *system, int stride, int group, Route *nodes);
/* Collective. The same for all parts at once, on the first. A lone part gets its own system. */
System cn_system_gather(Part *part, const System *system, Route *nodes);

/* States for `count` nodes that are all free. */
const uint8_t *cn_all_free(Part *part, Lifetime lifetime, LocalIndex count);

/* Collective. The sum over all parts. */
Vec4 cn_sum_lanes(Part *part, Vec4 own);

#endif
