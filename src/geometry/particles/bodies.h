/* The bodies that a part owns. All the particles of a body have one owner, and stand together. */
#ifndef CN_GEOMETRY_PARTICLES_BODIES_H
#define CN_GEOMETRY_PARTICLES_BODIES_H

#include "parallel/part.h"
#include "geometry/particles/attributes.h"

/* Lasts as long as the layout. */
typedef struct Bodies {
  LocalIndex count;
  LocalIndex *start; /* body b has the particles from start[b] to start[b + 1] - 1 */
  BodyKey *key;
  int64_t *id; /* the smallest of its particles' */
} Bodies;

/* Changes `order`, which lists the members, so that each body follows its first particle. */
void cn_bodies_gather(Part *part, const BodyMember *member, LocalIndex count, LocalIndex *order);

/* Of particles that have been gathered. */
Bodies cn_bodies_find(Part *part, const BodyMember *member, const int64_t *id, LocalIndex count);

/* Collective. Whether every particle is still in its body. */
bool cn_bodies_last(Part *part, const Bodies *bodies, const BodyMember *member);

#endif
