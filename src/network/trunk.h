/* The part of the network that is solved for K. Dead ends and idle clusters carry no current, so
 * where they are most of it they are pruned. */
#ifndef CN_NETWORK_TRUNK_H
#define CN_NETWORK_TRUNK_H

#include "network/topology.h"

typedef struct Trunk {
  Network network;
  Route halo;
  const LocalIndex *particle; /* behind each node; NULL if nothing is pruned */
} Trunk;

/* Collective. Call it before the topology's scratch is released. */
Trunk cn_trunk_prune(Part *part, const Particles *particles, const Images *images,
                     const Network *network, const Topology *topology);

CN_INLINE LocalIndex cn_trunk_particle(const Trunk *trunk, LocalIndex node) {
  return trunk->particle ? trunk->particle[node] : node;
}

#endif
