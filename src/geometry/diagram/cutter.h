/* Cuts one cell after another out of a cube, by the planes towards its neighbours. */
#ifndef CN_GEOMETRY_DIAGRAM_CUTTER_H
#define CN_GEOMETRY_DIAGRAM_CUTTER_H

#include "geometry/diagram/cell.h"
#include "geometry/diagram/polyhedron.h"
#include "geometry/diagram/site_tree.h"

/* The caller sets the members down to `skew`, and zeroes the rest. Its arrays are scratch. */
typedef struct Cutter {
  Part *part;
  const Domain *domain;
  const Sites *sites;
  SiteTree tree;
  Polyhedron *polyhedron;
  double skew; /* of the metric: it splits the vertices that a lattice's own images share */

  const Vertices *vertices;
  const Site *own;
  double usual_power; /* of a cell's furthest corner */
  int room;           /* for planes, and for what a cell of so many has */
  int plane_count;
  Face *plane;
  int *renumbered;
  Cell cell;
} Cutter;

/* The cell of an owned particle, until the next call. It has no faces if other spheres bury the
 * particle. NULL if it may depend on sites that have not been fetched. */
const Cell *cn_cutter_cut(Cutter *cutter, LocalIndex particle);

/* Its last step: fills `cell`. False if a side of the cube is left. */
bool cn_cutter_read(Cutter *cutter);

CN_INLINE Vec4 cn_cutter_vertex(const Cutter *cutter, int v) {
  const Vertices *all = cutter->vertices;
  return (Vec4){all->x[v], all->y[v], cutter->cell.dim == 3 ? all->z[v] : 0};
}

#endif
