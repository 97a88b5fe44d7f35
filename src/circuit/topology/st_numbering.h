/* A proof that most of a part's nodes are in one block, which lasts from frame to frame.
 *
 * In an st-numbering (Lempel, Even and Cederbaum) s and t are neighbours, every node but s has a
 * neighbour with a lower number, and every node but t one with a higher. So each lies on a cycle
 * through the branch s-t. Only plain branches count: those between owned nodes that cross no periodic
 * face. The numbers are checked against every frame, so their history cannot change a result. */
#ifndef CN_CIRCUIT_TOPOLOGY_ST_NUMBERING_H
#define CN_CIRCUIT_TOPOLOGY_ST_NUMBERING_H

#include "circuit/topology/network.h"

/* Starts as zeros. The numbers last as LIFE_LAYOUT does: set them to NULL in a new layout. */
typedef struct StNumbering {
  uint32_t *number; /* of each node and ghost; 0 outside the block */
  LocalIndex length;
  LocalIndex s, t;
  LocalIndex members, first_members; /* now, and when the block was searched for */
  int rest, searches; /* frames until the next search, after vain ones; and those so far */
  int credit;         /* what repairs have saved of late, less what failed ones have cost */
} StNumbering;

/* Repairs the numbers, or searches for a block anew. False if there is no large one. The network
 * must have its incidence lists. */
bool cn_st_numbering_update(Part *part, StNumbering *numbering, const Images *images,
                            Network *network);

#endif
