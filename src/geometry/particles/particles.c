#include "geometry/particles/particles.h"

#include <float.h>
#include <string.h>

#include "base/lanes.h"
#include "base/permute.h"
#include "geometry/particles/internal.h"
#include "parallel/directory.h"
#include "parallel/graph.h"

/* Collective. Whether they rise within each share, and from each share to the next. Rounding may
 * make two ids equal, but never swaps them. */
static bool ids_rise(Part *part, const Share *share) {
  bool rising = true;
  for (LocalIndex i = 1; i < share->count; i++) {
    rising &= share->id[i - 1] < share->id[i];
  }
  Vec4 *run = CN_ZEROED(part, LIFE_SCRATCH, part->count, Vec4); /* count, first, last, falls */
  if (share->count > 0) {
    run[part->index] =
        (Vec4){share->count, (double)share->id[0], (double)share->id[share->count - 1], !rising};
  }
  cn_reduce(part, REDUCE_SUM, (double *)run, 4 * part->count);
  double last = -INFINITY;
  for (int other = 0; other < part->count; other++) {
    if (run[other][0] > 0) {
      rising &= run[other][1] > last && run[other][3] == 0;
      last = run[other][2];
    }
  }
  cn_give(part, run);
  return rising;
}

static void refuse_repeated_ids(Part *part, const Share *share) {
  if (ids_rise(part, share)) {
    return;
  }
  Directory directory = cn_directory_build(part, share->count, share->id);
  if (directory.repeated >= 0) {
    cn_raise(part, CONDNET_ERROR_DATA, "duplicate id: two particles have the id %lld",
             (long long)directory.id[directory.repeated]);
  }
  cn_directory_close(part, &directory);
}

/* Values in the order of the share, at their owners. The block is scratch unless it is `values`. */
static const void *flow_in(Part *part, const Particles *particles, const void *values,
                           size_t size) {
  return part->count == 1 ? values
                          : cn_route_copy(part, &particles->inflow, LIFE_SCRATCH, values, size);
}

void cn_particles_receive(Part *part, const Particles *particles, const void *values, void *owned,
                          size_t size) {
  const void *arrived = flow_in(part, particles, values, size);
  cn_gather_items(owned, arrived, particles->source, particles->count, size);
  cn_give(part, arrived == values ? NULL : (void *)arrived);
}

CN_KERNEL void wrap_all(const Box *shared, Vec4 *sphere, LocalIndex count) {
  const Box box = *shared;
  const Skew skew = cn_skew_of(shared);
  Vec4 lo = cn_all(-INFINITY);
  Vec4 hi = cn_all(INFINITY);
  for (int k = 0; k < 3; k++) {
    lo[k] = box.periodic[k] ? box.lo[k] : lo[k];
    hi[k] = box.periodic[k] ? box.hi[k] : hi[k];
  }
  for (LocalIndex i = 0; i < count; i++) {
    cn_stream(&sphere[i]);
    const Vec4 axes = cn_skew_axes(&skew, sphere[i]);
    if (cn_signs((Vec4f) __builtin_convertvector((axes < lo) | (axes >= hi), Vec4i))) {
      sphere[i] = cn_box_wrap(&box, sphere[i]);
    }
  }
}

/* The particles of a molecule go where its first goes. */
static int *choose_owners(Part *part, const Box *box, const Share *share, Plane *halving) {
  Vec4 *anchor = share->member && part->count > 1 ? cn_molecules_anchors(part, share) : NULL;
  int *owner = cn_partition(part, box, share->count, anchor ? anchor : share->sphere, halving);
  cn_give(part, anchor);
  return owner;
}

/* With the room that the ghosts mostly need, which spares a copy when they come. */
static void *take_for_all(Part *part, LocalIndex owned, size_t size) {
  return cn_take(part, LIFE_LAYOUT, (size_t)owned + (part->count > 1 ? (size_t)owned / 8 : 0),
                 size);
}

