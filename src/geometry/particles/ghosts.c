#include <stdlib.h>

#include "base/array.h"
#include "geometry/particles/particles.h"

LocalIndex cn_ghosts_search(const Particles *particles, GlobalIndex key) {
  const GlobalIndex *found =
      particles->ghost_count == 0
          ? NULL
          : bsearch(&key, particles->key + particles->count, (size_t)particles->ghost_count,
                    sizeof key, cn_compare_integers);
  return found ? (LocalIndex)(found - particles->key) : -1;
}

LocalIndex *cn_ghosts_include(Part *part, Particles *particles, LocalIndex count,
                              GlobalIndex *wanted) {
  LocalIndex missing = 0;
  for (LocalIndex k = 0; k < count; k++) {
    wanted[missing] = wanted[k];
    missing += cn_ghosts_search(particles, wanted[k]) < 0;
  }
  if (cn_reduce_one(part, REDUCE_MAX, missing > 0 || !particles->key) == 0) {
    return NULL;
  }
  qsort(wanted, (size_t)missing, sizeof *wanted, cn_compare_integers);
  const LocalIndex earlier = particles->key ? particles->ghost_count : 0;
  const LocalIndex most = cn_local_count(part, (int64_t)earlier + missing, "ghost particles");
  LocalIndex *moved = CN_TAKE(part, LIFE_SCRATCH, earlier, LocalIndex);
  int *owner = CN_TAKE(part, LIFE_SCRATCH, most, int);
  LocalIndex *index = CN_TAKE(part, LIFE_SCRATCH, most, LocalIndex);
  LocalIndex ghosts = 0;
  GlobalIndex previous = -1;
  for (LocalIndex old = 0, added = 0; old < earlier || added < missing;) {
    const GlobalIndex old_key = old < earlier ? particles->key[particles->count + old] : INT64_MAX;
    const bool is_new = added < missing && wanted[added] < old_key;
    const GlobalIndex key = is_new ? wanted[added++] : old_key;
    if (!is_new) {
      moved[old++] = particles->count + ghosts;
    }
    if (key != previous) {
      owner[ghosts] = cn_key_part(key);
      index[ghosts++] = cn_key_node(key);
    }
    previous = key;
  }
  cn_particles_add_ghosts(part, particles, ghosts, owner, index);
  return moved;
}
