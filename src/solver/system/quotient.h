/* The network between groups of free nodes: a node for each group, and one branch for all those
 * between two groups. No group spans two parts. */
#ifndef CN_SOLVER_SYSTEM_QUOTIENT_H
#define CN_SOLVER_SYSTEM_QUOTIENT_H

#include "solver/system/system.h"

/* A branch between two groups. The second node may be a ghost, and then its group is one. */
typedef struct CutBranch {
  Pair nodes, groups;
  double g;
} CutBranch;

/* All scratch. */
typedef struct Quotient {
  System system; /* with its rows, but without grounds or a halo */
  LocalIndex cut_count;
  CutBranch *cut;
} Quotient;

/* Collective. `group` is of each node. Unless their list is NULL, only the `candidates` may join
 * two groups. */
Quotient cn_quotient(Part *part, const System *system, LocalIndex group_count,
                     const LocalIndex *group, BranchSubset candidates);

#endif