static void *take_owned(Part *part, const Particles *particles, const void *values, size_t size) {
  if (!values) {
    return NULL;
  }
  void *owned = take_for_all(part, particles->count, size);
  cn_particles_receive(part, particles, values, owned, size);
  return owned;
}

Particles cn_particles_lay_out(Part *part, const Box *box, Share *share) {
  refuse_repeated_ids(part, share);
  Particles particles = {.share_count = share->count, .home_box = *box, .home_gap = NAN};
  wrap_all(box, share->sphere, share->count);
  Plane halving;
  int *owner = choose_owners(part, box, share, &halving);
  particles.inflow = cn_route_plan(part, LIFE_LAYOUT, share->count, owner);
  cn_give(part, owner);
  particles.count = particles.inflow.in.items;

  Vec4 *arrived = cn_route_move(part, &particles.inflow, share->sphere, sizeof *arrived);
  share->sphere = NULL;
  particles.source = cn_z_order(part, arrived, particles.count, box->dim, &halving);
  cn_arena_set_lifetime(particles.source, LIFE_LAYOUT);
  if (share->member) {
    const BodyMember *member = flow_in(part, &particles, share->member, sizeof *member);
    cn_bodies_gather(part, member, particles.count, particles.source);
  }
  particles.sphere = take_for_all(part, particles.count, sizeof(Vec4));
  cn_gather_items(particles.sphere, arrived, particles.source, particles.count, sizeof *arrived);
  cn_give(part, arrived);
  particles.id = take_for_all(part, particles.count, sizeof(int64_t));
  cn_particles_receive(part, &particles, share->id, particles.id, sizeof *share->id);
#define TAKE(Type, name) particles.name = take_owned(part, &particles, share->name, sizeof(Type));
  CN_ATTRIBUTES(TAKE)
#undef TAKE
  if (particles.member) {
    particles.bodies = cn_bodies_find(part, particles.member, particles.id, particles.count);
  }
  return particles;
}

static void *with_ghosts(Part *part, const Particles *particles, void *owned, size_t size) {
  if (!owned) {
    return NULL;
  }
  const size_t total = (size_t)particles->count + (size_t)particles->ghost_count;
  void *all = total * size <= cn_arena_room(owned)
                  ? owned
                  : cn_resize(part, owned, (size_t)particles->count, total, size);
  cn_halo_update(part, &particles->halo, all, particles->count, size);
  return all;
}

void cn_particles_add_ghosts(Part *part, Particles *particles, LocalIndex count, const int *owner,
                             const LocalIndex *index) {
  if (part->count == 1) {
    return;
  }
  const LocalIndex total = cn_local_count(part, (int64_t)particles->count + count, "particles");
  particles->ghost_count = count;
  const Lifetime lifetime =
      cn_arena_lifetime(particles->sphere ? (void *)particles->sphere : particles->id);
  cn_give(part, particles->key);
  cn_give(part, particles->halo.item);
  cn_give(part, particles->halo.in.link);
  cn_give(part, particles->halo.out.link);
  particles->halo = cn_halo_plan(part, lifetime, count, owner, index);
  particles->sphere = with_ghosts(part, particles, particles->sphere, sizeof(Vec4));
  particles->id = with_ghosts(part, particles, particles->id, sizeof(int64_t));
#define WIDEN(Type, name) \
  particles->name = with_ghosts(part, particles, particles->name, sizeof(Type));
  CN_ATTRIBUTES(WIDEN)
#undef WIDEN
  particles->key = CN_TAKE(part, lifetime, total, GlobalIndex);
  for (LocalIndex i = 0; i < total; i++) {
    const LocalIndex ghost = i - particles->count;
    particles->key[i] = ghost < 0 ? cn_key(part->index, i) : cn_key(owner[ghost], index[ghost]);
  }
}

