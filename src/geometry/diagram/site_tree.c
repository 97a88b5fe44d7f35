#include "base/select.h"
#include "geometry/diagram/internal.h"

static void swap_points(void *items, ptrdiff_t a, ptrdiff_t b) {
  SiteTree *tree = items;
  const Vec4 point = tree->point[a];
  const LocalIndex site = tree->site[a];
  tree->point[a] = tree->point[b];
  tree->site[a] = tree->site[b];
  tree->point[b] = point;
  tree->site[b] = site;
}

static const Vec4 *point_at(const void *items, ptrdiff_t i) {
  return &((const SiteTree *)items)->point[i];
}

static void bound_node(const SiteTree *tree, TreeNode *node) {
  for (int k = 0; k < 4; k++) {
    double lo = INFINITY;
    double hi = -INFINITY;
    for (LocalIndex p = node->first; p < node->end; p++) {
      lo = cn_min(lo, tree->point[p][k]);
      hi = cn_max(hi, tree->point[p][k]);
    }
    node->lo[k] = lo;
    node->hi[k] = hi;
  }
}

SiteTree cn_site_tree_build(Part *part, const Domain *domain, const Sites *sites) {
  const LocalIndex count = sites->owned + (sites->count - sites->newest);
  SiteTree tree = {.node = CN_TAKE(part, LIFE_SCRATCH, count / (CN_TREE_LEAF / 4) + 1, TreeNode)};
  tree.point = CN_ZEROED(part, LIFE_SCRATCH, (int64_t)count + 3, Vec4);
  tree.site = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  tree.spread = CN_TAKE(part, LIFE_SCRATCH, sites->owned, double);
  LocalIndex held = 0;
  for (LocalIndex k = 0; k < count; k++) {
    const LocalIndex site = k < sites->owned ? k : k - sites->owned + sites->newest;
    if (cn_domain_holds(domain, sites->site[site].sphere)) {
      tree.site[held] = site;
      tree.point[held] = sites->site[site].sphere;
      tree.point[held++][3] = sites->site[site].weight;
    }
  }
  tree.node[0] = (TreeNode){.end = held};
  for (LocalIndex n = 0, nodes = 1; n < nodes; n++) {
    TreeNode *node = &tree.node[n];
    bound_node(&tree, node);
    const Vec4 extent = node->hi - node->lo;
    if (node->end - node->first <= CN_TREE_LEAF) {
      for (LocalIndex p = node->first; p < node->end; p++) {
        if (tree.site[p] < sites->owned) {
          tree.spread[tree.site[p]] = sqrt(cn_dot3(extent, extent));
        }
      }
      continue;
    }
    const int wider = extent[1] > extent[0];
    const LocalIndex middle = node->first + (node->end - node->first) / 2;
    cn_select((Selectable){&tree, point_at, swap_points}, extent[2] > extent[wider] ? 2 : wider,
              node->first, middle, node->end - 1);
    node->child = nodes;
    tree.node[nodes++] = (TreeNode){.first = node->first, .end = middle};
    tree.node[nodes++] = (TreeNode){.first = middle, .end = node->end};
  }
  return tree;
}

void cn_site_tree_close(Part *part, SiteTree *tree) {
  cn_give(part, tree->node);
  cn_give(part, tree->point);
  cn_give(part, tree->site);
  cn_give(part, tree->spread);
}
