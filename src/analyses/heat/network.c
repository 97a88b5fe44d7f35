#include "analyses/heat/heat.h"
#include "options/gases.h"

static void gather_capacities(Part *part, HeatNetwork *network, const ThermalParticle *particles) {
  const Circuit *circuit = network->circuit;
  network->capacity = CN_ZEROED(part, LIFE_FRAME, network->total, double);
  network->reservoir = CN_ZEROED(part, LIFE_FRAME, network->total + 2, int32_t);
  for (LocalIndex i = 0; i < circuit->particles->count; i++) {
    const LocalIndex v = cn_circuit_node(circuit, i);
    if (v < 0) {
      cn_raise(part, CONDNET_ERROR_DATA, "particle %lld has no node to keep its heat in",
               (long long)circuit->particles->id[i]);
    }
    network->capacity[v] += particles[i].capacity;
    if (particles[i].reservoir > network->reservoir[v]) {
      network->reservoir[v] = particles[i].reservoir;
    }
  }
  cn_halo_update(part, &circuit->nodes.halo, network->capacity, network->count, sizeof(double));
  cn_halo_update(part, &circuit->nodes.halo, network->reservoir, network->count, sizeof(int32_t));
}

static bool conducts(const Scene *scene, const HeatNetwork *network, LocalIndex v) {
  return network->capacity[v] > 0 &&
         !(scene->window->rule == BOUNDARY_WALLS &&
           cn_is_behind_wall(scene->box, scene->window, network->circuit->nodes.sphere[v]));
}

static void add_link(HeatNetwork *network, LocalIndex node, LocalIndex far, HeatPath path) {
  if (node < network->count && network->reservoir[far]) {
    network->link[network->link_count++] = (ReservoirLink){node, far, path.g, path};
    network->to_reservoirs[node] += network->reservoir[node] ? 0 : path.g;
  }
}

static void sort_branches(Part *part, const Scene *scene, HeatNetwork *network, double unit) {
  const Branches *all = &network->circuit->branch_set.branches;
  int64_t links = network->circuit->walls.count;
  for (LocalIndex k = 0; k < all->count; k++) {
    links += (network->reservoir[all->pair[k].first] > 0) +
             (network->reservoir[all->pair[k].second] > 0);
  }
  network->link = CN_TAKE(part, LIFE_FRAME, cn_local_count(part, links, "branches"), ReservoirLink);
  network->to_reservoirs = CN_ZEROED(part, LIFE_FRAME, network->count, double);
  if (scene->options->emissivity > 0) {
    network->path = CN_TAKE(part, LIFE_FRAME, all->count, HeatPath);
  }
  Branches *kept = &network->branches;
  kept->pair = CN_TAKE(part, LIFE_FRAME, all->count + 1, Pair);
  kept->g = CN_TAKE(part, LIFE_FRAME, all->count + 1, double);
  for (LocalIndex k = 0; k < all->count; k++) {
    const Pair pair = all->pair[k];
    const double g = unit * all->g[k];
    if (!(g > 0) || pair.first == pair.second || !conducts(scene, network, pair.first) ||
        !conducts(scene, network, pair.second)) {
      continue;
    }
    const Origin origin = cn_circuit_origin(network->circuit, k);
    const HeatPath path = {g, origin.in_fluid, origin.kind == CONDNET_KIND_RADIATION};
    if (network->reservoir[pair.first] || network->reservoir[pair.second]) {
      add_link(network, pair.first, pair.second, path);
      add_link(network, pair.second, pair.first, path);
    } else {
      if (network->path) {
        network->path[kept->count] = path;
      }
      kept->pair[kept->count] = pair;
      kept->g[kept->count++] = g;
    }
  }
}

/* By Gershgorin's theorem. */
static double bound_rates(Part *part, const HeatNetwork *network) {
  const Branches *branches = &network->branches;
  double *sum = CN_ZEROED(part, LIFE_SCRATCH, network->total, double);
  for (LocalIndex k = 0; k < branches->count; k++) {
    sum[branches->pair[k].first] += branches->g[k];
    sum[branches->pair[k].second] += branches->g[k];
  }
  double rate = 0;
  for (LocalIndex v = 0; v < network->count; v++) {
    if (network->capacity[v] > 0) {
      rate = cn_max(rate, (2 * sum[v] + network->to_reservoirs[v]) / network->capacity[v]);
    }
  }
  cn_give(part, sum);
  return cn_reduce_one(part, REDUCE_MAX, rate);
}

