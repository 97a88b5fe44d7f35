#include "base/select.h"
#include "base/vec4.h"
#include "geometry/search/internal.h"

enum { MOST_PIECES = 8, LEAST_SLENDERNESS = 4, SAMPLED_BOXES = 32 };

/* Each class is twice the size of the one before. */
static int size_class(const Shape *shape) {
  return ilogb(cn_max(cn_shape_bound(shape), 0x1p-250)) + 250;
}

static int count_pieces(const Cloud *cloud, const Shape *shape) {
  const double width = shape->half[1] + shape->radius + cn_cloud_margin(cloud, shape);
  return shape->half[0] > LEAST_SLENDERNESS * width
             ? (int)cn_min(shape->half[0] / (LEAST_SLENDERNESS * width), MOST_PIECES)
             : 1;
}

/* Of a box round one of `pieces` equal lengths of the shape. */
static Vec4 piece_half(const Cloud *cloud, const Shape *shape, int pieces) {
  const Vec4 length = shape->half[0] / pieces * cn_magnitudes(shape->axis[0]);
  const Vec4 second = shape->half[1] * shape->axis[1];
  const Vec4 third = shape->half[2] * shape->axis[2];
  const Vec4 squares = second * second + third * third;
  Vec4 half = {0};
  for (int k = 0; k < 3; k++) {
    half[k] = pieces > 1 ? length[k] + sqrt(squares[k]) : sqrt(length[k] * length[k] + squares[k]);
  }
  return half + shape->radius + cn_cloud_margin(cloud, shape);
}

static TreeBox box_round(const TreeBox *box, LocalIndex count) {
  Vec4 lo = box[0].centre - box[0].half;
  Vec4 hi = box[0].centre + box[0].half;
  double rank[2] = {INFINITY, INFINITY};
  for (LocalIndex k = 0; k < count; k++) {
    lo = cn_least(lo, box[k].centre - box[k].half);
    hi = cn_most(hi, box[k].centre + box[k].half);
    rank[0] = cn_min(rank[0], box[k].centre[3]);
    rank[1] = cn_min(rank[1], box[k].half[3]);
  }
  TreeBox all = {(lo + hi) / 2, (hi - lo) / 2};
  all.half += 1e-15 * (all.half + cn_magnitudes(all.centre));
  all.centre[3] = rank[0];
  all.half[3] = rank[1];
  return all;
}

static bool boxes_overlap(const TreeBox *a, const TreeBox *b) {
  const Vec4 excess = cn_magnitudes(a->centre - b->centre) - a->half - b->half;
  return excess[0] <= 0 && excess[1] <= 0 && excess[2] <= 0;
}

/* Of the copies, only the pieces that reach the bounds of the owned particles. */
static void cut_pieces(Part *part, const Cloud *cloud, BoxTree *tree) {
  int64_t room = 0;
  for (LocalIndex i = 0; i < cloud->count; i++) {
    room += count_pieces(cloud, cn_cloud_shape(cloud, i));
  }
  TreeBox *box = CN_TAKE(part, LIFE_SCRATCH, cn_local_count(part, room, "pieces"), TreeBox);
  TreeBox owned = {{0}, {0}};
  LocalIndex count = 0;
  for (LocalIndex i = 0; i < cloud->count; i++) {
    const Shape *shape = cn_cloud_shape(cloud, i);
    const int pieces = count_pieces(cloud, shape);
    const double rank = size_class(shape) * CN_RANKS_A_CLASS + i;
    TreeBox piece = {.half = piece_half(cloud, shape, pieces)};
    piece.half[3] = i < cloud->owned ? rank : INFINITY;
    owned = i == cloud->owned && count > 0 ? box_round(box, count) : owned;
    tree->rank[i] = -1;
    for (int k = 0; k < pieces; k++) {
      const double along = shape->half[0] * (2 * k + 1 - pieces) / pieces;
      piece.centre = cn_cloud_sphere(cloud, i) + along * shape->axis[0];
      piece.centre[3] = rank;
      if (i < cloud->owned || boxes_overlap(&piece, &owned)) {
        tree->rank[i] = rank;
        box[count++] = piece;
      }
    }
  }
  tree->box[0] = box;
  tree->count[0] = count;
}

static const Vec4 *centre_at(const void *items, ptrdiff_t i) {
  return &((const TreeBox *)items)[i].centre;
}

static void swap_boxes(void *items, ptrdiff_t a, ptrdiff_t b) {
  TreeBox *box = items;
  const TreeBox swapped = box[a];
  box[a] = box[b];
  box[b] = swapped;
}

static void select_middle(TreeBox *box, LocalIndex count, LocalIndex middle, int lane) {
  cn_select((Selectable){box, centre_at, swap_boxes}, lane, 0, middle, count - 1);
}

/* The longest side of the centres' bounds; but first the rank, where a few large shapes would swell
 * the boxes of many small ones. */
static int lane_to_split(const TreeBox *box, LocalIndex count) {
  Vec4 lo = box[0].centre;
  Vec4 hi = lo;
  for (LocalIndex k = 1; k < count; k += count / SAMPLED_BOXES + 1) {
    lo = cn_least(lo, box[k].centre);
    hi = cn_most(hi, box[k].centre);
  }
  const Vec4 side = hi - lo;
  if (floor(hi[3] / CN_RANKS_A_CLASS) > floor(lo[3] / CN_RANKS_A_CLASS) + 1) {
    return 3;
  }
  return side[2] > cn_max(side[0], side[1]) ? 2 : side[1] > side[0];
}

/* Splits at powers of two, so that every run of boxes that the tree joins is a compact lump. */
static void sort_pieces(TreeBox *box, LocalIndex count) {
  if (count > CN_FAN) {
    const LocalIndex middle = 1 << ilogb(count - 1);
    select_middle(box, count, middle, lane_to_split(box, count));
    sort_pieces(box, middle);
    sort_pieces(box + middle, count - middle);
  }
}

BoxTree cn_box_tree_build(Part *part, const Cloud *cloud) {
  BoxTree tree = {.levels = 1, .rank = CN_TAKE(part, LIFE_SCRATCH, cloud->count, double)};
  cut_pieces(part, cloud, &tree);
  sort_pieces(tree.box[0], tree.count[0]);
  for (; tree.count[tree.levels - 1] > CN_FAN; tree.levels++) {
    const LocalIndex below = tree.count[tree.levels - 1];
    const LocalIndex count = tree.count[tree.levels] = (below + CN_FAN - 1) / CN_FAN;
    TreeBox *box = tree.box[tree.levels] = CN_TAKE(part, LIFE_SCRATCH, count, TreeBox);
    for (LocalIndex k = 0; k < count; k++) {
      const LocalIndex left = below - CN_FAN * k;
      box[k] = box_round(tree.box[tree.levels - 1] + CN_FAN * k, left < CN_FAN ? left : CN_FAN);
    }
  }
  return tree;
}
