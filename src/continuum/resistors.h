/* Branches that any part may make between any nodes, and their delivery to the nodes' owners. */
#ifndef CN_CONTINUUM_RESISTORS_H
#define CN_CONTINUUM_RESISTORS_H

#include "continuum/pile.h"
#include "network/circuit.h"
#include "network/winding.h"

typedef struct GlobalBranch {
  GlobalIndex end[2]; /* see cn_key */
  Winding image;      /* of the second */
  double g;
} GlobalBranch;

/* Collective. Uses up the resistors, and gives the nodes their ghosts. */
Contacts cn_branches_deliver(Part *part, const Box *box, ScratchArray *global_branches, Particles *nodes);

#endif
