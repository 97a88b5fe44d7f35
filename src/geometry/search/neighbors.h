/* The pairs that may touch, kept from frame to frame. Both ways to get them are collective, and
 * give the particles their ghosts. */
#ifndef CN_GEOMETRY_SEARCH_NEIGHBORS_H
#define CN_GEOMETRY_SEARCH_NEIGHBORS_H

#include "geometry/search/listing.h"

typedef struct Neighbors {
  Branches branches; /* g is NULL unless the caller gave it */
  Images images;
  bool listed; /* by the caller: they all touch */
} Neighbors;

/* The pairs that overlap when each sphere, grown by gap / 2, is 1 + skin times its size. They
 * include every contact while the drift stays below the skin. */
Neighbors cn_neighbors_search(Part *part, const Box *box, Particles *particles, double gap,
                              double skin);

/* The frame's own pairs, for this frame only. Raises for an unknown id or a repeated pair, unless
 * its lists are loose, and for a bad conductance. */
Neighbors cn_neighbors_listed(Part *part, const Box *box, Particles *particles,
                              const CondnetFrame *frame, Listing *listing);

#endif
