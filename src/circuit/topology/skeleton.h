/* A small gain graph that connects a gain graph's terminals just as the gain graph does. Each block
 * becomes a ring through its nodes that lead to terminals, one branch of it marked if the block is
 * driven. */
#ifndef CN_CIRCUIT_TOPOLOGY_SKELETON_H
#define CN_CIRCUIT_TOPOLOGY_SKELETON_H

#include "circuit/topology/forest.h"

/* All scratch. */
typedef struct Skeleton {
  Graph graph;
  Winding *winding;
  Traits *traits;
  BoundaryBranch *boundary_branch; /* as many as the gain graph has */
  LocalIndex *node;            /* the gain graph's node behind each of its own */
  LocalIndex
      *origin; /* of each branch: the block that it stands for, or ~e for the gain graph's branch e */
} Skeleton;

Skeleton cn_skeleton_build(Part *part, const GainGraph *gains, const Forest *forest);

#endif
