/* Finds the particles that overlap, in open space. */
#ifndef CN_GEOMETRY_SEARCH_SEARCH_H
#define CN_GEOMETRY_SEARCH_SEARCH_H

#include "geometry/search/cloud.h"
#include "parallel/graph.h"

typedef struct Pairs {
  LocalIndex count, room;
  Pair *pair;    /* scratch */
  int64_t tests; /* of boxes, by the search for shapes */
} Pairs;

/* Each overlapping pair once, and some that just miss. Raises at the limit on neighbours. */
Pairs cn_search(Part *part, const Cloud *cloud);

/* What cn_search does for a cloud of shapes. It leaves out the pairs of two copies. */
Pairs cn_search_shapes(Part *part, const Cloud *cloud);

/* Makes more room, when `visited` particles have been searched. */
void cn_pairs_grow(Part *part, Pairs *pairs, int64_t visited);

#endif
