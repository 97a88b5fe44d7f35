/* Paths to ground for the error bound. A flood spreads from the grounded nodes, strongest wires
 * first; each node then drains, in proportion to g, into all its neighbours that were reached
 * before it. Draining many ways lets nearby charges of opposite sign cancel soon.
 *
 * A node that is far better connected to another part than to anything reached so far starts a
 * basin of its own, which drains into that node. Basin 0 is the ground's. */
#ifndef CN_POTENTIALS_FLOOD_H
#define CN_POTENTIALS_FLOOD_H

#include "potentials/sweep.h"
#include "potentials/system.h"

typedef struct Flood {
  Sweep drain;
  LocalIndex basin_count;
  LocalIndex *basin; /* of each node; 0 for a fixed one */
  LocalIndex *order; /* the free nodes, as they were reached; scratch */
} Flood;

Flood cn_flood(Part *part, const System *system);

#endif
