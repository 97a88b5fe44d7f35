/* Where walls and electrodes lie, and which nodes they hold or leave out. */
#ifndef CN_CIRCUIT_BOUNDARY_TERMINALS_H
#define CN_CIRCUIT_BOUNDARY_TERMINALS_H

#include "circuit/boundary/region.h"

/* Collective. The two planes in the axis coordinate, the lower first. An electrode's plane is at
 * the mean of its centres. */
void cn_terminals_place(Part *part, const CondnetOptions *options, const CondnetFrame *frame,
                        const Box *box, const Particles *particles, Region *region,
                        double planes[2]);

/* Under `boundary walls`, whether a node is left out. */
bool cn_is_behind_wall(const Box *box, const Region *region, Vec4 sphere);

/* Collective. Sets the roles and faces. In the region's own nodes, one of an electrode lies on its
 * plane, and so does one beyond a plane: the field then gives every held node its potential. */
void cn_terminals_mark(Part *part, const CondnetOptions *options, const Box *box,
                       const Circuit *circuit, Region *region);

#endif
