#include "geometry/search/search.h"
#include "parallel/route.h"

enum { MOST_COPIES_A_PARTICLE = 100, SPARE_COPIES = 2000000 };

/* A run is wide if its largest sphere is so many times that of the mean run. */
static const double wide = 3;

/* In axis coordinates. The fourth lane of `hi` is the largest radius. */
typedef struct Bounds {
  Vec4 lo, hi;
} Bounds;

typedef struct Outbox {
  LocalIndex count, room;
  Copy *copy;
  int *destination;
  int64_t limit;
  Images images;
  const Vec4 *shift;
} Outbox;

/* Takes a sphere to its bounds. */
typedef struct Axes {
  bool skewed;
  Vec4 origin, column[3], stretch;
} Axes;

static Axes axes_of(const Box *box) {
  Axes axes = {box->skewed, .origin = box->origin};
  for (int k = 0; k < 3; k++) {
    for (int l = 0; l < 3; l++) {
      axes.column[l][k] = box->gradient[k][l];
    }
    axes.stretch[k] = box->stretch[k];
  }
  axes.origin[3] = 0;
  axes.stretch[3] = 1;
  return axes;
}

CN_INLINE Bounds bounds_of_sphere(const Axes *axes, Vec4 sphere) {
  Vec4 centre = sphere * (Vec4){1, 1, 1, 0};
  if (axes->skewed) {
    const Vec4 offset = sphere - axes->origin;
    centre = axes->origin + offset[0] * axes->column[0] + offset[1] * axes->column[1] +
             offset[2] * axes->column[2];
  }
  return (Bounds){centre - sphere[3] * axes->stretch, centre + sphere[3] * axes->stretch};
}

CN_INLINE Bounds join(Bounds a, Bounds b) {
  return (Bounds){cn_least(a.lo, b.lo), cn_most(a.hi, b.hi)};
}

CN_INLINE LocalIndex run_end(const Cloud *cloud, LocalIndex first) {
  return cloud->owned - first > CN_RUN ? first + CN_RUN : cloud->owned;
}

/* Without particles, lo > hi. */
CN_KERNEL void bound_runs(const Box *box, const Cloud *shared, Bounds *runs, Bounds *whole) {
  const Axes axes = axes_of(box);
  const Cloud cloud = *shared;
  const Bounds empty = {1e300 * cn_lane_mask(7), -1e300 * cn_lane_mask(7)};
  *whole = empty;
  for (LocalIndex first = 0; first < cloud.owned; first += CN_RUN) {
    Bounds run = empty;
    for (LocalIndex i = first; i < run_end(&cloud, first); i++) {
      run = join(run, bounds_of_sphere(&axes, cn_cloud_sphere(&cloud, i)));
    }
    runs[first / CN_RUN] = run;
    *whole = join(*whole, run);
  }
}

/* Tells the cloud its wide runs, and returns the bounds of the others. */
static Bounds bound_narrow_runs(Part *part, Cloud *cloud, const Bounds *runs, Bounds whole) {
  const LocalIndex count = (cloud->owned + CN_RUN - 1) / CN_RUN;
  bool *is_wide = CN_ZEROED(part, LIFE_SCRATCH, count, bool);
  cloud->is_wide = is_wide;
  double sum = 0;
  for (LocalIndex k = 0; k < count; k++) {
    sum += runs[k].hi[3];
  }
  if (!(whole.hi[3] * count > wide * sum)) {
    return whole;
  }
  Bounds narrow = {whole.hi, whole.lo};
  for (LocalIndex k = 0; k < count; k++) {
    is_wide[k] = runs[k].hi[3] * count > wide * sum;
    narrow = is_wide[k] ? narrow : join(narrow, runs[k]);
  }
  return narrow;
}

static Images images_between(Part *part, const Box *box, const Bounds *all) {
  double reach[3] = {0};
  for (int k = 0; k < 3; k++) {
    double lo = box->lo[k];
    double hi = box->hi[k];
    for (int other = 0; other < part->count; other++) {
      lo = cn_min(lo, all[other].lo[k]);
      hi = cn_max(hi, all[other].hi[k]);
    }
    reach[k] = box->periodic[k] ? floor((hi - lo) / (box->hi[k] - box->lo[k]) + 1e-9) : 0;
  }
  return cn_images_within(part, reach);
}

