/* The contacts of one frame, with their conductances. */
#ifndef CN_MODELS_CONTACTS_CONTACTS_H
#define CN_MODELS_CONTACTS_CONTACTS_H

#include "geometry/search/neighbors.h"
#include "geometry/shapes/touch.h"

typedef struct Contacts {
  Branches branches;
  Images images;
  Vec4 *shift; /* to each image */
  bool all_conduct;
  const Touch *touch; /* of each; NULL if all particles are spheres */
} Contacts;

Contacts cn_contacts_find(Part *part, const CondnetOptions *options, const Box *box,
                          const Particles *particles, const Neighbors *neighbors);

/* Collective. No contact has a larger factor by `material` or `pair`. */
double cn_largest_scale(Part *part, const CondnetOptions *options, const Particles *particles);

#endif
