#include "solver/system/system.h"

#include <string.h>

#include "circuit/incidence.h"

System cn_system_make(Part *part, Graph nodes, Route halo, const Branches *branches,
                      const double *diagonal) {
  System system = {.graph = {nodes.count, nodes.ghost_count, .key = nodes.key},
                   .ground = diagonal,
                   .state = cn_all_free(part, LIFE_FRAME, nodes.count + nodes.ghost_count),
                   .halo = halo,
                   .branches = branches};
  cn_system_fill_rows(part, &system);
  return system;
}

void cn_system_fill_rows(Part *part, System *system) {
  if (!system->graph.to) {
    cn_rows_fill(part, LIFE_FRAME, system->branches, &system->graph);
  }
}

void cn_system_fill_conductances(Part *part, System *system) {
  cn_system_fill_rows(part, system);
  system->g = cn_rows_conductances(part, LIFE_FRAME, system->branches, &system->graph);
}

void cn_system_drop_rows(Part *part, System *system) {
  cn_give(part, system->graph.to);
  cn_give(part, (void *)system->g);
  system->graph.to = NULL;
  system->g = NULL;
}

void cn_system_list_branches(Part *part, System *system) {
  const Graph graph = system->graph;
  const size_t room = (size_t)cn_graph_branches(&graph) + 1;
  Branches remaining = {.pair = CN_TAKE(part, LIFE_SOLVE, room, Pair)};
  remaining.g = CN_TAKE(part, LIFE_SOLVE, room, double);
  for (LocalIndex i = 0; i < graph.count; i++) {
    for (LocalIndex e = graph.start[i]; e < graph.start[i + 1]; e++) {
      remaining.pair[remaining.count] = (Pair){i, graph.to[e]};
      remaining.g[remaining.count] = system->g[e];
      remaining.count += graph.to[e] > i;
    }
  }
  cn_arena_shrink(remaining.pair, (size_t)remaining.count * sizeof *remaining.pair);
  cn_arena_shrink(remaining.g, (size_t)remaining.count * sizeof *remaining.g);
  system->remaining = remaining;
}

CN_KERNEL void multiply(const System *system, const Vec4 *x, Vec4 *y, Vec4 *energy) {
  const Branches remaining = system->remaining;
  const double *ground = system->ground;
  const LocalIndex owned = system->graph.count;
  Vec4 sum = {0};
  for (LocalIndex i = 0; i < owned; i++) {
    cn_stream(&x[i]);
    cn_stream(&y[i]);
    y[i] = ground[i] * x[i];
    sum += y[i] * x[i];
  }
  for (LocalIndex k = 0; k < remaining.count; k++) {
    const Pair pair = remaining.pair[k];
    cn_branches_fetch(&remaining, x, k);
    cn_branches_fetch(&remaining, y, k);
    cn_stream(&remaining.g[k]);
    const Vec4 drop = x[pair.first] - x[pair.second];
    const Vec4 current = remaining.g[k] * drop;
    y[pair.first] += current;
    if (__builtin_expect(pair.second < owned, 1)) {
      y[pair.second] -= current;
      sum += current * drop;
    } else {
      sum += current * drop / 2;
    }
  }
  *energy = sum;
}

Vec4 cn_system_multiply(const System *system, const Vec4 *x, Vec4 *y) {
  Vec4 energy;
  multiply(system, x, y, &energy);
  return energy;
}

Vec4 cn_system_apply(Part *part, const System *system, Vec4 *x, Vec4 *y) {
  cn_halo_update(part, &system->halo, x, system->graph.count, sizeof *x);
  return cn_system_multiply(system, x, y);
}

LocalIndex cn_system_usual_degree(const System *system) {
  const double mean = 2.0 * system->branches->count / (system->graph.count + 1);
  return (LocalIndex)cn_min(256 + 4 * mean, INT32_MAX);
}

double cn_typical_conductance(const Branches *branches) {
  const LocalIndex stride = branches->count / 256 + 1;
  double sum = 0;
  double count = 1e-9;
  for (int64_t k = 0; k < branches->count; k += stride) {
    sum += branches->g[k];
    count++;
  }
  return sum / count;
}

double cn_system_diagonal(const System *system, LocalIndex i) {
  double diagonal = system->ground[i];
  for (LocalIndex e = system->graph.start[i]; e < system->graph.start[i + 1]; e++) {
    const LocalIndex j = system->graph.to[e];
    diagonal += j != i && system->state[j] ? system->g[e] : 0;
  }
  return diagonal;
}

const uint8_t *cn_all_free(Part *part, Lifetime lifetime, LocalIndex count) {
  return memset(CN_TAKE(part, lifetime, count, uint8_t), NODE_FREE, (size_t)count);
}

System cn_system_merge(Part *part, const System *system, int stride, int group, Route *nodes) {
  const Merge merge = cn_graph_merge(part, LIFE_SCRATCH, &system->graph, stride, group);
  *nodes = merge.nodes;
  cn_arena_set_lifetime(nodes->in.link, LIFE_SOLVE);
  cn_arena_set_lifetime(nodes->out.link, LIFE_SOLVE);
  System merged = {.graph = merge.graph};
  merged.g = cn_route_copy(part, &merge.branches, LIFE_SCRATCH, system->g, sizeof(double));
  merged.ground = cn_route_copy(part, nodes, LIFE_SCRATCH, system->ground, sizeof(double));
  merged.state = cn_all_free(part, LIFE_SCRATCH, merged.graph.count + merged.graph.ghost_count);
  return merged;
}

System cn_system_gather(Part *part, const System *system, Route *nodes) {
  if (part->count > 1) {
    return cn_system_merge(part, system, 1, part->count, nodes);
  }
  *nodes = cn_route_gather(part, LIFE_SOLVE, system->graph.count, 1, 1);
  return *system;
}

Vec4 cn_sum_lanes(Part *part, Vec4 own) {
  double sums[3] = {own[0], own[1], own[2]};
  cn_reduce(part, REDUCE_SUM, sums, 3);
  return (Vec4){sums[0], sums[1], sums[2], 0};
}
