/* Finds the spheres that overlap, in open space. */
#ifndef CN_CONTACTS_SEARCH_H
#define CN_CONTACTS_SEARCH_H

#include "base/vec4.h"
#include "parallel/graph.h"

typedef struct Pairs {
  LocalIndex count, room;
  Pair *pair; /* scratch */
} Pairs;

/* Each overlapping pair once. Raises at the limit on neighbours. */
Pairs cn_search(Part *part, int dim, const Vec4 *spheres, LocalIndex count);

#endif
