/* The pairs that may touch, kept from frame to frame. Both ways to get them are collective, and
 * give the particles their ghosts. */
#ifndef CN_CONTACTS_NEIGHBORS_H
#define CN_CONTACTS_NEIGHBORS_H

#include "contacts/images.h"
#include "parallel/graph.h"
#include "particles/particles.h"

typedef struct Neighbors {
  Graph graph;
  Image *image; /* of the far end of each edge */
  Images images;
  bool listed;   /* by the caller: they all touch */
  double *given; /* their conductances, or NULL */
} Neighbors;

/* The pairs that overlap when each sphere, grown by gap / 2, is 1 + skin times its size. They
 * include every contact while the drift stays below the skin. */
Neighbors cn_neighbors_search(Part *part, const Box *box, Particles *particles, double gap,
                              double skin);

/* The frame's own pairs. Raises for an unknown id, a repeated pair or a bad conductance. */
Neighbors cn_neighbors_listed(Part *part, const Box *box, Particles *particles,
                              const CondnetFrame *frame);

/* For both: cn_graph_open_rows on the particles and their ghosts, with room for the images. */
void cn_neighbors_open_rows(Part *part, Neighbors *neighbors, const Particles *particles);

#endif
