#include "contacts/neighbors.h"

#include "contacts/copies.h"
#include "contacts/search.h"

void cn_neighbors_open_rows(Part *part, Neighbors *neighbors, const Particles *particles) {
  Graph *graph = &neighbors->graph;
  graph->count = particles->count;
  graph->ghost_count = particles->ghost_count;
  graph->key = particles->key;
  neighbors->image =
      CN_TAKE(part, LIFE_LAYOUT, cn_graph_open_rows(part, LIFE_LAYOUT, graph), Image);
}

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

/* Drops the pairs of two copies and puts an owned particle first. Counts the rows' lengths, and
 * marks the copies in use. A pair with a copy is an edge one way; its mirror is found apart. */
static void tally_pairs(Pairs *pairs, LocalIndex owned, LocalIndex *length, bool *in_use) {
  LocalIndex kept = 0;
  for (LocalIndex k = 0; k < pairs->count; k++) {
    const Pair found = pairs->pair[k];
    const Pair pair = {found.first < found.second ? found.first : found.second,
                       found.first < found.second ? found.second : found.first};
    if (pair.first < owned) {
      pairs->pair[kept++] = pair;
      length[pair.first]++;
      if (pair.second < owned) {
        length[pair.second]++;
      } else {
        in_use[pair.second - owned] = true;
      }
    }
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

  Neighbors neighbors = {.images = copies.images};
  neighbors.graph.start = CN_ZEROED(part, LIFE_LAYOUT, owned + 2, LocalIndex);
  bool *in_use = CN_ZEROED(part, LIFE_SCRATCH, copies.count, bool);
  tally_pairs(&pairs, owned, neighbors.graph.start + 2, in_use);
  name_copies(part, particles, &copies, in_use);
  cn_neighbors_open_rows(part, &neighbors, particles);

  LocalIndex *cursor = neighbors.graph.start + 1;
  const Image home = cn_image_home(&neighbors.images);
  for (const Pair *pair = pairs.pair; pair < pairs.pair + pairs.count; pair++) {
    const LocalIndex e = cursor[pair->first]++;
    if (pair->second < owned) {
      const LocalIndex mirror = cursor[pair->second]++;
      neighbors.graph.to[e] = pair->second;
      neighbors.graph.to[mirror] = pair->first;
      neighbors.image[e] = neighbors.image[mirror] = home;
    } else {
      neighbors.graph.to[e] = copies.copy[pair->second - owned].index;
      neighbors.image[e] = copies.copy[pair->second - owned].image;
    }
  }
  return neighbors;
}
