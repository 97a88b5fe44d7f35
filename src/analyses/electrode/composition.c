#include <string.h>

#include "analyses/electrode/electrode.h"

/* What a grain's necks lead to. */
typedef struct Surroundings {
  bool has_electrons;
  double electrolyte, live_electrolyte; /* areas: with any, and with its network */
  double beads;
} Surroundings;

static Surroundings *find_surroundings(Part *part, const Circuit *necks, const uint8_t *roles,
                                       const uint8_t *in_network) {
  const Branches *neck = &necks->branch_set.branches;
  Surroundings *around =
      CN_ZEROED(part, LIFE_SCRATCH, necks->nodes.count + necks->nodes.ghost_count, Surroundings);
  for (LocalIndex k = 0; k < neck->count; k++) {
    const LocalIndex ends[2] = {neck->pair[k].first, neck->pair[k].second};
    for (int end = 0; end < 2 && neck->g[k] > 0; end++) {
      Surroundings *own = &around[ends[end]];
      const LocalIndex other = ends[!end];
      own->has_electrons |= (in_network[other] & CN_CONDUCTOR) != 0;
      own->electrolyte += roles[other] & CN_ELECTROLYTE ? neck->g[k] : 0;
      own->live_electrolyte += in_network[other] & CN_ELECTROLYTE ? neck->g[k] : 0;
      own->beads += roles[other] & CN_BINDER ? neck->g[k] : 0;
    }
  }
  for (LocalIndex i = 0; i < necks->nodes.count; i++) {
    around[i].has_electrons |= (in_network[i] & CN_CONDUCTOR) != 0;
  }
  return around;
}

static Surroundings *survey_necks(Part *part, const Grains *grains, const ElectrodeRoles *makeup) {
  const Particles *nodes = &grains->necks.nodes;
  const LocalIndex total = nodes->count + nodes->ghost_count;
  uint8_t *roles = CN_TAKE(part, LIFE_SCRATCH, total, uint8_t);
  for (LocalIndex i = 0; i < nodes->count; i++) {
    roles[i] = makeup->roles[i].sum;
  }
  cn_halo_update(part, &nodes->halo, roles, nodes->count, sizeof *roles);
  uint8_t *in_network = CN_ZEROED(part, LIFE_SCRATCH, total, uint8_t);
  for (unsigned role = CN_CONDUCTOR; role <= CN_ELECTROLYTE; role *= 2) {
    if (makeup->networks & role) {
      cn_grains_mark_network(part, grains, roles, role, in_network);
    }
  }
  for (LocalIndex i = 0; i < nodes->count && makeup->is_wired; i++) {
    in_network[i] |= makeup->is_wired[i] ? roles[i] & CN_CONDUCTOR : 0;
  }
  cn_halo_update(part, &nodes->halo, in_network, nodes->count, sizeof *in_network);
  return find_surroundings(part, &grains->necks, roles, in_network);
}

static void add_reacting(Reacting *sum, const Reacting *own) {
  for (int k = 0; k < 2; k++) {
    sum->volume[k] += own->volume[k];
    sum->area[k] += own->area[k];
  }
}

/* A liquid reaches the surface under the binder through that binder's pores. A particle's necks are
 * shared among the blocks as its volume is. */
static void add_active(const ElectrodeRoles *makeup, LocalIndex i, double radius,
                       const Surroundings *around, const Portions *portions, int b,
                       BlockSums *sum) {
  const double share = portions->volume[b] / portions->whole;
  const double covered = makeup->covered ? makeup->covered[i] * portions->surface[b] : 0;
  const double coated = covered + share * around->beads;
  const double wetted = portions->surface[b] - covered + makeup->binder_porosity * coated;
  const bool is_solid = makeup->is_solid_state;
  const bool is_connected = (around->has_electrons || (makeup->is_wired && makeup->is_wired[i])) &&
                            (!is_solid || around->live_electrolyte > 0);
  const Reacting own = {{portions->volume[b], is_connected * portions->volume[b]},
                        {is_solid ? share * around->electrolyte : wetted,
                         is_connected * (is_solid ? share * around->live_electrolyte : wetted)}};
  add_reacting(&sum->active, &own);
  add_reacting(&sum->material[makeup->roles[i].material], &own);
  sum->radii[0] += share * radius * radius;
  sum->radii[1] += share * radius * radius * radius;
  sum->column += portions->column[b];
  sum->wall += portions->surface[b] + share * around->beads;
  sum->coated += coated;
}