CN_INLINE Vec4i narrow_mask(Mask4 mask) { return __builtin_convertvector(mask, Vec4i); }

CN_INLINE unsigned axes_where(Mask4 holds) { return cn_signs((Vec4f)narrow_mask(holds)) & 7; }

CN_INLINE Vec4i round_down(Vec4 values) {
  const Vec4i truncated = __builtin_convertvector(values, Vec4i);
  return truncated + narrow_mask(values < __builtin_convertvector(truncated, Vec4));
}

/* That of an open axis is infinite. */
static Vec4 periods_of(const Box *box) {
  Vec4 period = cn_all(INFINITY);
  for (int k = 0; k < 3; k++) {
    period[k] = box->periodic[k] ? box->hi[k] - box->lo[k] : INFINITY;
  }
  return period;
}

/* From first[k] to last[k] periods along each axis. */
typedef struct ImageRange {
  Vec4i first, last;
} ImageRange;

/* Finds the images of `moved` that overlap `fixed`. False if there are none. */
CN_INLINE bool overlapping_images(Vec4 period, Bounds moved, Bounds fixed, ImageRange *range) {
  const Vec4 least = fixed.lo - moved.hi;
  const Vec4 most = fixed.hi - moved.lo;
  *range = (ImageRange){-round_down(-least / period), round_down(most / period)};
  const Vec4i misses = narrow_mask((period == INFINITY) & ((least > 0) | (most < 0)));
  return !(cn_signs((Vec4f)(misses | (range->first > range->last))) & 7);
}

CN_INLINE void post(Part *part, Outbox *outbox, int destination, Copy copy) {
  if (outbox->count == outbox->room) {
    if (outbox->count > outbox->limit) {
      cn_raise(part, CONDNET_ERROR_LIMIT,
               "the particles reach more than %d periodic images or ranks each, which is the "
               "limit: are the radii and the gap in the unit of the box?",
               MOST_COPIES_A_PARTICLE);
    }
    outbox->room = cn_local_count(part, 2 * (int64_t)outbox->room, "ghost particles");
    outbox->copy = cn_resize(part, outbox->copy, outbox->count, outbox->room, sizeof(Copy));
    outbox->destination =
        cn_resize(part, outbox->destination, outbox->count, outbox->room, sizeof(int));
  }
  outbox->destination[outbox->count] = destination;
  outbox->copy[outbox->count++] = copy;
}

CN_INLINE void post_images(Part *part, Outbox *outbox, int destination, Copy copy, ImageRange range,
                           Image least) {
  const Vec4 sphere = copy.sphere;
  int periods[3];
  for (periods[2] = range.first[2]; periods[2] <= range.last[2]; periods[2]++) {
    for (periods[1] = range.first[1]; periods[1] <= range.last[1]; periods[1]++) {
      for (periods[0] = range.first[0]; periods[0] <= range.last[0]; periods[0]++) {
        copy.image = cn_image_of(&outbox->images, periods);
        copy.sphere = sphere + outbox->shift[copy.image];
        if (copy.image >= least &&
            (destination != part->index || copy.image != cn_image_home(&outbox->images))) {
          post(part, outbox, destination, copy);
        }
      }
    }
  }
}

/* A quick test that spares the divisions. An image after
 * the home is a period ahead along some axis. */
CN_INLINE bool needs_no_copy(Vec4 period, Bounds moved, Bounds fixed, bool own, bool is_one_way) {
  const Mask4 ahead = moved.lo + period <= fixed.hi;
  if (is_one_way) {
    return !axes_where(ahead);
  }
  const Mask4 wraps = ahead | (moved.hi - period >= fixed.lo);
  return own ? !axes_where(wraps)
             : axes_where(~wraps & ((moved.lo > fixed.hi) | (moved.hi < fixed.lo)));
}

/* Posts the images of this part's particles that reach the bounds of another part, or its own. With
 * `narrow` bounds, the runs that are not wide need reach only those, and only one way. */
