/* Each shape, in a box that turns with it, goes down a tree of upright boxes and pairs with the
 * shapes of lower rank. So a fibre pays for what lies along it, and a flake for what lies on it,
 * and neither for its bounding sphere. */
#include <string.h>

#include "geometry/search/internal.h"
#include "geometry/search/search.h"
#include "geometry/shapes/shapes.h"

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
  LocalIndex *seen_by; /* the last query that met each particle */
  Pairs pairs;
} ShapeSearch;

CN_INLINE ShapeQuery query_of(const ShapeSearch *search, LocalIndex i) {
  const Shape *shape = cn_cloud_shape(search->cloud, i);
  const double skin = shape->radius + cn_cloud_margin(search->cloud, shape);
  ShapeQuery query = {.particle = i, .shape = shape, .rank = search->tree.rank[i]};
  query.centre = cn_cloud_sphere(search->cloud, i);
  query.half = cn_shape_halves(shape) + skin;
  for (int k = 0; k < 3; k++) {
    query.row[k] = (Vec4){shape->axis[0][k], shape->axis[1][k], shape->axis[2][k], 0};
    query.size_of_row[k] = cn_magnitudes(query.row[k]);
    query.upright[k] = cn_norm(query.row[k] * cn_shape_halves(shape)) + skin;
  }
  query.lengthwise = cn_magnitudes(shape->axis[0]);
  query.crosswise =
      query.half[1] * cn_magnitudes(shape->axis[2]) + query.half[2] * cn_magnitudes(shape->axis[1]);
  return query;
}

/* False if one of nine axes separates the two boxes. */
CN_INLINE bool may_enter(const ShapeQuery *query, const TreeBox *box) {
  const Vec4 offset = box->centre - query->centre;
  const Vec4 half = box->half;
  const Vec4 *row = query->row;
  const Vec4 *size = query->size_of_row;
  const Vec4 own = offset[0] * row[0] + offset[1] * row[1] + offset[2] * row[2];
  const Vec4 own_half = half[0] * size[0] + half[1] * size[1] + half[2] * size[2];
  const Vec4 cross_half =
      cn_turn(half * cn_turn(query->lengthwise) + cn_turn(half) * query->lengthwise);
  const Mask4 apart =
      (cn_magnitudes(offset) > half + query->upright) |
      (cn_magnitudes(own) > own_half + query->half) |
      (cn_magnitudes(cn_cross(offset, query->shape->axis[0])) > cross_half + query->crosswise);
  return !(apart[0] | apart[1] | apart[2]);
}

/* False if the spherocylinders round the two shapes miss, or the thinnest axis of either separates
 * them. */
CN_INLINE bool may_touch(const Cloud *cloud, const ShapeQuery *query, LocalIndex j) {
  const Shape *a = query->shape;
  const Shape *b = cn_cloud_shape(cloud, j);
  const Vec4 branch = cn_cloud_sphere(cloud, j) - query->centre;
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

CN_INLINE void meet(ShapeSearch *search, const ShapeQuery *query, LocalIndex j) {
  Pairs *pairs = &search->pairs;
  if (search->seen_by[j] == query->particle) {
    return;
  }
  search->seen_by[j] = query->particle;
  if (may_touch(search->cloud, query, j)) {
    if (pairs->count == pairs->room) {
      cn_pairs_grow(search->part, pairs, query->particle);
    }
    pairs->pair[pairs->count++] = (Pair){query->particle, j};
  }
}

/* A copy looks only for owned particles. */
CN_KERNEL void descend(ShapeSearch *search, LocalIndex i) {
  const BoxTree *tree = &search->tree;
  const ShapeQuery query = query_of(search, i);
  const bool owned = i < search->cloud->owned;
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
          ((owned ? box->centre[3] : box->half[3]) < query.rank) & may_enter(&query, box);
      if (level > 0) {
        stack[top].level = level - 1;
        stack[top].first = CN_FAN * k;
        top += enters;
      } else if (enters) {
        meet(search, &query, cn_tree_particle(box));
      }
    }
  }
  search->pairs.tests += tests;
}

Pairs cn_search_shapes(Part *part, const Cloud *cloud) {
  ShapeSearch search = {.part = part, .cloud = cloud, .tree = cn_box_tree_build(part, cloud)};
  search.seen_by = CN_TAKE(part, LIFE_SCRATCH, cloud->count, LocalIndex);
  memset(search.seen_by, -1, (size_t)cloud->count * sizeof *search.seen_by);
  search.pairs.room = cloud->count;
  search.pairs.pair = CN_TAKE(part, LIFE_SCRATCH, search.pairs.room, Pair);
  for (LocalIndex i = 0; i < cloud->count; i++) {
    if (search.tree.rank[i] >= 0) {
      descend(&search, i);
    }
  }
  for (int level = 0; level < search.tree.levels; level++) {
    cn_give(part, search.tree.box[level]);
  }
  return search.pairs;
}
