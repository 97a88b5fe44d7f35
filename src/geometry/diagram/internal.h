/* How the cells of the power diagram are cut. */
#ifndef CN_GEOMETRY_DIAGRAM_INTERNAL_H
#define CN_GEOMETRY_DIAGRAM_INTERNAL_H

#include "geometry/diagram/diagram.h"
#include "geometry/diagram/polyhedron.h"

/* ---- Site tree ----
 * A k-d tree of sites. Each node knows its heaviest, so sizes and densities may vary freely. */

/* No tree is deeper, and no leaf has more points. */
enum { CN_TREE_DEPTH = 40, CN_TREE_LEAF = 16 };

/* The fourth lane of a point is its weight. */
typedef struct TreeNode {
  Vec4 lo, hi;
  LocalIndex first, end; /* of its points */
  LocalIndex child;      /* the first of two; 0 for a leaf */
} TreeNode;

/* All scratch. */
typedef struct SiteTree {
  TreeNode *node;
  Vec4 *point;      /* and three spare, so that they can be read in fours */
  LocalIndex *site; /* of each point */
  double *spread;   /* for each owned site, the diagonal of its leaf */
} SiteTree;

/* Of the owned sites and the newest copies. */
SiteTree cn_site_tree_build(Part *part, const Domain *domain, const Sites *sites);
void cn_site_tree_close(Part *part, SiteTree *tree);

CN_INLINE double cn_node_distance_squared(const TreeNode *node, Vec4 x) {
  const Vec4 outside = x - cn_least(cn_most(x, node->lo), node->hi);
  return cn_dot3(outside, outside);
}

/* ---- Nearest ----
 * The sites whose planes pass nearest to a particle's centre. */

enum { CN_MOST_NEAR = 96 };

typedef struct Nearest {
  double reach;
  bool complete; /* it has every point whose plane is lower than `reach` */
  int count;
  LocalIndex point[CN_MOST_NEAR + CN_TREE_LEAF]; /* of the tree, by rising height; the own too */
} Nearest;

/* `own` has its weight as the fourth lane. The caller sets the reach. */
void cn_nearest_find(const SiteTree *tree, const Vec4 *own, Nearest *nearest);

/* The plane towards a point at distance d is at the height (d^2 + own weight - its weight) / 2d. */
CN_INLINE bool cn_plane_is_lower(double squared, double lighter, double reach) {
  const double twice = cn_max(squared + lighter, 0);
  return twice * twice <= 4 * reach * reach * squared;
}

/* ---- Cutter ----
 * Cuts one cell after another out of a cube, by the planes towards its neighbours. */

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