CN_KERNEL void post_to(Part *part, const Box *box, const Cloud *cloud, const Bounds *runs,
                       int other, const Bounds *whole, const Bounds *narrow, Outbox *outbox) {
  const Axes axes = axes_of(box);
  const bool own = other == part->index;
  const Vec4 period = periods_of(box);
  for (LocalIndex run = 0; run < cloud->owned; run += CN_RUN) {
    const bool is_one_way = narrow && !cloud->is_wide[run / CN_RUN];
    const Bounds *theirs = is_one_way ? narrow : whole;
    const Image least = is_one_way ? cn_image_home(&outbox->images) : 0;
    if (needs_no_copy(period, runs[run / CN_RUN], *theirs, own, is_one_way)) {
      continue;
    }
    unsigned near = 0; /* found first, since a branch would be a guess */
    for (LocalIndex i = run_end(cloud, run) - 1; i >= run; i--) {
      const Bounds bounds = bounds_of_sphere(&axes, cn_cloud_sphere(cloud, i));
      near = 2 * near + !needs_no_copy(period, bounds, *theirs, own, is_one_way);
    }
    for (; near; near &= near - 1) {
      const LocalIndex i = run + __builtin_ctz(near);
      const Vec4 sphere = cn_cloud_sphere(cloud, i);
      const Bounds bounds = bounds_of_sphere(&axes, sphere);
      ImageRange range;
      if (overlapping_images(period, bounds, *theirs, &range)) {
        post_images(part, outbox, other, (Copy){sphere, part->index, i, 0}, range, least);
      }
    }
  }
}

static Shape *send_shapes(Part *part, const Cloud *cloud, const Outbox *outbox,
                          const Route *route) {
  Shape *shapes = CN_TAKE(part, LIFE_SCRATCH, outbox->count, Shape);
  for (LocalIndex k = 0; k < outbox->count; k++) {
    shapes[k] = cloud->shape[outbox->copy[k].index];
  }
  return cn_route_move(part, route, shapes, sizeof *shapes);
}

Images cn_copies_fetch(Part *part, const Box *box, Cloud *cloud) {
  const LocalIndex count = cloud->owned;
  Bounds *runs = CN_TAKE(part, LIFE_SCRATCH, count / CN_RUN + 1, Bounds);
  Bounds *all = CN_ZEROED(part, LIFE_SCRATCH, part->count, Bounds);
  bound_runs(box, cloud, runs, &all[part->index]);
  cn_reduce(part, REDUCE_SUM, (double *)all, (int)(sizeof *all / sizeof(double)) * part->count);

  Outbox outbox = {.room = count / 4 + 64, .images = images_between(part, box, all)};
  outbox.limit = (int64_t)count * MOST_COPIES_A_PARTICLE + SPARE_COPIES;
  outbox.shift = cn_image_shifts(part, LIFE_SCRATCH, &outbox.images, box);
  outbox.copy = CN_TAKE(part, LIFE_SCRATCH, outbox.room, Copy);
  outbox.destination = CN_TAKE(part, LIFE_SCRATCH, outbox.room, int);
  const Bounds narrow = bound_narrow_runs(part, cloud, runs, all[part->index]);
  ImageRange range;
  for (int other = 0; other < part->count; other++) {
    if (all[other].lo[0] <= all[other].hi[0] && count > 0 &&
        overlapping_images(periods_of(box), all[part->index], all[other], &range)) {
      post_to(part, box, cloud, runs, other, &all[other],
              cloud->is_one_way && other == part->index ? &narrow : NULL, &outbox);
    }
  }
  cn_give(part, runs);
  const Route route = cn_route_plan(part, LIFE_SCRATCH, outbox.count, outbox.destination);
  cn_give(part, outbox.destination);
  cloud->copy_shape = cloud->shape ? send_shapes(part, cloud, &outbox, &route) : NULL;
  cloud->copy = cn_route_move(part, &route, outbox.copy, sizeof(Copy));
  cloud->count = cn_local_count(part, (int64_t)count + route.in.items, "particles");
  return outbox.images;
}
