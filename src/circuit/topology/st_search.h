/* Tarjan's st-numbering of one block, by a depth-first search. */
#ifndef CN_CIRCUIT_TOPOLOGY_ST_SEARCH_H
#define CN_CIRCUIT_TOPOLOGY_ST_SEARCH_H

#include "circuit/topology/st_numbering.h"

/* Chooses s and t where the network is dense, and numbers their block with wide gaps. Sets the
 * count of members, which may be 0. The network must have its rows, and the numbers be zeros. */
void cn_st_search(Part *part, const Network *network, Image home, StNumbering *numbering);

#endif
