/* The sites whose planes pass nearest to a particle's centre. */
#ifndef CN_GEOMETRY_DIAGRAM_NEAREST_H
#define CN_GEOMETRY_DIAGRAM_NEAREST_H

#include "geometry/diagram/site_tree.h"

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

#endif
