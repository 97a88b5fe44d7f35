#include "geometry/diagram/internal.h"

/* Each point's place is the count of those below it, which takes no branch. The keys are distinct:
 * their last bits are the places before. */
CN_INLINE void sort_by_height(const SiteTree *tree, Vec4 own, Nearest *nearest) {
  enum { ROOM = CN_MOST_NEAR + CN_TREE_LEAF + 4, PLACES = 128, STEPS = 1 << 22 };
  const int count = nearest->count;
  int key[ROOM];
  LocalIndex point[ROOM];
  for (int k = 0; k < count; k++) {
    const Vec4 x = tree->point[point[k] = nearest->point[k]] - own;
    const double squared = cn_dot3(x, x);
    const double twice = cn_max(squared - x[3], 0);
    const double share = twice * twice / (4 * nearest->reach * nearest->reach * squared + 1e-300);
    key[k] = (int)(cn_min(share, 1) * STEPS) * PLACES + k;
  }
  for (int k = count; k < count + 4; k++) {
    key[k] = INT32_MAX;
  }
  for (int k = 0; k < count; k++) {
    Vec4i below = {0};
    for (int l = 0; l < count; l += 4) {
      below -= (Vec4i){key[l], key[l + 1], key[l + 2], key[l + 3]} < key[k];
    }
    nearest->point[below[0] + below[1] + below[2] + below[3]] = point[k];
  }
}

/* Lane k of four vectors. */
CN_INLINE Vec4 column(const Vec4 x[4], int k) { return (Vec4){x[0][k], x[1][k], x[2][k], x[3][k]}; }

/* cn_plane_is_lower for four points in a row. */
CN_INLINE Mask4 planes_are_lower(const Vec4 *point, Vec4 own, double reach) {
  const Vec4 x[4] = {point[0] - own, point[1] - own, point[2] - own, point[3] - own};
  const Vec4 squared =
      column(x, 0) * column(x, 0) + column(x, 1) * column(x, 1) + column(x, 2) * column(x, 2);
  const Vec4 twice = cn_most(squared - column(x, 3), (Vec4){0});
  return twice * twice <= 4 * reach * reach * squared;
}

enum { MOST_NODES = 512 };

/* Breadth first, so that no test waits for the one before. Returns how many leaves may have a plane
 * within reach. */
CN_INLINE int find_leaves(const SiteTree *tree, Vec4 own, Nearest *nearest, LocalIndex *leaf) {
  const double reach = nearest->reach;
  LocalIndex first_child[MOST_NODES + 2];
  first_child[0] = tree->node[0].child;
  leaf[0] = 0;
  int forks = first_child[0] != 0;
  int leaves = !forks;
  int done = 0;
  for (; done < forks && forks + leaves < MOST_NODES; done++) {
    const LocalIndex first = first_child[done];
    for (LocalIndex c = first; c < first + 2; c++) {
      const TreeNode *node = &tree->node[c];
      const double apart = cn_node_distance_squared(node, own);
      const bool within =
          cn_plane_is_lower(apart, own[3] - node->hi[3], reach) | (apart <= reach * reach);
      first_child[forks] = node->child;
      leaf[leaves] = c;
      forks += within & (node->child != 0);
      leaves += within & (node->child == 0);
    }
  }
  nearest->complete = done == forks;
  return leaves;
}

CN_KERNEL void find(const SiteTree *tree, const Vec4 *shared, Nearest *nearest) {
  const Vec4 own = *shared;
  const double reach = nearest->reach;
  LocalIndex leaf[MOST_NODES + 2];
  int leaves = find_leaves(tree, own, nearest, leaf);
  int count = 0;
  while (leaves > 0 && count <= CN_MOST_NEAR) {
    const TreeNode *node = &tree->node[leaf[--leaves]];
    const LocalIndex end = node->end;
    for (LocalIndex p = node->first; p < end; p += 4) {
      const Mask4 lower = planes_are_lower(tree->point + p, own, reach);
#pragma GCC unroll 4
      for (int k = 0; k < 4; k++) {
        nearest->point[count] = p + k;
        count += (int)(lower[k] & (p + k < end));
      }
    }
  }
  nearest->count = count;
  nearest->complete &= leaves == 0;
  sort_by_height(tree, own, nearest);
}

void cn_nearest_find(const SiteTree *tree, const Vec4 *own, Nearest *nearest) {
  find(tree, own, nearest);
}
