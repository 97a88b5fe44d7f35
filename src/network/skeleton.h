/* A small web that connects a web's terminals just as the web does. Each block becomes a ring
 * through its nodes that lead to terminals, one edge of it marked if the block is driven. */
#ifndef CN_NETWORK_SKELETON_H
#define CN_NETWORK_SKELETON_H

#include "network/forest.h"

/* All scratch. */
typedef struct Skeleton {
  Graph graph;
  Winding *winding;
  Traits *traits;
  Tie *tie;           /* as many as the web has */
  LocalIndex *node;   /* the web's node behind each of its own */
  LocalIndex *origin; /* of each edge: the block that it stands for, or ~e for the web's edge e */
} Skeleton;

Skeleton cn_skeleton_build(Part *part, const Web *web, const Forest *forest);

#endif
