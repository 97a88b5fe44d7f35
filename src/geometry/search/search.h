/* Which particles may touch: the search, lists of pairs, and the neighbour list. */
#ifndef CN_GEOMETRY_SEARCH_SEARCH_H
#define CN_GEOMETRY_SEARCH_SEARCH_H

#include "geometry/particles/particles.h"
#include "geometry/shapes/shapes.h"
#include "parallel/graph.h"

/* ---- Images ----
 * The periodic images that a contact can lead to, numbered. */

typedef uint16_t Image;

/* Up to reach[k] periods either way. */
typedef struct Images {
  int reach[3];
  int count;
} Images;

/* Raises if there would be more than 65535. */
Images cn_images_within(Part *part, const double reach[3]);

static inline Image cn_image_home(const Images *images) { return (Image)(images->count / 2); }

static inline Image cn_image_opposite(const Images *images, Image image) {
  return (Image)(images->count - 1 - image);
}

static inline Image cn_image_of(const Images *images, const int periods[3]) {
  const int row = 2 * images->reach[0] + 1;
  const int layer = row * (2 * images->reach[1] + 1);
  return (Image)(images->count / 2 + periods[0] + periods[1] * row + periods[2] * layer);
}

Vec4 cn_image_periods(const Images *images, int image);

/* The displacement to each image. */
Vec4 *cn_image_shifts(Part *part, Lifetime lifetime, const Images *images, const Box *box);

/* ---- Branches ----
 * Pairs of particles as one flat list, so that a loop over them ends only once. */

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

/* ---- Cloud ----
 * The spheres among which a part searches, each with its reach as radius. */

/* A particle of another part, or in a periodic image. */
typedef struct Copy {
  Vec4 sphere; /* shifted to its image */
  int owner;
  LocalIndex index;
  Image image;
} Copy;

/* The owned particles, and then the copies. */
typedef struct Cloud {
  int dim;
  LocalIndex owned, count;
  const Vec4 *sphere;
  Vec4 factor, addend; /* turn an owned particle's radius into its reach */
  Copy *copy;          /* by rising owner and index; scratch */
  const Shape *shape;  /* in each owned sphere; NULL on all parts if there are only spheres */
  Shape *copy_shape;   /* scratch */
  bool is_one_way;     /* it is enough if two owned particles meet across a face in one way */
  const bool *is_wide; /* then, of each run of owned particles: it has a very large one; scratch */
} Cloud;

CN_INLINE Vec4 cn_cloud_sphere(const Cloud *cloud, LocalIndex i) {
  cn_fetch(cloud->sphere, (ptrdiff_t)i * (ptrdiff_t)sizeof(Vec4) + 2048);
  return i < cloud->owned ? cloud->sphere[i] * cloud->factor + cloud->addend
                          : cloud->copy[i - cloud->owned].sphere;
}

CN_INLINE const Shape *cn_cloud_shape(const Cloud *cloud, LocalIndex i) {
  return i < cloud->owned ? &cloud->shape[i] : &cloud->copy_shape[i - cloud->owned];
}

/* ---- Copies ----
 * Copies of the particles, of other parts or in periodic images, that may reach this part's. */

/* Collective. Adds them to a cloud of owned particles, and returns the images that they are in. */
Images cn_copies_fetch(Part *part, const Box *box, Cloud *cloud);

/* Particles are tested in runs of so many first, which spares most of them a test of their own. */
enum { CN_RUN = 16 };

/* In a cloud that is one way, whether owned particle i is sure to meet this copy of an owned one.
 * If not, the other meets a copy of i. The very large are copied, and not all that they touch. */
CN_INLINE bool cn_copy_is_sure(const Cloud *cloud, LocalIndex i, const Copy *copy, Image home) {
  const bool is_wide = cloud->is_wide[copy->index / CN_RUN];
  return is_wide == cloud->is_wide[i / CN_RUN] ? copy->image > home : is_wide;
}

/* ---- Search ----
 * Finds the particles that overlap, in open space. */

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

/* ---- Listing ----
 * Pairs of ids from the caller, as branches between nearest images. */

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

/* ---- Neighbors ----
 * The pairs that may touch, kept from frame to frame. Both ways to get them are collective, and
 * give the particles their ghosts. */

typedef struct Neighbors {
  Branches branches; /* g is NULL unless the caller gave it */
  Images images;
  const double *force; /* of each branch, under `modulus`; NULL unless the caller gave it */
  bool listed;         /* by the caller: they all touch */
} Neighbors;

/* The pairs that overlap when each sphere, grown by gap / 2, is 1 + skin times its size. They
 * include every contact while the drift stays below the skin. */
Neighbors cn_neighbors_search(Part *part, const Box *box, Particles *particles, double gap,
                              double skin);

/* The frame's own pairs, for this frame only. Raises for an unknown id or a repeated pair, unless
 * its lists are loose, and for a bad conductance. */
Neighbors cn_neighbors_listed(Part *part, const CondnetOptions *options, const Box *box,
                              Particles *particles, const CondnetFrame *frame, Listing *listing);

/* In radii: no rounding in a file moves the centres of twins further apart. */
#define CN_TWIN_DISTANCE 1e-3

typedef struct Change {
  Pair pair;
  bool is_new; /* else it has ceased to touch */
} Change;

/* How a list of branches differs from that of the frame before. */
typedef struct Changes {
  int64_t frame; /* counted from 1 in each layout; 0 if the changes are unknown */
  LocalIndex count;
  const Change *change; /* in the order of the branches */
  double common_g;      /* that all branches have by their law; NaN if there is none */
} Changes;

/* Whether they lead from the list that had the number `frame`. */
CN_INLINE bool cn_changes_follow(const Changes *changes, int64_t frame) {
  return frame > 0 && changes->frame == frame + 1;
}

/* The pairs that touch in one frame. A model gives them their conductances. */
typedef struct Contacts {
  Branches branches;
  Images images;
  Vec4 *shift; /* to each image */
  Changes changes;
  bool all_conduct;
  bool are_apart;        /* it is known that no two centres are within CN_TWIN_DISTANCE */
  const Touch *touch;    /* of each; NULL if all particles are spheres */
  const double *force;   /* of each, under `modulus`; NULL unless the list gives them */
  const float *in_fluid; /* the share of each g that crosses a fluid; NULL if there is none */
} Contacts;

#endif
