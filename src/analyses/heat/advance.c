/* One step of a network whose conductances stay the same, and its books of heat. */
#include <string.h>

#include "analyses/heat/heat.h"

/* A body starts at the mean of its particles, or of those that hold it. The mean is kept as a
 * running one, which is exact for equal temperatures. */
static void gather_temperatures(Part *part, HeatNetwork *network,
                                const ThermalParticle *particles) {
  const Circuit *circuit = network->circuit;
  double *temperature = network->temperature;
  double *weight = CN_ZEROED(part, LIFE_SCRATCH, network->count, double);
  memset(temperature, 0, (size_t)network->count * sizeof *temperature);
  memset(network->source, 0, (size_t)network->count * sizeof *network->source);
  for (LocalIndex i = 0; i < circuit->particles->count; i++) {
    const ThermalParticle *own = &particles[i];
    const LocalIndex v = cn_circuit_node(circuit, i);
    network->source[v] += own->source;
    if (own->reservoir == network->reservoir[v]) {
      weight[v] += own->capacity;
      temperature[v] += own->capacity / weight[v] *
                        ((own->reservoir ? own->held_at : own->temperature) - temperature[v]);
    }
  }
  cn_give(part, weight);
  cn_halo_update(part, &circuit->nodes.halo, temperature, network->count, sizeof *temperature);
}

/* From differences, so that an offset of the temperatures costs no digits. */
static double *power_into_free_nodes(Part *part, const HeatNetwork *network) {
  const double *temperature = network->temperature;
  const Branches branches = network->branches;
  double *power = CN_ZEROED(part, LIFE_FRAME, network->total, double);
  for (LocalIndex k = 0; k < branches.count; k++) {
    const Pair pair = branches.pair[k];
    const double flow = branches.g[k] * (temperature[pair.second] - temperature[pair.first]);
    power[pair.first] += flow;
    power[pair.second] -= flow;
  }
  for (LocalIndex k = 0; k < network->link_count; k++) {
    const ReservoirLink link = network->link[k];
    power[link.node] += link.g * (temperature[link.far] - temperature[link.node]);
  }
  for (LocalIndex v = 0; v < network->count; v++) {
    power[v] = network->reservoir[v] ? 0 : power[v] + network->source[v];
  }
  return power;
}

/* The mean power along a link, into its node. */
static double mean_flow(const HeatNetwork *network, ReservoirLink link) {
  return link.g * (network->temperature[link.far] - network->temperature[link.node] -
                   network->mean_change[link.node]);
}

/* The maximum principle: no temperature leaves [range[0], range[1]]. */
static void find_range(Part *part, const HeatNetwork *network, double range[2]) {
  double most[2] = {-INFINITY, -INFINITY};
  for (LocalIndex v = 0; v < network->total + 2; v++) {
    if (v < network->total ? network->capacity[v] > 0 : network->reservoir[v] > 0) {
      const double source = v < network->count ? network->source[v] : 0;
      most[0] = source < 0 ? INFINITY : cn_max(most[0], -network->temperature[v]);
      most[1] = source > 0 ? INFINITY : cn_max(most[1], network->temperature[v]);
    }
  }
  cn_reduce(part, REDUCE_MAX, most, 2);
  range[0] = -most[0];
  range[1] = most[1];
}

static double within(const double range[2], double value) {
  return cn_min(cn_max(value, range[0]), range[1]);
}

/* The heat that the free nodes have been given, less what they have stored. */
static double missing_heat(Part *part, const HeatNetwork *network, double duration) {
  double missing = 0;
  for (LocalIndex v = 0; v < network->count; v++) {
    if (!network->reservoir[v]) {
      missing += duration * network->source[v] - network->capacity[v] * network->change[v];
    }
  }
  for (LocalIndex k = 0; k < network->link_count; k++) {
    if (!network->reservoir[network->link[k].node]) {
      missing += duration * mean_flow(network, network->link[k]);
    }
  }
  return cn_reduce_one(part, REDUCE_SUM, missing);
}

/* Cuts off any overshoot. That and the solver's error leave a little heat unaccounted for, which
 * the nodes take up in proportion to their change, as far as they have room in the range. */
static void balance(Part *part, HeatNetwork *network, const double range[2], double duration) {
  const double *start = network->temperature;
  double *change = network->change;
  for (LocalIndex v = 0; v < network->count; v++) {
    change[v] = change[v] == 0 ? 0 : within(range, start[v] + change[v]) - start[v];
  }
  const double missing = missing_heat(part, network, duration);
  const double limit = range[missing > 0];
  double uptake = 0;
  for (LocalIndex v = 0; v < network->count; v++) {
    const double size = fabs(change[v]);
    uptake += network->capacity[v] * cn_min(size, fabs(limit - start[v] - change[v])) +
              duration * network->to_reservoirs[v] * fabs(network->mean_change[v]);
  }
  uptake = cn_reduce_one(part, REDUCE_SUM, uptake);
  const double share = uptake > fabs(missing) ? missing / uptake : 0; /* else all is rounding */
  for (LocalIndex v = 0; v < network->count; v++) {
    change[v] += share * cn_min(fabs(change[v]), fabs(limit - start[v] - change[v]));
    network->mean_change[v] += share * fabs(network->mean_change[v]);
  }
}

/* A held group gives what it conducts away, less its own source. */
static void add_flows(const HeatNetwork *network, double duration, double heat[CN_RESERVOIRS]) {
  const int32_t *reservoir = network->reservoir;
  for (LocalIndex k = 0; k < network->link_count; k++) {
    const ReservoirLink link = network->link[k];
    const double given = duration * mean_flow(network, link);
    if (reservoir[link.node]) {
      heat[reservoir[link.node] - 1] -= given;
    }
    if (!reservoir[link.node] || link.far >= network->total) {
      heat[reservoir[link.far] - 1] += given;
    }
  }
  for (LocalIndex v = 0; v < network->count; v++) {
    if (reservoir[v]) {
      heat[reservoir[v] - 1] -= duration * network->source[v];
    }
  }
}

void cn_heat_network_advance(Part *part, HeatNetwork *network, Solver *solver, const Scene *scene,
                             ThermalParticle *particles, const double wall_temperature[2],
                             double duration, double heat[CN_RESERVOIRS]) {
  gather_temperatures(part, network, particles);
  memcpy(network->temperature + network->total, wall_temperature, 2 * sizeof(double));
  memset(network->change, 0, (size_t)network->count * sizeof(double));
  memset(network->mean_change, 0, (size_t)network->count * sizeof(double));
  double range[2];
  find_range(part, network, range);
  if (duration > 0) {
    double *power = power_into_free_nodes(part, network);
    cn_heat_exponential(part, network, solver, scene, power, duration);
    cn_give(part, power);
    balance(part, network, range, duration);
  }
  memset(heat, 0, CN_RESERVOIRS * sizeof *heat);
  add_flows(network, duration > 0 ? duration : 1, heat);
  for (LocalIndex i = 0; i < network->circuit->particles->count; i++) {
    const LocalIndex v = cn_circuit_node(network->circuit, i);
    const double end = within(range, network->temperature[v] + network->change[v]);
    if (network->reservoir[v] && duration > 0) {
      heat[network->reservoir[v] - 1] += particles[i].capacity * (end - particles[i].temperature);
    }
    particles[i].temperature = end;
  }
  cn_reduce(part, REDUCE_SUM, heat, CN_RESERVOIRS);
}
