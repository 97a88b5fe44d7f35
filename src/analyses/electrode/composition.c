#include <string.h>

#include "analyses/electrode/electrode.h"

/* What a grain's necks lead to. */
typedef struct Surroundings {
  bool has_electrons;
  double electrolyte, live_electrolyte; /* areas: with any, and with its network */
} Surroundings;

static Surroundings *find_surroundings(Part *part, const Circuit *necks, const uint8_t *roles,
                                       const uint8_t *in_network) {
  const Branches *neck = &necks->branch_set.branches;
  Surroundings *around =
      CN_ZEROED(part, LIFE_SCRATCH, necks->nodes.count + necks->nodes.ghost_count, Surroundings);
  for (LocalIndex k = 0; k < neck->count; k++) {
    const LocalIndex ends[2] = {neck->pair[k].first, neck->pair[k].second};
    for (int end = 0; end < 2; end++) {
      Surroundings *own = &around[ends[end]];
      const LocalIndex other = ends[!end];
      own->has_electrons |= (in_network[other] & CN_CONDUCTOR) != 0;
      own->electrolyte += roles[other] & CN_ELECTROLYTE ? neck->g[k] : 0;
      own->live_electrolyte += in_network[other] & CN_ELECTROLYTE ? neck->g[k] : 0;
    }
  }
  return around;
}

static void add_active(const Grain *grain, double r, Surroundings around, bool is_solid_state,
                       Composition *sum) {
  sum->active += grain->cell.solid;
  sum->radii[0] += r * r;
  sum->radii[1] += r * r * r;
  sum->radii[2] += r * r * r * r;
  sum->shared_surface += is_solid_state ? around.electrolyte : grain->cell.surface;
  if (around.has_electrons && (!is_solid_state || around.live_electrolyte > 0)) {
    sum->connected += grain->cell.solid;
    sum->live_surface += is_solid_state ? around.live_electrolyte : grain->cell.surface;
  }
}

static Composition add_up(Part *part, const Grains *grains, const uint8_t *roles,
                          const uint8_t *in_network, bool is_solid_state) {
  const Particles *nodes = &grains->necks.nodes;
  Surroundings *around = find_surroundings(part, &grains->necks, roles, in_network);
  Composition sum = {.necks = grains->necks.branch_set.branches.count};
  for (LocalIndex i = 0; i < nodes->count; i++) {
    const Grain *grain = &grains->grain[i];
    sum.column += grain->in_column && roles[i] & CN_ACTIVE ? grain->cell.solid : 0;
    if (!grain->in_window) {
      continue;
    }
    sum.particles++;
    sum.cells += grain->cell.volume;
    sum.solid += grain->cell.solid;
    sum.free_surface += grain->cell.surface;
    sum.electrolyte += roles[i] & CN_ELECTROLYTE ? grain->cell.solid : 0;
    if (roles[i] & CN_ACTIVE) {
      sum.idle_active += !(roles[i] & CN_CONDUCTOR);
      around[i].has_electrons |= (in_network[i] & CN_CONDUCTOR) != 0;
      add_active(grain, nodes->sphere[i][3], around[i], is_solid_state, &sum);
    }
  }
  cn_reduce(part, REDUCE_SUM, (double *)&sum, sizeof sum / sizeof(double));
  return sum;
}

Composition cn_composition_measure(Part *part, const Grains *grains, ElectrodeRoles makeup) {
  const Particles *nodes = &grains->necks.nodes;
  const LocalIndex total = nodes->count + nodes->ghost_count;
  uint8_t *roles = CN_TAKE(part, LIFE_SCRATCH, total, uint8_t);
  memcpy(roles, makeup.roles, (size_t)nodes->count);
  cn_halo_update(part, &nodes->halo, roles, nodes->count, sizeof *roles);
  uint8_t *in_network = CN_ZEROED(part, LIFE_SCRATCH, total, uint8_t);
  for (unsigned role = CN_CONDUCTOR; role <= CN_ELECTROLYTE; role *= 2) {
    if (makeup.networks & role) {
      cn_grains_mark_network(part, grains, roles, role, in_network);
    }
  }
  cn_halo_update(part, &nodes->halo, in_network, nodes->count, sizeof *in_network);
  Composition composition = add_up(part, grains, roles, in_network, makeup.is_solid_state);
  const Window *window = &grains->scene->window->window;
  const int axis = grains->axis;
  composition.width = (window->hi[axis] - window->lo[axis]) / grains->scene->box->stretch[axis];
  return composition;
}
