/* A small network with the clusters, windings and blocks of a large one. A known block becomes a
 * ring through those of its nodes that anything else touches, and one node for all the others. */
#ifndef CN_CIRCUIT_TOPOLOGY_CONTRACTION_H
#define CN_CIRCUIT_TOPOLOGY_CONTRACTION_H

#include "circuit/topology/st_numbering.h"

typedef struct Contraction {
  Network network; /* only its rows and boundary branches */
  int64_t *id;
  uint8_t *role;
  LocalIndex *node; /* that stands for each node of the large network */
} Contraction;

Contraction cn_contract(Part *part, const Network *network, const Images *images,
                        const StNumbering *block, const int64_t *id, const uint8_t *role);

#endif
