/* The contacts of one frame, with their conductances. */
#ifndef CN_CONTACTS_CONTACTS_H
#define CN_CONTACTS_CONTACTS_H

#include "contacts/neighbors.h"

typedef struct Contacts {
  Graph graph; /* a particle that touches its own image has two edges to itself */
  Image *image;
  double *g;
  Images images;
  Vec4 *shift; /* to each image */
  bool all_conduct;
} Contacts;

Contacts cn_contacts_find(Part *part, const CondnetOptions *options, const Box *box,
                          const Particles *particles, const Neighbors *neighbors);

/* The branch vector of edge e of particle i, with a fourth lane that means nothing. From the other
 * end it is the exact negative. */
CN_INLINE Vec4 cn_branch(const Contacts *contacts, const Vec4 *sphere, LocalIndex i, LocalIndex e) {
  return (sphere[contacts->graph.to[e]] - sphere[i]) + contacts->shift[contacts->image[e]];
}

/* Collective. Suggests a gap if many neighbours only just fail to touch. */
void cn_contacts_warn_of_near_misses(Part *part, const Particles *particles,
                                     const Neighbors *neighbors, const Contacts *contacts);

#endif
