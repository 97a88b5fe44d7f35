/* Which part owns each particle. */
#ifndef CN_PARTICLES_PARTITION_H
#define CN_PARTICLES_PARTITION_H

#include "particles/box.h"

/* Collective. Recursive bisection of a sample gives compact regions of about equal counts, and
 * parts 2k and 2k + 1 are neighbours, as are such pairs of pairs, and so on. Scratch. */
int *cn_partition(Part *part, const Box *box, LocalIndex count, const Vec4 *sphere);

#endif
