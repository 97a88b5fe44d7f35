#include "contacts/neighbors.h"

#include "contacts/copies.h"
#include "contacts/search.h"

/* The owned spheres and then the copies, each with its reach as radius. */
static Vec4 *gather_spheres(Part *part, const Box *box, const Particles *particles, double gap,
                            double skin, Copies *copies) {
  const LocalIndex count = particles->count;
  const LocalIndex room = cn_local_count(part, (int64_t)count + count / 4, "particles");
  Vec4 *spheres = CN_TAKE(part, LIFE_SCRATCH, room, Vec4);
  for (LocalIndex i = 0; i < count; i++) {
    spheres[i] = particles->sphere[i];
    spheres[i][3] = (particles->sphere[i][3] + gap / 2) * (1 + skin);
  }
  *copies = cn_copies_fetch(part, box, spheres, count);
  const LocalIndex total = cn_local_count(part, (int64_t)count + copies->count, "particles");
  if (total > room) {
    spheres = cn_resize(part, spheres, (size_t)count, (size_t)total, sizeof *spheres);
  }
  for (LocalIndex k = 0; k < copies->count; k++) {
    spheres[count + k] = copies->copy[k].sphere;
  }
  return spheres;
}

/* Puts the lower of each pair first. Drops the pairs of two copies, and one of the two ways in
 * which a pair of owned particles is found across a periodic face. Counts the pairs of each first
 * particle, and marks the copies in use. */
static void tally_pairs(const Part *part, Pairs *pairs, LocalIndex owned, const Copies *copies,
                        LocalIndex *counts, bool *in_use) {
  LocalIndex kept = 0;
  for (LocalIndex k = 0; k < pairs->count; k++) {
    const Pair found = pairs->pair[k];
    const LocalIndex lower = found.first < found.second ? found.first : found.second;
    const Pair pair = {lower, found.first ^ found.second ^ lower};
    if (pair.second >= owned) {
      const Copy *copy = &copies->copy[pair.second - owned];
      const bool mirror = copy->index == pair.first ? copy->image < cn_image_home(&copies->images)
                                                    : copy->index < pair.first;
      if (pair.first >= owned || (copy->owner == part->index && mirror)) {
        continue;
      }
      in_use[pair.second - owned] = true;
    }
    pairs->pair[kept++] = pair;
    counts[pair.first]++;
  }
  pairs->count = kept;
}

/* Makes one ghost of each foreign particle in use, and sets each copy's index to its node. */
static void name_copies(Part *part, Particles *particles, Copies *copies, const bool *in_use) {
  int *owner = CN_TAKE(part, LIFE_SCRATCH, copies->count, int);
  LocalIndex *index = CN_TAKE(part, LIFE_SCRATCH, copies->count, LocalIndex);
  LocalIndex ghosts = 0;
  for (LocalIndex k = 0; k < copies->count; k++) {
    Copy *copy = &copies->copy[k];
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
  Copies copies;
  Vec4 *spheres = gather_spheres(part, box, particles, gap, skin, &copies);
  Pairs pairs = cn_search(part, box->dim, spheres, owned + copies.count);
  cn_give(part, spheres);

  LocalIndex *place = CN_ZEROED(part, LIFE_SCRATCH, owned + 1, LocalIndex);
  bool *in_use = CN_ZEROED(part, LIFE_SCRATCH, copies.count, bool);
  tally_pairs(part, &pairs, owned, &copies, place + 1, in_use);
  name_copies(part, particles, &copies, in_use);
  for (LocalIndex i = 0; i < owned; i++) {
    place[i + 1] += place[i];
  }

  Bonds bonds = {.count = pairs.count, .pair = CN_TAKE(part, LIFE_LAYOUT, pairs.count, Pair)};
  bonds.image = CN_TAKE(part, LIFE_LAYOUT, pairs.count, Image);
  const Image home = cn_image_home(&copies.images);
  for (const Pair *pair = pairs.pair; pair < pairs.pair + pairs.count; pair++) {
    const LocalIndex k = place[pair->first]++;
    const Copy *copy = pair->second < owned ? NULL : &copies.copy[pair->second - owned];
    bonds.pair[k] = (Pair){pair->first, copy ? copy->index : pair->second};
    bonds.image[k] = copy ? copy->image : home;
  }
  return (Neighbors){bonds, copies.images, false};
}