bool cn_particles_are_same(Part *part, Particles *particles, const Box *box, const Share *share) {
  if (!particles->share_id) {
    particles->share_id = CN_TAKE(part, LIFE_LAYOUT, particles->share_count, int64_t);
    cn_particles_return(part, particles, particles->id, particles->share_id, sizeof(int64_t));
  }
  const Box *home = &particles->home_box;
  bool same = share->count == particles->share_count && box->dim == home->dim &&
              memcmp(box->periodic, home->periodic, sizeof box->periodic) == 0 &&
              memcmp(share->id, particles->share_id, share->count * sizeof(int64_t)) == 0;
#define COMPARE(Type, name) same = same && !share->name == !particles->name;
  CN_ATTRIBUTES(COMPARE)
#undef COMPARE
  return cn_reduce_one(part, REDUCE_MIN, same) > 0;
}

/* The box carries x to x + shift + sum over k of x[k] column[k]. */
typedef struct AffineMap {
  Vec4 shift, column[3];
  double strain; /* no length shrinks by a larger share */
} AffineMap;

static AffineMap flow_between(const Box *home, const Box *box) {
  AffineMap flow = {0};
  for (int k = 0; k < 3; k++) {
    if (box->periodic[k]) {
      const Vec4 growth = (box->cell[k] - home->cell[k]) / (home->hi[k] - home->lo[k]);
      for (int l = 0; l < 3; l++) {
        flow.column[l] += growth * home->gradient[k][l];
      }
      flow.shift[k] += box->origin[k] - home->origin[k];
      flow.shift -= growth * cn_dot3(home->gradient[k], home->origin);
    }
  }
  for (int l = 0; l < 3; l++) {
    flow.strain += cn_dot3(flow.column[l], flow.column[l]);
  }
  flow.strain = sqrt(flow.strain);
  return flow;
}

CN_INLINE Vec4 home_of(const Homes *homes, ptrdiff_t i) {
  return homes->origin + homes->unit * cn_widened(homes->sphere[i]);
}

static Homes keep_homes(Part *part, const Particles *particles, double home_gap) {
  const Vec4 *sphere = particles->sphere;
  Homes homes = {.sphere = CN_TAKE(part, LIFE_LAYOUT, particles->count, Vec4f)};
  homes.origin = particles->count > 0 ? sphere[0] * cn_lane_mask(7) : (Vec4){0};
  Vec4 extent = cn_all(DBL_MIN);
  for (LocalIndex i = 0; i < particles->count; i++) {
    extent = cn_most(cn_magnitudes(sphere[i] - homes.origin), extent);
  }
  homes.unit = cn_largest(extent);
  const double per_unit = 1 / homes.unit;
  for (LocalIndex i = 0; i < particles->count; i++) {
    homes.sphere[i] = __builtin_convertvector((sphere[i] - homes.origin) * per_unit, Vec4f);
    const Vec4 off = cn_magnitudes(home_of(&homes, i) - sphere[i]);
    const double hidden = 2 * cn_lane_sum(off); /* a strain below 1 may double it */
    const double size = sphere[i][3] + home_gap / 2;
    homes.rounding = hidden > homes.rounding * size ? cn_min(hidden / size, 1e9) : homes.rounding;
  }
  return homes;
}

CN_INLINE Vec4 carried_by(const AffineMap *flow, Vec4 home) {
  return home + flow->shift + home[0] * flow->column[0] + home[1] * flow->column[1] +
         home[2] * flow->column[2];
}

/* Returns the largest (displacement + growth) / size. Most fours are within the largest so far, and
 * in the right image. */
