/* Pairs of ids from the caller, as branches between nearest images. */
#ifndef CN_GEOMETRY_SEARCH_LISTING_H
#define CN_GEOMETRY_SEARCH_LISTING_H

#include "geometry/search/branches.h"
#include "geometry/particles/ghosts.h"

typedef enum RepeatRule { REPEAT_REFUSED, REPEAT_MERGED, REPEAT_PARALLEL } RepeatRule;

/* This part's share of the caller's list. */
typedef struct IdPairs {
  const char *name; /* of one, for messages */
  LocalIndex count;
  const int64_t *ids; /* two a pair */
  const double *g;    /* may be NULL */
  bool drops_unknown; /* a pair with an id that no particle has is no error */
  RepeatRule repeats;
} IdPairs;

/* A pair at the owner of its near end, which is the lower if it has both. A pair across a border
 * stands on both sides. */
typedef struct ListedPair {
  LocalIndex near, far; /* ~k for the particle foreign[k] of another part */
  double g;
} ListedPair;

/* It lasts while the layout and the list stay the same. Starts as zeros in each layout. */
typedef struct Listing {
  IdPairs list; /* a copy, from the second frame on */
  bool has_copy;
  LocalIndex count;
  ListedPair *pair;     /* by rising near end */
  GlobalIndex *foreign; /* keys, since ghosts are renumbered as more come */
} Listing;

/* Collective. Brings the listing up to the list, and adds the ghosts that it needs. `other`, which
 * may be NULL, are branches whose ghosts are then renumbered. Raises for a bad pair. */
void cn_listing_update(Part *part, Listing *listing, const IdPairs *list, Particles *particles,
                       Branches *other);

CN_INLINE LocalIndex cn_listing_far(const Listing *listing, const Particles *particles,
                                    LocalIndex far) {
  return far >= 0 ? far : cn_ghosts_search(particles, listing->foreign[~far]);
}

/* The branches of this frame. A pair that meets across the face of an opened axis has none. */
Branches cn_listing_branches(Part *part, const Listing *listing, const Box *box,
                             const Particles *particles, Images *images);

#endif
