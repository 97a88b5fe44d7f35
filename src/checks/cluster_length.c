#include <stdlib.h>

#include "base/array.h"
#include "base/scramble.h"
#include "checks/internal.h"

/* Of the particles of a cluster that one part owns, in axis coordinates. */
typedef struct ClusterExtent {
  int64_t label; /* first, as the key of the sort */
  Vec4 lo, hi;
} ClusterExtent;

static Vec4 reach_along_axes(const Box *box, const Shape *shape) {
  Vec4 reach = {0};
  for (int k = 0; k < 3; k++) {
    reach[k] = cn_shape_reach(shape, box->gradient[k] / box->stretch[k]);
  }
  return reach;
}

static ClusterExtent *measure_pieces(Part *part, const SolvedFrame *solved) {
  const Topology *topology = solved->topology;
  const Box *box = solved->scene->box;
  const Shape *shape = solved->region->nodes->shape;
  const Vec4 far = 1e300 * cn_lane_mask(7);
  const Vec4 stretch = {box->stretch[0], box->stretch[1], box->stretch[2], 0};
  ClusterExtent *extent = CN_TAKE(part, LIFE_SCRATCH, topology->cluster_count, ClusterExtent);
  for (LocalIndex c = 0; c < topology->cluster_count; c++) {
    extent[c] = (ClusterExtent){topology->clusters[c].label, far, -far};
  }
  for (LocalIndex i = 0; i < solved->region->nodes->count; i++) {
    if (topology->cluster[i] >= 0) {
      const Vec4 sphere = solved->region->nodes->sphere[i];
      const Vec4 place =
          cn_box_axes(box, sphere + cn_winding_shift(box->cell, topology->offset[i]));
      const Vec4 size = shape ? reach_along_axes(box, &shape[i]) : sphere[3] * cn_lane_mask(7);
      ClusterExtent *own = &extent[topology->cluster[i]];
      own->lo = cn_least(own->lo, place - size * stretch);
      own->hi = cn_most(own->hi, place + size * stretch);
    }
  }
  return extent;
}

/* The pieces of a cluster meet on one part, side by side. */
static ClusterExtent *bring_together(Part *part, ClusterExtent *extent, LocalIndex *count) {
  int *meeting = CN_TAKE(part, LIFE_SCRATCH, *count, int);
  for (LocalIndex c = 0; c < *count; c++) {
    meeting[c] = (int)(cn_scramble((uint64_t)extent[c].label) % (uint64_t)part->count);
  }
  const Route route = cn_route_plan(part, LIFE_SCRATCH, *count, meeting);
  extent = cn_route_move(part, &route, extent, sizeof *extent);
  *count = route.in.items;
  qsort(extent, (size_t)*count, sizeof *extent, cn_compare_integers);
  return extent;
}

Vec4 cn_longest_clusters(Part *part, const SolvedFrame *solved) {
  const Window *window = &solved->region->window;
  LocalIndex count = solved->topology->cluster_count;
  ClusterExtent *extent = measure_pieces(part, solved);
  extent = part->count > 1 ? bring_together(part, extent, &count) : extent;
  double longest[3] = {0};
  for (LocalIndex c = 0; c < count; c++) {
    if (c > 0 && extent[c].label == extent[c - 1].label) {
      extent[c].lo = cn_least(extent[c].lo, extent[c - 1].lo);
      extent[c].hi = cn_most(extent[c].hi, extent[c - 1].hi);
    }
    for (int k = 0; k < 3; k++) {
      const double lo = window->bounded[k] ? window->lo[k] : -INFINITY;
      const double hi = window->bounded[k] ? window->hi[k] : INFINITY;
      longest[k] = cn_max(longest[k], cn_min(extent[c].hi[k], hi) - cn_max(extent[c].lo[k], lo));
    }
  }
  cn_reduce(part, REDUCE_MAX, longest, 3);
  return (Vec4){longest[0], longest[1], longest[2], 0};
}
