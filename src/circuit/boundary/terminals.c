#include "circuit/boundary/boundary.h"

/* Electrodes closer than this share of their own extent have no distance. */
static const double least_separation = 1e-3;

static void place_walls(Part *part, const CondnetOptions *options, const CondnetFrame *frame,
                        double planes[2]) {
  for (int side = 0; side < 2; side++) {
    planes[side] = cn_varying_value(&options->wall[side], frame->wall[side]);
  }
  if (!(planes[0] < planes[1] && fabs(planes[0]) < 1e60 && fabs(planes[1]) < 1e60)) {
    cn_raise(part, CONDNET_ERROR_DATA,
             "boundary walls: LO is %g and HI is %g, but HI must be above LO, and both below 1e60",
             planes[0], planes[1]);
  }
}

static void place_electrodes(Part *part, const Box *box, const Particles *particles, Region *region,
                             double planes[2]) {
  const int axis = region->plate_axis;
  double sums[4] = {0};
  double bounds[5] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY, 0}; /* -least, most, radius */
  for (LocalIndex i = 0; i < particles->count; i++) {
    if (particles->electrode[i]) {
      const int side = particles->electrode[i] - 1;
      const double at = cn_box_axes(box, particles->sphere[i])[axis];
      sums[side] += at;
      sums[2 + side]++;
      bounds[side] = cn_max(bounds[side], -at);
      bounds[2 + side] = cn_max(bounds[2 + side], at);
      bounds[4] = cn_max(bounds[4], particles->sphere[i][3]);
    }
  }
  cn_reduce(part, REDUCE_SUM, sums, 4);
  cn_reduce(part, REDUCE_MAX, bounds, 5);
  const double mean[2] = {sums[0] / sums[2], sums[1] / sums[3]};
  const double extent = cn_max(bounds[0], bounds[1]) + cn_max(bounds[2], bounds[3]) + 2 * bounds[4];
  region->lacks_length = !(fabs(mean[1] - mean[0]) > least_separation * extent);
  region->reversed = !region->lacks_length && mean[0] > mean[1];
  const int lower = region->reversed;
  planes[0] = mean[lower];
  planes[1] = region->lacks_length ? mean[0] + (extent > 0 ? extent : 1) : mean[!lower];
  if (region->lacks_length || bounds[2 + lower] > -bounds[!lower]) {
    cn_warn(part, CONDNET_WARNING_SECTION,
            "the electrodes are not apart along %c, so K is no conductivity along it; the "
            "conductance between them is right",
            "xyz"[axis]);
  }
}

void cn_terminals_place(Part *part, const CondnetOptions *options, const CondnetFrame *frame,
                        const Box *box, const Particles *particles, Region *region,
                        double planes[2]) {
  if (region->rule == BOUNDARY_WALLS) {
    place_walls(part, options, frame, planes);
  } else {
    place_electrodes(part, box, particles, region, planes);
  }
}

bool cn_is_behind_wall(const Box *box, const Region *region, Vec4 sphere) {
  const int axis = region->plate_axis;
  const double at = (box->skewed ? cn_box_axes(box, sphere) : sphere)[axis];
  const double near = 1e-9 * sphere[3];
  return at < region->window.lo[axis] - near || at > region->window.hi[axis] + near;
}

/* A particle with a node at its centre stays or goes as a whole, with that node. */
static void mark_behind_walls(Part *part, const Box *box, const Circuit *circuit, Region *region) {
  const Particles *nodes = &circuit->nodes;
  for (LocalIndex v = 0; v < nodes->count; v++) {
    const LocalIndex i = cn_circuit_particle(circuit, v);
    const LocalIndex centre = i >= 0 ? cn_circuit_node(circuit, i) : -1;
    if (cn_is_behind_wall(box, region, nodes->sphere[centre >= 0 ? centre : v])) {
      region->role[v] = ROLE_OUTSIDE;
    }
  }
  cn_halo_update(part, &nodes->halo, region->role, nodes->count, sizeof *region->role);
}

/* A body is in the electrode that any of its particles is in. */
static uint8_t *electrodes_of_nodes(Part *part, const CondnetOptions *options,
                                    const Circuit *circuit) {
  const Particles *nodes = &circuit->nodes;
  const Particles *particles = circuit->particles;
  uint8_t *electrode = CN_ZEROED(part, LIFE_SCRATCH, nodes->count + nodes->ghost_count, uint8_t);
  for (LocalIndex i = 0; i < particles->count; i++) {
    const LocalIndex v = cn_circuit_node(circuit, i);
    electrode[v] |= particles->electrode[i];
    if (electrode[v] == 3) {
      cn_raise(part, CONDNET_ERROR_DATA,
               "the electrodes '%s' and '%s' overlap: the body of particle %lld is in both",
               options->electrode[0].text, options->electrode[1].text, (long long)nodes->id[v]);
    }
  }
  cn_halo_update(part, &nodes->halo, electrode, nodes->count, sizeof *electrode);
  return electrode;
}

static void hold_electrodes(Part *part, const CondnetOptions *options, const Circuit *circuit,
                            Region *region) {
  const Particles *nodes = &circuit->nodes;
  const LocalIndex total = nodes->count + nodes->ghost_count;
  const uint8_t *electrode = electrodes_of_nodes(part, options, circuit);
  Vec4 *moved = CN_TAKE(part, LIFE_FRAME, total, Vec4);
  for (LocalIndex v = 0; v < total; v++) {
    const double to_plane[2] = {cn_region_to_terminal(region, nodes->sphere[v], 0),
                                cn_region_to_terminal(region, nodes->sphere[v], 1)};
    double step = cn_max(to_plane[0], 0) + cn_min(to_plane[1], 0);
    if (electrode[v]) {
      const int side = (electrode[v] == 2) != region->reversed;
      region->role[v] = ROLE_HELD;
      region->faces[v] = (Faces)(1U << (2 * region->plate_axis + side));
      step = to_plane[side];
    }
    moved[v] = nodes->sphere[v] + step * region->plate_normal;
  }
  Particles *on_planes = CN_TAKE(part, LIFE_FRAME, 1, Particles);
  *on_planes = *nodes;
  on_planes->sphere = moved;
  region->nodes = on_planes;
}

void cn_terminals_mark(Part *part, const CondnetOptions *options, const Box *box,
                       const Circuit *circuit, Region *region) {
  if (region->rule == BOUNDARY_WALLS) {
    mark_behind_walls(part, box, circuit, region);
  } else {
    hold_electrodes(part, options, circuit, region);
  }
}
