/* Each shape, in a box that turns with it, goes down a tree of upright boxes and pairs with the
 * shapes of lower rank. So a fibre pays for what lies along it, and a flake for what lies on it,
 * and neither for its bounding sphere. */
#include <string.h>

#include "contacts/box_tree.h"
#include "contacts/search.h"
#include "shapes/cores.h"

typedef struct ShapeQuery {
  LocalIndex particle;
  const Shape *shape;
  double rank;
  Vec4 centre;
  Vec4 row[3], size_of_row[3]; /* take x y z to its own axes */
  Vec4 half;                   /* along those */
  Vec4 upright;                /* along x y z */
  Vec4 crosswise;              /* along x y z crossed with its long axis */
  Vec4 lengthwise;             /* the magnitudes of that axis */
} ShapeQuery;

typedef struct ShapeSearch {
  Part *part;
  const Cloud *cloud;
  BoxTree tree;
  LocalIndex *seen_by; /* the last probe that met each particle */
  Pairs pairs;
} ShapeSearch;

CN_INLINE ShapeQuery probe_of(const ShapeSearch *hunt, LocalIndex i) {
  const Shape *shape = cn_cloud_shape(hunt->cloud, i);
  const double skin = shape->radius + cn_cloud_margin(hunt->cloud, shape);
  ShapeQuery probe = {.particle = i, .shape = shape, .rank = hunt->tree.rank[i]};
  probe.centre = cn_cloud_sphere(hunt->cloud, i);
  probe.half = cn_shape_halves(shape) + skin;
  for (int k = 0; k < 3; k++) {
    probe.row[k] = (Vec4){shape->axis[0][k], shape->axis[1][k], shape->axis[2][k], 0};
    probe.size_of_row[k] = cn_magnitudes(probe.row[k]);
    probe.upright[k] = cn_norm(probe.row[k] * cn_shape_halves(shape)) + skin;
  }
  probe.lengthwise = cn_magnitudes(shape->axis[0]);
  probe.crosswise =
      probe.half[1] * cn_magnitudes(shape->axis[2]) + probe.half[2] * cn_magnitudes(shape->axis[1]);
  return probe;
}

/* False if one of nine axes separates the two boxes. */
CN_INLINE bool may_enter(const ShapeQuery *probe, const TreeBox *box) {
  const Vec4 offset = box->centre - probe->centre;
  const Vec4 half = box->half;
  const Vec4 *row = probe->row;
  const Vec4 *size = probe->size_of_row;
  const Vec4 own = offset[0] * row[0] + offset[1] * row[1] + offset[2] * row[2];
  const Vec4 own_half = half[0] * size[0] + half[1] * size[1] + half[2] * size[2];
  const Vec4 cross_half =
      cn_turn(half * cn_turn(probe->lengthwise) + cn_turn(half) * probe->lengthwise);
  const Mask4 apart =
      (cn_magnitudes(offset) > half + probe->upright) |
      (cn_magnitudes(own) > own_half + probe->half) |
      (cn_magnitudes(cn_cross(offset, probe->shape->axis[0])) > cross_half + probe->crosswise);
  return !(apart[0] | apart[1] | apart[2]);
}

/* False if the spherocylinders round the two shapes miss, or the thinnest axis of either separates
 * them. */
CN_INLINE bool may_touch(const Cloud *cloud, const ShapeQuery *probe, LocalIndex j) {
  const Shape *a = probe->shape;
  const Shape *b = cn_cloud_shape(cloud, j);
  const Vec4 branch = cn_cloud_sphere(cloud, j) - probe->centre;
  const double margin = cn_cloud_margin(cloud, a) + cn_cloud_margin(cloud, b);
  double along[2];
  cn_segments_nearest(a->axis[0], a->half[0] - a->half[1], b->axis[0], b->half[0] - b->half[1],
                      branch, along);
  const Vec4 offset = branch + along[1] * b->axis[0] - along[0] * a->axis[0];
  const double reach = a->half[1] + a->radius + b->half[1] + b->radius + margin;
  if (cn_dot3(offset, offset) > reach * reach) {
    return false;
  }
  for (int k = 0; k < 2; k++) {
    const Shape *flake = k == 0 ? a : b;
    const Vec4 normal = flake->axis[2];
    if (cloud->dim == 3 && flake->half[2] < flake->half[1] &&
        fabs(cn_dot3(branch, normal)) >
            cn_shape_reach(a, normal) + cn_shape_reach(b, normal) + margin) {
      return false;
    }
  }
  return true;
}

CN_INLINE void meet(ShapeSearch *hunt, const ShapeQuery *probe, LocalIndex j) {
  Pairs *pairs = &hunt->pairs;
  if (hunt->seen_by[j] == probe->particle) {
    return;
  }
  hunt->seen_by[j] = probe->particle;
  if (may_touch(hunt->cloud, probe, j)) {
    if (pairs->count == pairs->room) {
      cn_pairs_grow(hunt->part, pairs, probe->particle);
    }
    pairs->pair[pairs->count++] = (Pair){probe->particle, j};
  }
}

/* A copy looks only for owned particles. */
CN_KERNEL void descend(ShapeSearch *hunt, LocalIndex i) {
  const BoxTree *tree = &hunt->tree;
  const ShapeQuery probe = probe_of(hunt, i);
  const bool owned = i < hunt->cloud->owned;
  struct {
    int level;
    LocalIndex first;
  } stack[CN_FAN * CN_MOST_LEVELS] = {{tree->levels - 1, 0}};
  int64_t tests = 0;
  for (int top = 1; top > 0;) {
    const int level = stack[--top].level;
    const LocalIndex first = stack[top].first;
    const LocalIndex end =
        tree->count[level] - first > CN_FAN ? first + CN_FAN : tree->count[level];
    for (LocalIndex k = first; k < end; k++, tests++) {
      const TreeBox *box = &tree->box[level][k];
      const bool enters =
          ((owned ? box->centre[3] : box->half[3]) < probe.rank) & may_enter(&probe, box);
      if (level > 0) {
        stack[top].level = level - 1;
        stack[top].first = CN_FAN * k;
        top += enters;
      } else if (enters) {
        meet(hunt, &probe, cn_tree_particle(box));
      }
    }
  }
  hunt->pairs.tests += tests;
}

Pairs cn_search_shapes(Part *part, const Cloud *cloud) {
  ShapeSearch hunt = {.part = part, .cloud = cloud, .tree = cn_box_tree_build(part, cloud)};
  hunt.seen_by = CN_TAKE(part, LIFE_SCRATCH, cloud->count, LocalIndex);
  memset(hunt.seen_by, -1, (size_t)cloud->count * sizeof *hunt.seen_by);
  hunt.pairs.room = cloud->count;
  hunt.pairs.pair = CN_TAKE(part, LIFE_SCRATCH, hunt.pairs.room, Pair);
  for (LocalIndex i = 0; i < cloud->count; i++) {
    if (hunt.tree.rank[i] >= 0) {
      descend(&hunt, i);
    }
  }
  for (int level = 0; level < hunt.tree.levels; level++) {
    cn_give(part, hunt.tree.box[level]);
  }
  return hunt.pairs;
}
