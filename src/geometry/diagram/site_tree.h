/* A k-d tree of sites. Each node knows its heaviest, so sizes and densities may vary freely. */
#ifndef CN_GEOMETRY_DIAGRAM_SITE_TREE_H
#define CN_GEOMETRY_DIAGRAM_SITE_TREE_H

#include "geometry/diagram/sites.h"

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

#endif
