/* Pairs of particles as one flat list, so that a loop over them ends only once. */
#ifndef CN_GEOMETRY_SEARCH_BRANCHES_H
#define CN_GEOMETRY_SEARCH_BRANCHES_H

#include "geometry/search/images.h"
#include "parallel/graph.h"

/* Each pair stands once, by rising first particle, with first <= second. The first is owned. If the
 * second is a ghost, its owner lists the pair too. */
typedef struct Branches {
  LocalIndex count;
  Pair *pair;
  Image *image; /* of the second */
  double *g;
} Branches;

/* A pair that comes soon, for the pairs before `end`: its second particle is worth asking for. */
CN_INLINE const Pair *cn_pairs_ahead(const Branches *branches, ptrdiff_t end) {
  return branches->pair + (cn_ahead((int)end, branches->count) - end);
}

/* Asks early for the pairs and conductances that follow those of branch k. */
CN_INLINE void cn_branches_stream(const Branches *branches, ptrdiff_t k) {
  cn_stream(&branches->pair[k]);
  cn_stream(&branches->g[k]);
}

/* Asks early for the values at the ends of the pairs that follow pair k. */
CN_INLINE void cn_branches_fetch(const Branches *branches, const Vec4 *values, ptrdiff_t k) {
  cn_stream(&branches->pair[k]);
  cn_stream(&values[branches->pair[k].first]);
  __builtin_prefetch(&values[branches->pair[cn_ahead((int)k, branches->count)].second]);
}

/* With a fourth lane that means nothing. On the other part it is the exact negative. */
CN_INLINE Vec4 cn_branch(const Branches *branches, const Vec4 *sphere, const Vec4 *shift,
                         ptrdiff_t k) {
  return (sphere[branches->pair[k].second] - sphere[branches->pair[k].first]) +
         shift[branches->image[k]];
}

/* How many of a pair's ends are among the `owned` particles. */
CN_INLINE int cn_owned_ends(Pair pair, LocalIndex owned) { return 1 + (pair.second < owned); }

#endif
