/* Listed pairs as branches to their nearest images. */
#include "geometry/search/search.h"

/* Two particles are at most two periods apart, and the nearest image in a tilted cell one more. */
enum { MOST_PERIODS = 3 };

/* No other image is nearer than one within this distance: half the cell's least height. */
static double sure_distance(const Box *box) {
  double height = INFINITY;
  for (int k = 0; k < 3; k++) {
    height =
        box->periodic[k] ? cn_min(height, (box->hi[k] - box->lo[k]) / box->stretch[k]) : height;
  }
  return height / 2;
}

/* Rounding finds the nearest image unless the cell is tilted; then one of its neighbours may be. */
CN_KERNEL Image nearest_image(const Box *box, const Images *images, const Vec4 *given,
                              double sure) {
  const Vec4 offset = *given;
  const Vec4 rounded = -cn_box_periods(box, offset);
  const Vec4 first = offset + cn_box_shift(box, rounded);
  const bool in_doubt = box->skewed && cn_dot3(first, first) >= sure * sure;
  Vec4 best = rounded;
  double least = INFINITY;
  for (int k = 0; k < 27 && in_doubt; k++) {
    const int step[3] = {k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1};
    const Vec4 periods = rounded + (Vec4){step[0] * box->periodic[0], step[1] * box->periodic[1],
                                          step[2] * box->periodic[2], 0};
    const Vec4 branch = offset + cn_box_shift(box, periods);
    if (cn_dot3(branch, branch) < least) {
      least = cn_dot3(branch, branch);
      best = periods;
    }
  }
  return cn_image_of(images, (int[3]){(int)best[0], (int)best[1], (int)best[2]});
}

CN_INLINE bool crosses_opened_face(const Box *box, Vec4 offset) {
  bool crosses = false;
  for (int k = 0; k < 3; k++) {
    crosses |= box->opened[k] && fabs(cn_dot3(box->to_cell[k], offset)) > 0.5;
  }
  return crosses;
}

CN_KERNEL void join_pairs(const Listing *shared, const Box *box, const Particles *particles,
                          const Images *images, Branches *joined) {
  const Listing listing = *shared;
  const Vec4 *sphere = particles->sphere;
  const double sure = sure_distance(box);
  const bool opened = box->opened[0] || box->opened[1] || box->opened[2];
  const Image home = cn_image_home(images);
  Branches branches = *joined;
  for (LocalIndex k = 0; k < listing.count; k++) {
    const ListedPair listed = listing.pair[k];
    cn_stream(&listing.pair[k]);
    cn_stream(&sphere[listed.near]);
    cn_fetch(sphere, listing.pair[cn_ahead(k, listing.count)].far * (ptrdiff_t)sizeof *sphere);
    const Pair pair = {listed.near, cn_listing_far(&listing, particles, listed.far)};
    const Vec4 offset = sphere[pair.second] - sphere[pair.first];
    Image image = home;
    if (opened && crosses_opened_face(box, offset)) {
      continue;
    }
    if (cn_dot3(offset, offset) >= sure * sure) {
      /* Both ends ask from the same side, so they agree even where two images tie. */
      const bool forward = particles->id[pair.first] < particles->id[pair.second];
      const Vec4 asked = forward ? offset : -offset;
      image = nearest_image(box, images, &asked, sure);
      image = forward ? image : cn_image_opposite(images, image);
    }
    branches.pair[branches.count] = pair;
    branches.image[branches.count] = image;
    branches.g[branches.count++] = listed.g;
  }
  joined->count = branches.count;
}

Branches cn_listing_branches(Part *part, const Listing *listing, const Box *box,
                             const Particles *particles, Images *images) {
  double reach[3];
  for (int k = 0; k < 3; k++) {
    reach[k] = MOST_PERIODS * box->periodic[k];
  }
  *images = cn_images_within(part, reach);
  Branches branches = {.pair = CN_TAKE(part, LIFE_FRAME, listing->count, Pair)};
  branches.image = CN_TAKE(part, LIFE_FRAME, listing->count, Image);
  branches.g = CN_TAKE(part, LIFE_FRAME, listing->count, double);
  join_pairs(listing, box, particles, images, &branches);
  return branches;
}
