/* Finds the spheres that overlap, in open space. */
#ifndef CN_CONTACTS_SEARCH_H
#define CN_CONTACTS_SEARCH_H

#include "contacts/cloud.h"
#include "parallel/graph.h"

typedef struct Pairs {
  LocalIndex count, room;
  Pair *pair; /* scratch */
} Pairs;

/* Each overlapping pair once, and some that just miss. Raises at the limit on neighbours. */
Pairs cn_search(Part *part, const Cloud *cloud);

#endif
