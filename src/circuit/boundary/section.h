/* The cross-section between two terminals, where the bed does not cover that of its box. */
#ifndef CN_CIRCUIT_BOUNDARY_SECTION_H
#define CN_CIRCUIT_BOUNDARY_SECTION_H

#include "geometry/scene.h"

/* Collective. If the bed covers plainly less than the box, it refuses the start of a series between
 * plates or walls. Otherwise it gives the region the bed's own volume, and returns true. */
bool cn_section_fit(Part *part, const Scene *scene, bool is_start, Region *region);

#endif
