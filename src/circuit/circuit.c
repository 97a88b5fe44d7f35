#include "circuit/circuit.h"

LocalIndex cn_circuit_particle(const Circuit *circuit, LocalIndex node) {
  const NodeMap *map = &circuit->map;
  if (!map->start) {
    return node;
  }
  const LocalIndex entry = map->start[node];
  const bool has_one =
      entry < map->start[node + 1] && map->particle[entry] < circuit->particles->count;
  return has_one ? map->particle[entry] : -1;
}

static Vec4 *zero_sums(Part *part, const Circuit *circuit) {
  return CN_ZEROED(part, LIFE_SCRATCH, (int64_t)circuit->particles->count + circuit->map.copies,
                   Vec4);
}

static Route route_to_originals(Part *part, const NodeMap *map) {
  int *owner = CN_TAKE(part, LIFE_SCRATCH, map->copies, int);
  for (LocalIndex k = 0; k < map->copies; k++) {
    owner[k] = cn_key_part(map->original[k]);
  }
  return cn_route_plan(part, LIFE_SCRATCH, map->copies, owner);
}

static void add_copies_to_originals(Part *part, const Circuit *circuit, Vec4 *sum) {
  const NodeMap *map = &circuit->map;
  if (!map->original) {
    return;
  }
  const Route route = route_to_originals(part, map);
  const GlobalIndex *key = cn_route_copy(part, &route, LIFE_SCRATCH, map->original, sizeof *key);
  const Vec4 *value =
      cn_route_copy(part, &route, LIFE_SCRATCH, sum + circuit->particles->count, sizeof *value);
  for (LocalIndex k = 0; k < route.in.items; k++) {
    sum[cn_key_node(key[k])] += value[k];
  }
}

const bool *cn_circuit_any(Part *part, const Circuit *circuit, const bool *flag) {
  const NodeMap *map = &circuit->map;
  if (!map->start) {
    return flag;
  }
  Vec4 *sum = zero_sums(part, circuit);
  for (LocalIndex v = 0; v < circuit->nodes.count; v++) {
    for (LocalIndex entry = map->start[v]; entry < map->start[v + 1]; entry++) {
      sum[map->particle[entry]][0] += flag[v];
    }
  }
  add_copies_to_originals(part, circuit, sum);
  bool *any = CN_TAKE(part, LIFE_SCRATCH, circuit->particles->count, bool);
  for (LocalIndex i = 0; i < circuit->particles->count; i++) {
    any[i] = sum[i][0] > 0;
  }
  cn_give(part, sum);
  return any;
}

Vec4 *cn_circuit_gather(Part *part, const Circuit *circuit, const Vec4 *of_node, Vec4 shared) {
  const NodeMap *map = &circuit->map;
  Vec4 *sum = zero_sums(part, circuit);
  for (LocalIndex v = 0; v < circuit->nodes.count; v++) {
    const int particles = map->start[v + 1] - map->start[v];
    const Vec4 each = of_node[v] * (1 - shared + shared / (particles > 0 ? particles : 1));
    for (LocalIndex entry = map->start[v]; entry < map->start[v + 1]; entry++) {
      sum[map->particle[entry]] += each;
    }
  }
  add_copies_to_originals(part, circuit, sum);
  return sum;
}

Vec4 *cn_circuit_scatter(Part *part, const Circuit *circuit, const Vec4 *of_particle) {
  const NodeMap *map = &circuit->map;
  Vec4 *value = zero_sums(part, circuit);
  for (LocalIndex i = 0; i < circuit->particles->count; i++) {
    value[i] = of_particle[i];
  }
  if (map->original) {
    const Route route = route_to_originals(part, map);
    const GlobalIndex *key = cn_route_copy(part, &route, LIFE_SCRATCH, map->original, sizeof *key);
    Vec4 *answer = CN_TAKE(part, LIFE_SCRATCH, route.in.items, Vec4);
    for (LocalIndex k = 0; k < route.in.items; k++) {
      answer[k] = of_particle[cn_key_node(key[k])];
    }
    cn_route_answer(part, &route, answer, value + circuit->particles->count, sizeof *answer);
  }
  return value;
}

void cn_circuit_correct(const Circuit *circuit, double energy[6]) {
  const Correction *correction = circuit->correction;
  for (int k = 0; k < 6 && correction; k++) {
    energy[k] = correction->factor[k] * energy[k] + correction->missing[k];
  }
}
