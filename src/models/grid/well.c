/* A unit current enters a small grid of each half-space at the points round the spot, while the
 * border of that grid is held at the exact potential. What the drop between two nodes then lacks of
 * the spot's resistance is left to their link. */
#include "base/lanes.h"
#include "models/grid/internal.h"

enum { SWEEPS = 12, MOST_SPOKES = 96, MOST_SOURCES = CN_SPOT_RINGS * MOST_SPOKES };

/* In spacings: the points this near to a source are solved for. */
static const double free_reach = 2.2;
static const double over_relaxation = 1.35;

typedef struct WellSite {
  double current;
  double nearest; /* the squared distance to a source */
  double potential[2];
  double share[3]; /* of each edge, that the first half-space fills */
} WellSite;

typedef struct Well {
  const Lattice *lattice;
  const Spot *spot;
  Point first;
  int count[3], stride[3];
  WellSite *site;
  int source_count;
  Vec4 source[MOST_SOURCES];
  Columns four[MOST_SOURCES / CN_LANES]; /* the same; w is 0 in a lane that only fills up */
} Well;

static void place_sources(Well *well) {
  const Spot *spot = well->spot;
  const double longest =
      spot->ring[CN_SPOT_RINGS - 1] * cn_norm(spot->axis[0]) / well->lattice->spacing;
  const int spokes =
      well->lattice->dim == 2 ? 2 : (int)cn_min(6 * ceil(longest + 1e-9), MOST_SPOKES);
  well->source_count = 0;
  for (int ring = 0; ring < CN_SPOT_RINGS; ring++) {
    for (int k = 0; k < spokes; k++) {
      const double angle = M_PI * (2 * k + (spokes > 2 ? ring : 0)) / spokes;
      well->source[well->source_count++] =
          spot->centre +
          spot->ring[ring] * (cos(angle) * spot->axis[0] + sin(angle) * spot->axis[1]);
    }
  }
  for (int k = 0; k < CN_LANES * cn_lane_blocks(well->source_count); k++) {
    const Vec4 source = well->source[k < well->source_count ? k : 0];
    Columns *four = &well->four[k / CN_LANES];
    four->x[k % CN_LANES] = source[0];
    four->y[k % CN_LANES] = source[1];
    four->z[k % CN_LANES] = source[2];
    four->w[k % CN_LANES] = k < well->source_count;
  }
}

static int bound_sources(Well *well) {
  const Lattice *lattice = well->lattice;
  Vec4 least = (Vec4){0} + INFINITY;
  Vec4 most = -least;
  for (int k = 0; k < well->source_count; k++) {
    const Vec4 steps = cn_lattice_steps(lattice, well->source[k] - lattice->origin);
    least = cn_least(least, steps);
    most = cn_most(most, steps);
  }
  int size = 1;
  for (int a = 0; a < 3; a++) {
    const int margin = a < lattice->dim ? 2 : 0;
    well->first.at[a] = a < lattice->dim ? (int)floor(least[a]) - margin : 0;
    well->count[a] = a < lattice->dim ? (int)floor(most[a]) + 2 + margin - well->first.at[a] : 1;
    well->stride[a] = size;
    size *= well->count[a];
  }
  return size;
}

static Point point_of(const Well *well, int index) {
  Point point = well->first;
  for (int a = 0; a < 3; a++) {
    point.at[a] += index / well->stride[a] % well->count[a];
  }
  return point;
}

/* Linearly onto the corners of its cell, but less onto those far from the surface, whose nodes
 * hang by a sliver. */
static void spread_source(Well *well, Vec4 source) {
  const Lattice *lattice = well->lattice;
  const Vec4 steps = cn_lattice_steps(lattice, source - lattice->origin);
  int index[8];
  double weight[8];
  double total = 0;
  for (int corner = 0; corner < 1 << lattice->dim; corner++) {
    index[corner] = 0;
    weight[corner] = 1;
    double height = 0;
    for (int a = 0; a < lattice->dim; a++) {
      const double at = floor(steps[a]) + (corner >> a & 1);
      index[corner] += ((int)at - well->first.at[a]) * well->stride[a];
      weight[corner] *= 1 - fabs(at - steps[a]);
      height += (at - steps[a]) * cn_dot3(lattice->step[a], well->spot->normal);
    }
    weight[corner] *= cn_max(1 - fabs(height) / lattice->spacing, 1e-9);
    total += weight[corner];
  }
  for (int corner = 0; corner < 1 << lattice->dim; corner++) {
    well->site[index[corner]].current += weight[corner] / (total * well->source_count);
  }
}

/* The share of a box that lies below a plane at `height` over its centre. `rise` has how far each
 * of its sides climbs along the normal. */
