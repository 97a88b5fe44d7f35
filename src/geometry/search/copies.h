/* Copies of the particles, of other parts or in periodic images, that may reach this part's. */
#ifndef CN_GEOMETRY_SEARCH_COPIES_H
#define CN_GEOMETRY_SEARCH_COPIES_H

#include "geometry/search/cloud.h"

/* Collective. Adds them to a cloud of owned particles, and returns the images that they are in. */
Images cn_copies_fetch(Part *part, const Box *box, Cloud *cloud);

#endif
