#include "base/sort.h"
#include "geometry/search/search.h"

/* Puts the lower of each pair first. Drops the pairs of two copies, and one of the two ways in
 * which a pair of owned particles is found across a periodic face. Counts the pairs of each first
 * particle, and marks the copies in use. */
static void tally_pairs(const Part *part, Pairs *pairs, const Cloud *cloud, Image home,
                        LocalIndex *counts, bool *in_use) {
  const LocalIndex owned = cloud->owned;
  LocalIndex kept = 0;
  for (LocalIndex k = 0, count = pairs->count; k < count; k++) {
    cn_stream(&pairs->pair[k]);
    const Pair found = pairs->pair[k];
    const LocalIndex lower = found.first < found.second ? found.first : found.second;
    const Pair pair = {lower, found.first ^ found.second ^ lower};
    LocalIndex first = pair.first;
    if (pair.second >= owned) {
      const Copy *copy = &cloud->copy[pair.second - owned];
      const bool is_own = copy->owner == part->index;
      if (pair.first >= owned || (is_own && !cn_copy_is_sure(cloud, pair.first, copy, home))) {
        continue;
      }
      first = is_own && copy->index < first ? copy->index : first;
      in_use[pair.second - owned] = true;
    }
    pairs->pair[kept++] = pair;
    counts[first]++;
  }
  pairs->count = kept;
}

/* Makes one ghost of each foreign particle in use, and sets each copy's index to its node. */
static void name_copies(Part *part, Particles *particles, const Cloud *cloud, const bool *in_use) {
  const LocalIndex copies = cloud->count - cloud->owned;
  int *owner = CN_TAKE(part, LIFE_SCRATCH, copies, int);
  LocalIndex *index = CN_TAKE(part, LIFE_SCRATCH, copies, LocalIndex);
  LocalIndex ghosts = 0;
  for (LocalIndex k = 0; k < copies; k++) {
    Copy *copy = &cloud->copy[k];
    if (in_use[k] && copy->owner != part->index) {
      if (ghosts == 0 || owner[ghosts - 1] != copy->owner || index[ghosts - 1] != copy->index) {
        owner[ghosts] = copy->owner;
        index[ghosts++] = copy->index;
      }
      copy->index = particles->count + ghosts - 1;
    }
  }
  cn_particles_add_ghosts(part, particles, ghosts, owner, index);
}

Neighbors cn_neighbors_search(Part *part, const Box *box, Particles *particles, double gap,
                              double skin) {
  const LocalIndex owned = particles->count;
  Cloud cloud = {.dim = box->dim, .owned = owned, .count = owned, .sphere = particles->sphere};
  particles->home_gap = gap;
  cloud.is_one_way = true;
  cloud.shape = particles->shape;
  cloud.factor = (Vec4){1, 1, 1, 1 + skin};
  cloud.addend = (Vec4){0, 0, 0, (1 + skin) * gap / 2};
  const Images images = cn_copies_fetch(part, box, &cloud);
  const Image home = cn_image_home(&images);
  Pairs pairs = cn_search(part, &cloud);

  LocalIndex *place = CN_ZEROED(part, LIFE_SCRATCH, owned + 1, LocalIndex);
  bool *in_use = CN_ZEROED(part, LIFE_SCRATCH, cloud.count - owned, bool);
  tally_pairs(part, &pairs, &cloud, home, place + 1, in_use);
  name_copies(part, particles, &cloud, in_use);
  cn_prefix_sum(place, owned);

  Branches branches = {.count = pairs.count, .pair = CN_TAKE(part, LIFE_LAYOUT, pairs.count, Pair)};
  branches.image = CN_TAKE(part, LIFE_LAYOUT, pairs.count, Image);
  for (LocalIndex k = 0; k < pairs.count; k++) {
    branches.image[k] = home;
  }
  for (LocalIndex k = 0; k < pairs.count; k++) {
    cn_stream(&pairs.pair[k]);
    Pair ends = pairs.pair[k];
    if (ends.second >= owned) {
      const Copy *copy = &cloud.copy[ends.second - owned];
      const bool is_turned = copy->index < ends.first;
      ends = is_turned ? (Pair){copy->index, ends.first} : (Pair){ends.first, copy->index};
      branches.image[place[ends.first]] =
          is_turned ? cn_image_opposite(&images, copy->image) : copy->image;
    }
    branches.pair[place[ends.first]++] = ends;
  }
  return (Neighbors){.branches = branches, .images = images};
}
