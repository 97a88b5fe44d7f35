/* The fabric A, the counts and Kaff: what a circuit tells without being solved. */
#ifndef CN_ANALYSES_FABRIC_FABRIC_H
#define CN_ANALYSES_FABRIC_FABRIC_H

#include "analyses/fabric/moments.h"

typedef struct Fabric {
  Moments moments; /* Kaff is the circuit's, and the rest is of the particles and their contacts */
  bool is_dense;   /* most of the circuit's nodes in the window are backbone */
} Fabric;

/* Collective. The region and the backbone are of the circuit's nodes, and `sample` is the region of
 * cn_circuit_touching. */
Fabric cn_fabric_measure(Part *part, int dim, const Circuit *circuit, const Region *region,
                         const Region *sample, const bool *backbone);

#endif
