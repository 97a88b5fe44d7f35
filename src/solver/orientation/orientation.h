/* The flows to ground that the error bound is built from. */
#ifndef CN_SOLVER_ORIENTATION_ORIENTATION_H
#define CN_SOLVER_ORIENTATION_ORIENTATION_H

#include "solver/system/system.h"

/* ---- Orientation ----
 * An acyclic orientation of the branches towards ground, for the error bound. A priority-first
 * search spreads from the grounded nodes, strongest branches first; each node then drains, in
 * proportion to g, into all its neighbours that were reached before it. Draining many ways lets
 * nearby charges of opposite sign cancel soon.
 *
 * A node that is far better connected to another part than to anything reached so far is the root
 * of a subdomain of its own, which drains into it. Subdomain 0 is the ground's. For like
 * conductances, levels.c makes an orientation with many more roots. */

typedef struct Orientation {
  Sweep flow;
  LocalIndex subdomain_count;
  LocalIndex *subdomain; /* of each node; 0 for a fixed one */
  LocalIndex *order;     /* the free nodes, as they were reached; scratch */

  /* If not NULL, the flow has no list of arcs. Each is the end here that a branch drains. */
  const End *outflow;
  const Branches *branches;
} Orientation;

Orientation cn_orient(Part *part, const System *system);

/* ---- Levels ----
 * An orientation for a network of like conductances, which lasts from frame to frame. Each free
 * node has a level of its own, and drains into its subdomain's neighbours of a lower level. One
 * that has lost them all gets a new level, and so do those that needed it. The levels are checked
 * against every frame, so the bound stays a proof. */

/* Only the roots of subdomains share a level. Subdomain 0 has none: its root is the ground. */
enum { CN_NO_LEVEL = -1, CN_ROOT_LEVEL = 0 };

/* The arrays last as LIFE_COARSE does. */
typedef struct Levels {
  LocalIndex length; /* the nodes and ghosts */
  LocalIndex *level; /* NULL before the first search */
  LocalIndex *subdomain;
  LocalIndex highest, subdomain_count;
  int64_t steps; /* along branches, to sum outlets anew in the last repair */

  /* The flow, by falling level and after some spare places. It is kept only where the next frame
   * may be known by its Alterations. */
  Arc *arc;
  LocalIndex *start; /* level l has the arcs from start[l] to start[l - 1] - 1 */
  LocalIndex level_room;
  double *resistance;
  int64_t serial; /* as in Alterations; 0 if they are not kept */
} Levels;

/* The conductance up to which a branch or a ground is too weak to drain a node. */
double cn_levels_weak_outlet(const Branches *branches);

/* Replaces the levels by the order of the distances from strong grounds and from one node in
 * `spacing`, whatever the conductances of the branches. A few nodes may get none. The system must
 * have its rows. */
void cn_levels_search(Part *part, const System *system, LocalIndex spacing, Levels *levels);

/* Repairs the levels, and makes the orientation that they stand for, without its `order`. False if
 * a new search would cost less, which it never does for levels that `are_new` from one. If it
 * `is_lean` it has outflows in place of arcs, which take a quarter of the room, and it releases the
 * scratch. */
bool cn_levels_orient(Part *part, const System *system, Levels *levels, bool are_new, bool is_lean,
                      Orientation *orientation);

/* As cn_sweep_forward, for an orientation with outflows. */
void cn_levels_drain(const Orientation *orientation, Vec4 *charge);

/* ---- Crossflow ----
 * Currents between the subdomains of an orientation that carry their net charges to ground. The
 * graph of the subdomains is small, and is gathered on the first part. A rough solve there moves
 * most of the charge as the true currents would, and an orientation drains exactly what is left. */

/* It lasts as LIFE_SOLVE does. */
typedef struct Crossflow {
  LocalIndex ghost_count; /* subdomains of other parts */
  LocalIndex cut_count, grounded_count;
  const CutBranch *cut;
  const LocalIndex *grounded; /* the nodes with a ground that are outside subdomain 0 */
  const double *ground;       /* of each node */
  Route halo, gather;

  /* On the first part. */
  System graph;
  Sweep factor;
  Orientation drain;
} Crossflow;

/* Both are collective. */
Crossflow cn_crossflow_prepare(Part *part, const System *system, const Orientation *orientation);
/* Takes the currents off the residual, which then sums to zero in each subdomain but 0. Returns
 * this part's share of their energy. */
Vec4 cn_crossflow_apply(Part *part, const Crossflow *crossflow, const Orientation *orientation,
                        Vec4 *residual);

#endif