CN_KERNEL double follow(const Particles *particles, const Vec4 *arrived, const Box *box,
                        const AffineMap *shared_flow, double home_gap, double gap) {
  const AffineMap flow = *shared_flow;
  const double widening = (gap - home_gap) / 2;
  const LocalIndex *source = particles->source;
  const Homes homes = particles->homes;
  Vec4 *sphere = particles->sphere;
  const LocalIndex count = particles->count;
  double drift = 0;
  for (LocalIndex first = 0; first < count; first += CN_LANES) {
    const LocalIndex end = count - first < CN_LANES ? count : first + CN_LANES;
    if (end - first == CN_LANES) {
      const LocalIndex *soon = source + (cn_ahead(end, count) - end);
      Vec4 moved[CN_LANES];
#pragma GCC unroll 4
      for (ptrdiff_t k = 0, i = first; k < CN_LANES; k++, i++) {
        __builtin_prefetch(&arrived[soon[i]]);
        cn_stream(&homes.sphere[i]);
        cn_stream(&sphere[i]);
        moved[k] = (sphere[i] = arrived[source[i]]) - carried_by(&flow, home_of(&homes, i));
      }
      const Columns by = cn_transpose(moved[0], moved[1], moved[2], moved[3]);
      const Vec4f *own = &homes.sphere[first];
      const Vec4 size =
          homes.unit * (Vec4){own[0][3], own[1][3], own[2][3], own[3][3]} + home_gap / 2;
      const Vec4 room = drift * size - by.w - widening;
      if (!cn_any((room < 0) | (cn_dots(by, by) > room * room))) {
        continue;
      }
    }
    for (LocalIndex i = first; i < end; i++) {
      const Vec4 carried = carried_by(&flow, home_of(&homes, i));
      const double size = home_of(&homes, i)[3] + home_gap / 2;
      sphere[i] = arrived[source[i]];
      sphere[i] -= cn_box_shift(box, cn_box_periods(box, sphere[i] - carried));
      const Vec4 moved = sphere[i] - carried;
      const double reach = cn_norm(moved) + moved[3] + widening;
      drift = reach > drift * size ? cn_min(reach / size, 1e9) : drift;
    }
  }
  return drift;
}

static void refresh(Part *part, const Particles *particles, const void *values, void *all,
                    size_t size) {
  if (values) {
    cn_particles_receive(part, particles, values, all, size);
    cn_halo_update(part, &particles->halo, all, particles->count, size);
  }
}

double cn_particles_move(Part *part, Particles *particles, const Box *box, const Share *share,
                         double gap) {
  const double home_gap = isnan(particles->home_gap) ? gap : particles->home_gap;
  if (!particles->homes.sphere) {
    particles->homes = keep_homes(part, particles, home_gap);
  }
  const AffineMap flow = flow_between(&particles->home_box, box);
  const Vec4 *arrived = flow_in(part, particles, share->sphere, sizeof *arrived);
  const double seen = follow(particles, arrived, box, &flow, home_gap, gap);
  const double drift =
      cn_reduce_one(part, REDUCE_MAX, (1 + seen) * (1 + particles->homes.rounding) - 1);
  cn_give(part, arrived == share->sphere ? NULL : (void *)arrived);
  cn_halo_update(part, &particles->halo, particles->sphere, particles->count, sizeof(Vec4));
#define REFRESH(Type, name) refresh(part, particles, share->name, particles->name, sizeof(Type));
  CN_ATTRIBUTES(REFRESH)
#undef REFRESH
  if (particles->member && !cn_bodies_last(part, &particles->bodies, particles->member)) {
    return INFINITY;
  }
  return flow.strain < 1 ? (1 + drift) / (1 - flow.strain) - 1 : INFINITY;
}

void cn_particles_return(Part *part, const Particles *particles, const void *values, void *returned,
                         size_t size) {
  void *leaving =
      part->count > 1 ? cn_take(part, LIFE_SCRATCH, (size_t)particles->count, size) : NULL;
  cn_scatter_items(leaving ? leaving : returned, values, particles->source, particles->count, size);
  if (leaving) {
    cn_route_answer(part, &particles->inflow, leaving, returned, size);
  }
  cn_give(part, leaving);
}
