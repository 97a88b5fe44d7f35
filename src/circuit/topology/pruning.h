/* The part of the network that is solved for K. Dead ends and idle clusters carry no current, so
 * where they are most of it they are pruned. */
#ifndef CN_CIRCUIT_TOPOLOGY_PRUNING_H
#define CN_CIRCUIT_TOPOLOGY_PRUNING_H

#include "circuit/topology/topology.h"

typedef struct Subnetwork {
  Network network;
  Route halo;
  const LocalIndex *particle; /* behind each node; NULL if nothing is pruned */
} Subnetwork;

/* Collective. Call it before the topology's scratch is released. */
Subnetwork cn_prune(Part *part, const Particles *particles, const Images *images,
                    const Network *network, const Topology *topology);

/* For a second solve: the first has used up the rows and the incidence lists. */
Subnetwork cn_subnetwork_anew(Part *part, const Subnetwork *solved);

CN_INLINE LocalIndex cn_subnetwork_node(const Subnetwork *subnetwork, LocalIndex node) {
  return subnetwork->particle ? subnetwork->particle[node] : node;
}

#endif
