/* Which part owns each particle. */
#ifndef CN_GEOMETRY_PARTICLES_PARTITION_H
#define CN_GEOMETRY_PARTICLES_PARTITION_H

#include "geometry/particles/box.h"

/* The points with normal . x > offset are beyond it. */
typedef struct Plane {
  Vec4 normal;
  double offset;
} Plane;

/* Collective. Recursive bisection of a sample gives compact regions of about equal counts, and
 * parts 2k and 2k + 1 are neighbours, as are such pairs of pairs, and so on. Scratch.
 *
 * Sets `halving` to a plane that halves this part's region so that most of its far half's border
 * faces the near halves of other parts. With one part nothing is beyond it. */
int *cn_partition(Part *part, const Box *box, LocalIndex count, const Vec4 *sphere, Plane *halving);

#endif
