/* Branches that any part may make between any nodes, and their delivery to the nodes' owners. */
#ifndef CN_CIRCUIT_DELIVERY_H
#define CN_CIRCUIT_DELIVERY_H

#include "parallel/scratch_array.h"
#include "circuit/circuit.h"
#include "geometry/winding.h"

typedef struct GlobalBranch {
  GlobalIndex end[2]; /* see cn_key */
  Winding image;      /* of the second */
  double g;
} GlobalBranch;

/* Collective. Uses up the resistors, and gives the nodes their ghosts. */
Contacts cn_branches_deliver(Part *part, const Box *box, ScratchArray *global_branches, Particles *nodes);

#endif