HeatNetwork cn_heat_network_make(Part *part, const Scene *scene, const Circuit *circuit,
                                 const ThermalParticle *particles, const CondnetHeatStep *step,
                                 double unit) {
  const LocalIndex count = circuit->nodes.count;
  const LocalIndex total = count + circuit->nodes.ghost_count;
  HeatNetwork network = {circuit, count, total, .shift = 0};
  gather_capacities(part, &network, particles);
  for (int side = 0; side < 2; side++) {
    const bool is_held =
        scene->window->rule == BOUNDARY_WALLS && !isnan(step->wall_temperature[side]);
    network.reservoir[total + side] = is_held ? step->hold_count + 1 + side : 0;
  }
  sort_branches(part, scene, &network, unit);
  for (LocalIndex k = 0; k < circuit->walls.count; k++) {
    const WallContact *contact = &circuit->walls.contact[k];
    add_link(&network, contact->node, total + contact->side,
             (HeatPath){unit * contact->g, .radiates = contact->is_radiation});
  }
  network.fastest_rate = bound_rates(part, &network);
  network.temperature = CN_TAKE(part, LIFE_FRAME, total + 2, double);
  network.source = CN_TAKE(part, LIFE_FRAME, count, double);
  network.change = CN_TAKE(part, LIFE_FRAME, count, double);
  network.mean_change = CN_TAKE(part, LIFE_FRAME, count, double);
  return network;
}

/* (a^4 - b^4) / (a - b) */
static double radiant_slope(double a, double b) { return (a + b) * (a * a + b * b); }

/* The circuit takes a wall to be at the temperature of the particle that it faces. */
static double scaled(const HeatNetwork *network, const Gas *gas, const double *now, Pair ends,
                     HeatPath path) {
  const double *traced = network->traced_at;
  const double first = traced[ends.first];
  const double second = ends.second < network->total ? traced[ends.second] : first;
  if (path.radiates) {
    return path.g *
           (radiant_slope(now[ends.first], now[ends.second]) / radiant_slope(first, second));
  }
  if (!gas || path.in_gas == 0) {
    return path.g;
  }
  const double ratio = cn_gas_conductivity(gas, (now[ends.first] + now[ends.second]) / 2) /
                       cn_gas_conductivity(gas, (first + second) / 2);
  return path.g * (1 + path.in_gas * (ratio - 1));
}

void cn_heat_network_scale(Part *part, HeatNetwork *network, const CondnetOptions *options,
                           const ThermalParticle *particles, const double wall_temperature[2]) {
  const Circuit *circuit = network->circuit;
  double *now = CN_ZEROED(part, LIFE_FRAME, network->total + 2, double);
  for (LocalIndex i = 0; i < circuit->particles->count; i++) {
    now[cn_circuit_node(circuit, i)] = particles[i].conducts_at;
  }
  cn_halo_update(part, &circuit->nodes.halo, now, network->count, sizeof *now);
  now[network->total] = wall_temperature[0];
  now[network->total + 1] = wall_temperature[1];
  network->traced_at = network->traced_at ? network->traced_at : now;
  const Branches *branches = &network->branches;
  for (LocalIndex k = 0; k < branches->count; k++) {
    branches->g[k] = scaled(network, options->gas, now, branches->pair[k], network->path[k]);
  }
  for (LocalIndex v = 0; v < network->count; v++) {
    network->to_reservoirs[v] = 0;
  }
  for (LocalIndex k = 0; k < network->link_count; k++) {
    ReservoirLink *link = &network->link[k];
    link->g = scaled(network, options->gas, now, (Pair){link->node, link->far}, link->path);
    network->to_reservoirs[link->node] += network->reservoir[link->node] ? 0 : link->g;
  }
  cn_give(part, now == network->traced_at ? NULL : now);
  network->fastest_rate = bound_rates(part, network);
  network->shift = 0;
}

void cn_heat_network_apply(Part *part, const HeatNetwork *network, double *x, double *y) {
  const Branches branches = network->branches;
  cn_halo_update(part, &network->circuit->nodes.halo, x, network->count, sizeof *x);
  for (LocalIndex v = 0; v < network->count; v++) {
    y[v] = network->to_reservoirs[v] * x[v];
  }
  for (LocalIndex k = 0; k < branches.count; k++) {
    const Pair pair = branches.pair[k];
    const double flow = branches.g[k] * (x[pair.first] - x[pair.second]);
    y[pair.first] += flow;
    if (pair.second < network->count) {
      y[pair.second] -= flow;
    }
  }
}
