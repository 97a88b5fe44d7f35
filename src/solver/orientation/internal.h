/* What the repair of the levels shares with the listing of their arcs. */
#ifndef CN_SOLVER_ORIENTATION_INTERNAL_H
#define CN_SOLVER_ORIENTATION_INTERNAL_H

#include "solver/orientation/orientation.h"

typedef struct TouchedNode {
  LocalIndex node, old_level;
} TouchedNode;

/* What a repair has done. All scratch. */
typedef struct LevelRepair {
  Part *part;
  const System *system;
  Incidence incidence; /* made when it is first needed, unless the system has it */
  Levels *levels;
  double weak;
  bool is_local; /* only the system's altered nodes need a look */

  uint8_t *is_touched;
  TouchedNode *touched; /* those whose arcs may be others now */
  LocalIndex touched_count;
  LocalIndex *orphan; /* those of them that have lost their levels */
  LocalIndex orphans, most_orphans;
  LocalIndex *adopted; /* the free orphans, by their new levels */
  LocalIndex adopted_count;
} LevelRepair;

CN_INLINE bool cn_levels_drains(const Levels *levels, LocalIndex from, LocalIndex to) {
  return ((uint32_t)levels->level[to] < (uint32_t)levels->level[from]) &
         (levels->subdomain[to] == levels->subdomain[from]);
}

/* The conductance by which a node drains straight to ground. */
CN_INLINE double cn_levels_ground(const System *system, const Levels *levels, LocalIndex v) {
  return levels->subdomain[v] == 0 ? system->ground[v] : 0;
}

/* Gives new levels to the nodes that drain too weakly or not at all, going by the resistances.
 * False if there are more than `most_orphans`. */
bool cn_levels_repair(LevelRepair *repair);

void cn_levels_forget_arcs(Part *part, Levels *levels);

#endif