static bool holds_centre(const SampleBlocks *blocks, Vec4 sphere) {
  const Vec4 place = cn_blocks_place(blocks, sphere);
  bool holds = true;
  for (int k = 0; k < 3; k++) {
    holds &= !blocks->window->bounded[k] || (place[k] >= 0 && place[k] < 1);
  }
  return holds;
}

static void add_particle(const Apportioner *apportioner, const ElectrodeRoles *makeup, LocalIndex i,
                         const Surroundings *around, struct Totals *totals) {
  const Particles *particles = apportioner->grains->scene->particles;
  const unsigned role = makeup->roles[i].sum;
  if (holds_centre(&apportioner->blocks, particles->sphere[i])) {
    totals->particles++;
    totals->idle_active += role & CN_ACTIVE && !(role & CN_CONDUCTOR);
  }
  Portions portions;
  cn_portions_find(apportioner, i, &portions);
  const Shape shape = cn_particle_shape(particles, i);
  const double radius = cn_shape_equal_radius(&shape, 3);
  for (int b = 0; b < apportioner->blocks.count && portions.whole > 0; b++) {
    BlockSums *sum = &totals->block[b];
    sum->solid += portions.volume[b];
    sum->free_surface += portions.surface[b];
    sum->electrolyte += role & CN_ELECTROLYTE ? portions.volume[b] : 0;
    sum->beads += role & CN_BINDER ? portions.volume[b] : 0;
    if (role & CN_ACTIVE) {
      add_active(makeup, i, radius, around, &portions, b, sum);
    }
  }
  for (int s = 0; s < apportioner->slices; s++) {
    totals->slice[s][0] += portions.slice[s];
    totals->slice[s][1] += role & CN_BINDER ? portions.slice[s] : 0;
  }
}

void cn_composition_measure(Part *part, const Grains *grains, const Coating *coating,
                            ElectrodeRoles makeup, Composition *composition) {
  const Surroundings *around = survey_necks(part, grains, &makeup);
  const Apportioner apportioner = cn_apportioner_make(part, grains, coating);
  const Window *window = &coating->window.window;
  const int axis = coating->axis;
  const double stretch = grains->scene->box->stretch[axis];
  *composition = (Composition){.blocks = apportioner.blocks.count,
                               .slices = apportioner.slices,
                               .width = (window->hi[axis] - window->lo[axis]) / stretch,
                               .extent = (coating->extent[1] - coating->extent[0]) / stretch};
  struct Totals *totals = &composition->totals;
  for (LocalIndex i = 0; i < grains->necks.nodes.count; i++) {
    add_particle(&apportioner, &makeup, i, &around[i], totals);
  }
  const Branches *necks = &grains->necks.branch_set.branches;
  for (LocalIndex k = 0; k < necks->count; k++) {
    totals->necks += necks->g[k] > 0;
  }
  cn_reduce(part, REDUCE_SUM, (double *)totals, sizeof *totals / sizeof(double));
  for (int b = 0; b < composition->blocks; b++) {
    totals->block[b].volume = coating->window.volume / composition->blocks;
  }
}

BlockSums cn_composition_without(const Composition *composition, int left_out) {
  enum { COUNT = sizeof(BlockSums) / sizeof(double) };
  double sum[COUNT] = {0};
  for (int b = 0; b < composition->blocks; b++) {
    double own[COUNT];
    memcpy(own, &composition->totals.block[b], sizeof own);
    for (int k = 0; k < COUNT && b != left_out; k++) {
      sum[k] += own[k];
    }
  }
  BlockSums amounts;
  memcpy(&amounts, sum, sizeof amounts);
  return amounts;
}
