/* An orientation for a network of like conductances, as level sets that last from frame to frame.
 * A node drains into its subdomain's neighbours of a lower level. One that has lost them all gets a
 * new level, and so do those that needed it. The levels are checked against every frame, so the
 * bound stays a proof. */
#ifndef CN_SOLVER_ORIENTATION_LEVELS_H
#define CN_SOLVER_ORIENTATION_LEVELS_H

#include "solver/orientation/orientation.h"

enum { CN_NO_LEVEL = -1 };

/* The arrays last as LIFE_COARSE does. */
typedef struct Levels {
  LocalIndex length; /* the nodes and ghosts */
  LocalIndex *level; /* 0 for the root of a subdomain. NULL before the first search */
  LocalIndex *subdomain;
  LocalIndex deepest, subdomain_count;
} Levels;

/* The conductance up to which a branch or a ground is too weak to drain a node. */
double cn_levels_weak_outlet(const Branches *branches);

/* Replaces the levels by the distances from strong grounds and from one node in `spacing`, whatever
 * the conductances of the branches. A few nodes may get none. The system must have its rows. */
void cn_levels_search(Part *part, const System *system, LocalIndex spacing, Levels *levels);

/* Repairs the levels, and makes the orientation that they stand for, without its `order`. False if
 * a new search would cost less, which it never does for levels that `are_new` from one. */
bool cn_levels_orient(Part *part, const System *system, const Incidence *incidence, Levels *levels,
                      bool are_new, Orientation *orientation);

#endif