static double share_below(Vec4 rise, double height) {
  const double lowest = (rise[0] + rise[1] + rise[2]) / 2;
  if (fabs(height) >= lowest) {
    return height > 0;
  }
  double sum = 0;
  for (unsigned corner = 0; corner < 8; corner++) {
    const double depth = cn_max(lowest - fabs(height) - cn_dot3(rise, cn_lane_mask(corner)), 0);
    sum += (__builtin_parity(corner) ? -1 : 1) * depth * depth * depth;
  }
  const double lesser = sum / (6 * rise[0] * rise[1] * rise[2]);
  return height > 0 ? 1 - lesser : lesser;
}

/* The potentials start as those of the continuum, for a unit resistivity. */
CN_KERNEL void sum_sources(const Well *well, const Vec4 *place, WellSite *site) {
  const double per_h = 1 / well->lattice->spacing;
  const Columns at = cn_transpose(*place, *place, *place, *place);
  Vec4 nearest = cn_all(INFINITY);
  Vec4 sum = {0};
  for (int b = 0; b < cn_lane_blocks(well->source_count); b++) {
    const Columns offset = cn_scaled(cn_all(per_h), cn_differences(at, well->four[b]));
    const Vec4 squared = cn_most(cn_dots(offset, offset), cn_all(0.25));
    nearest = cn_least(nearest, squared);
    const Vec4 own = well->lattice->dim == 3 ? per_h / cn_roots(squared)
                                             : -(Vec4){log(squared[0]), log(squared[1]),
                                                       log(squared[2]), log(squared[3])};
    sum += well->four[b].w * own;
  }
  site->nearest = -cn_largest(-nearest);
  site->potential[0] = site->potential[1] = cn_lane_sum(sum) / (2 * M_PI * well->source_count);
}

static void start_site(const Well *well, int index) {
  const Lattice *lattice = well->lattice;
  const double h = lattice->spacing;
  const Vec4 place = cn_lattice_place(lattice, point_of(well, index));
  WellSite *site = &well->site[index];
  site->nearest = INFINITY;
  const double height = cn_dot3(well->spot->centre - place, well->spot->normal) / h;
  if (fabs(height) > free_reach + 1.5) { /* it is no neighbour of a free point */
    return;
  }
  sum_sources(well, &place, site);
  Vec4 climb = {0};
  for (int a = 0; a < lattice->dim; a++) {
    climb[a] = cn_dot3(lattice->step[a], well->spot->normal) / h;
  }
  for (int a = 0; a < lattice->dim; a++) {
    site->share[a] = share_below(cn_magnitudes(climb) + 1e-3, height - climb[a] / 2);
  }
}

static bool is_free(const Well *well, int index) {
  bool inside = well->site[index].nearest < free_reach * free_reach;
  for (int a = 0; a < (well->lattice->dim == 3 ? 3 : 2) && inside; a++) {
    const int at = index / well->stride[a] % well->count[a];
    inside = at > 0 && at < well->count[a] - 1;
  }
  return inside;
}

static void relax(const Well *well, int index) {
  WellSite *site = &well->site[index];
  for (int side = 0; side < 2; side++) {
    double inflow = site->current;
    double total = 0;
    for (int a = 0; a < well->lattice->dim; a++) {
      const WellSite *before = site - well->stride[a];
      const double back =
          well->lattice->ratio[a] * (side ? 1 - before->share[a] : before->share[a]);
      const double on = well->lattice->ratio[a] * (side ? 1 - site->share[a] : site->share[a]);
      inflow += back * before->potential[side] + on * site[well->stride[a]].potential[side];
      total += back + on;
    }
    site->potential[side] +=
        total > 0 ? over_relaxation * (inflow / total - site->potential[side]) : 0;
  }
}

void cn_well_link(Part *part, const Lattice *lattice, const Spot *spot, WellVisitor *visit,
                  void *context) {
  Well well;
  well.lattice = lattice;
  well.spot = spot;
  place_sources(&well);
  const int size = bound_sources(&well);
  well.site = CN_ZEROED(part, LIFE_SCRATCH, size, WellSite);
  int *unknown = CN_TAKE(part, LIFE_SCRATCH, size, int);
  int unknowns = 0;
  for (int k = 0; k < well.source_count; k++) {
    spread_source(&well, well.source[k]);
  }
  for (int index = 0; index < size; index++) {
    start_site(&well, index);
    unknown[unknowns] = index;
    unknowns += is_free(&well, index);
  }
  for (int sweep = 0; sweep < SWEEPS; sweep++) {
    for (int k = 0; k < unknowns; k++) {
      relax(&well, unknown[k]);
    }
  }
  const double *resistivity = spot->resistivity;
  const double least = (resistivity[0] + resistivity[1]) / (CN_STRONGEST_LINK * lattice->ratio[0]);
  for (int k = 0; k < unknowns; k++) {
    const WellSite *site = &well.site[unknown[k]];
    if (site->current > 1e-6) {
      const double rest = spot->resistance - resistivity[0] * site->potential[0] -
                          resistivity[1] * site->potential[1];
      visit(context, point_of(&well, unknown[k]), 1 / cn_max(rest / site->current, least));
    }
  }
  cn_give(part, unknown);
  cn_give(part, well.site);
}
