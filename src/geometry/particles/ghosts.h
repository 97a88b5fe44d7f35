/* Ghosts by their keys, for lists of pairs that change while the layout lasts. */
#ifndef CN_GEOMETRY_PARTICLES_GHOSTS_H
#define CN_GEOMETRY_PARTICLES_GHOSTS_H

#include "parallel/graph.h"
#include "geometry/particles/particles.h"

/* The ghost with this key; -1 if there is none. */
LocalIndex cn_ghosts_search(const Particles *particles, GlobalIndex key);

CN_INLINE LocalIndex cn_ghosts_find(const Part *part, const Particles *particles, GlobalIndex key) {
  return cn_key_part(key) == part->index ? cn_key_node(key) : cn_ghosts_search(particles, key);
}

/* Collective. Makes ghosts of those of the `wanted` keys of other parts that are none yet, and uses
 * up the keys. Returns the new index of each earlier ghost (scratch), or NULL if nothing changed.
 */
LocalIndex *cn_ghosts_include(Part *part, Particles *particles, LocalIndex count,
                              GlobalIndex *wanted);

#endif
