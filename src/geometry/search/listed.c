/* Contacts from the caller's own list of pairs. */
#include "geometry/search/search.h"
#include "geometry/shapes/shapes.h"

static bool touch_across(const Particles *particles, int dim, Pair pair, Vec4 branch) {
  const double reach = particles->sphere[pair.first][3] + particles->sphere[pair.second][3];
  Touch touch;
  return cn_dot3(branch, branch) <= reach * reach * (1 + 2e-9) &&
         (!particles->shape ||
          cn_shapes_touch(&particles->shape[pair.first], &particles->shape[pair.second], branch,
                          dim, 1e-9 * reach, &touch));
}

/* A host lists a pair once for each image that it touches, and these could not be told apart. */
static void refuse_second_images(Part *part, const Box *box, const Particles *particles,
                                 const Neighbors *neighbors) {
  double largest = 0;
  for (LocalIndex i = 0; i < particles->count + particles->ghost_count; i++) {
    largest = cn_max(largest, particles->sphere[i][3]);
  }
  const Branches *all = &neighbors->branches;
  for (int axis = 0; axis < 3; axis++) {
    const Vec4 edge = box->cell[axis];
    if (!box->periodic[axis] || cn_dot3(edge, edge) > 17 * largest * largest) {
      continue;
    }
    const Vec4 *shift = cn_image_shifts(part, LIFE_SCRATCH, &neighbors->images, box);
    for (LocalIndex k = 0; k < all->count; k++) {
      const Pair pair = all->pair[k];
      const Vec4 branch = cn_branch(all, particles->sphere, shift, k);
      const Vec4 next = cn_dot3(branch, edge) > 0 ? branch - edge : branch + edge;
      if (touch_across(particles, box->dim, pair, next)) {
        cn_raise(part, CONDNET_ERROR_DATA,
                 "particles %lld and %lld touch in two periodic images along %c, which a list of "
                 "ids cannot tell apart: use a larger box, or leave out `contacts`",
                 (long long)particles->id[pair.first], (long long)particles->id[pair.second],
                 "xyz"[axis]);
      }
    }
  }
}

/* Collective. A pair in tension has no Hertzian spot. Scratch. */
static const double *compressions(Part *part, const IdPairs *list, const double *force) {
  double *pressing = CN_TAKE(part, LIFE_SCRATCH, list->count, double);
  double sum = 0;
  for (ptrdiff_t k = 0; k < list->count; k++) {
    if (!force || !isfinite(force[k])) {
      cn_raise(part, CONDNET_ERROR_DATA, "the listed contact %lld %lld has no finite force",
               (long long)list->ids[2 * k], (long long)list->ids[2 * k + 1]);
    }
    pressing[k] = cn_max(force[k], 0);
    sum += force[k] < 0 ? -1e-9 : force[k] > 0;
  }
  if (cn_reduce_one(part, REDUCE_SUM, sum) < 0) {
    cn_raise(part, CONDNET_ERROR_DATA,
             "none of the listed forces is positive: `modulus` needs the normal force, counted as "
             "positive where it pushes the particles apart");
  }
  return pressing;
}

Neighbors cn_neighbors_listed(Part *part, const CondnetOptions *options, const Box *box,
                              Particles *particles, const CondnetFrame *frame, Listing *listing) {
  int64_t first = 0;
  IdPairs list = {.name = "listed contact",
                  .count = cn_share_of_rank(part, frame->pair_count, "listed contacts", &first),
                  .drops_unknown = frame->loose_lists,
                  .repeats = frame->loose_lists ? REPEAT_MERGED : REPEAT_REFUSED};
  if (list.count > 0) {
    if (!frame->pair_ids) {
      cn_raise(part, CONDNET_ERROR_USAGE, "the frame has pairs but not their ids");
    }
    list.ids = frame->pair_ids + 2 * first;
    list.g = frame->pair_conductance ? frame->pair_conductance + first : NULL;
  }
  enum { CONDUCTANCES, FORCES, COLUMNS };
  double has[COLUMNS] = {list.g != NULL,
                         list.count > 0 && frame->pair_force && options->real_modulus > 0};
  cn_reduce(part, REDUCE_MAX, has, COLUMNS);
  if (has[CONDUCTANCES] > 0 && (options->real_modulus > 0 || options->films.count > 0)) {
    cn_raise(part, CONDNET_ERROR_USAGE,
             "%s acts on a law's spots, and the list of contacts gives their conductances: leave "
             "out the one or the other",
             options->films.count > 0 ? "film" : "modulus");
  }
  if (has[FORCES] > 0) { /* they travel in the place of the conductances */
    list.g = compressions(part, &list, frame->pair_force ? frame->pair_force + first : NULL);
  }
  cn_listing_update(part, listing, &list, particles, NULL);
  Neighbors neighbors = {.listed = true};
  neighbors.branches = cn_listing_branches(part, listing, box, particles, &neighbors.images);
  if (has[FORCES] > 0) {
    neighbors.force = neighbors.branches.g;
  } else if (has[CONDUCTANCES] == 0) {
    cn_give(part, neighbors.branches.g);
  }
  neighbors.branches.g = has[CONDUCTANCES] > 0 ? neighbors.branches.g : NULL;
  if (frame->loose_lists) {
    refuse_second_images(part, box, particles, &neighbors);
  }
  return neighbors;
}
