#include <string.h>

#include "solver/elimination/elimination.h"
#include "solver/methods/methods.h"
#include "solver/orientation/orientation.h"

enum { ROUGH_STEPS = 2 };

/* Stronger than any branch: subdomain 0 takes whatever reaches it. */
static const double solid_ground = 1e200;

/* A branch carries g times the difference of its ends' potentials, and besides g times the outflow
 * of the end that the drain reached later. */
typedef struct Pressure {
  Vec4 potential;
  Vec4 outflow; /* in the fourth lane its turn in the drain's order */
} Pressure;

/* Returns the ground of each subdomain, as scratch. */
static double *list_grounded(Part *part, const System *system, const Orientation *orientation,
                             const Graph *subdomains, Crossflow *crossflow) {
  double *ground = CN_ZEROED(part, LIFE_SCRATCH, subdomains->count, double);
  LocalIndex *grounded = CN_TAKE(part, LIFE_SOLVE, system->graph.count, LocalIndex);
  LocalIndex count = 0;
  const double *of_node = system->ground;
  for (LocalIndex v = 0, nodes = system->graph.count; v < nodes; v++) {
    if (__builtin_expect(of_node[v] > 0, 0) && orientation->subdomain[v] != 0) {
      ground[orientation->subdomain[v]] += of_node[v];
      grounded[count++] = v;
    }
  }
  cn_arena_shrink(grounded, (size_t)count * sizeof *grounded);
  crossflow->grounded = grounded;
  crossflow->grounded_count = count;
  for (LocalIndex b = 0; b < subdomains->count; b++) {
    const bool emptied = ground[b] == 0 && subdomains->start[b] == subdomains->start[b + 1];
    ground[b] = b == 0 || emptied ? solid_ground : ground[b];
  }
  return ground;
}

static Route plan_halo(Part *part, const Graph *graph) {
  int *owner = CN_TAKE(part, LIFE_SCRATCH, graph->ghost_count, int);
  LocalIndex *index = CN_TAKE(part, LIFE_SCRATCH, graph->ghost_count, LocalIndex);
  for (LocalIndex k = 0; k < graph->ghost_count; k++) {
    owner[k] = cn_key_part(graph->key[graph->count + k]);
    index[k] = cn_key_node(graph->key[graph->count + k]);
  }
  return cn_halo_plan(part, LIFE_SOLVE, graph->ghost_count, owner, index);
}

Crossflow cn_crossflow_prepare(Part *part, const System *system, const Orientation *orientation) {
  Quotient quotient =
      cn_quotient(part, system, orientation->subdomain_count, orientation->subdomain);
  const Graph *own = &quotient.system.graph;
  Crossflow crossflow = {.ghost_count = own->ghost_count,
                         .cut_count = quotient.cut_count,
                         .cut = quotient.cut,
                         .ground = system->ground};
  cn_arena_set_lifetime(quotient.cut, LIFE_SOLVE);
  quotient.system.ground = list_grounded(part, system, orientation, own, &crossflow);
  crossflow.halo = plan_halo(part, own);
  System all = cn_system_gather(part, &quotient.system, &crossflow.gather);
  crossflow.factor = cn_eliminate_sampled(part, &all).sweep;
  crossflow.drain = cn_orient(part, &all);
  cn_system_list_branches(part, &all);
  crossflow.graph = (System){.graph.count = all.graph.count, .ground = all.ground};
  crossflow.graph.remaining = all.remaining;
  cn_arena_set_lifetime((void *)all.ground, LIFE_SOLVE);
  cn_arena_set_lifetime(crossflow.drain.order, LIFE_SOLVE);
  return crossflow;
}

/* Subdomain 0 passes nothing on. Nodes that lie side by side mostly add to one sum and would wait
 * for each other, so a few stretches of them take turns. */
CN_KERNEL void sum_charges(const Orientation *orientation, const Vec4 *residual, Vec4 *charge) {
  enum { STRETCHES = 4 };
  const LocalIndex *subdomain = orientation->subdomain;
  const ptrdiff_t count = orientation->flow.count;
  const ptrdiff_t length = count / STRETCHES;
  for (ptrdiff_t first = 0; first < length; first++) {
    for (ptrdiff_t k = 0, v = first; k < STRETCHES; k++, v += length) {
      charge[subdomain[v]] += residual[v];
    }
  }
  for (ptrdiff_t v = STRETCHES * length; v < count; v++) {
    charge[subdomain[v]] += residual[v];
  }
  charge[0] = (Vec4){0};
}

/* Steepest descent on L z = charge, preconditioned by the factor. Leaves charge - L z in `left`. */
static void solve_roughly(Part *part, const Crossflow *crossflow, const Vec4 *charge, Vec4 *z,
                          Vec4 *left) {
  const LocalIndex count = crossflow->graph.graph.count;
  Vec4 *direction = CN_TAKE(part, LIFE_SCRATCH, count, Vec4);
  memcpy(left, charge, (size_t)count * sizeof *left);
  for (int step = 0; step < ROUGH_STEPS; step++) {
    memcpy(direction, left, (size_t)count * sizeof *left);
    cn_sweep_forward(&crossflow->factor, direction);
    const Vec4 slope = cn_sweep_energy(&crossflow->factor, direction);
    cn_sweep_backward(&crossflow->factor, direction, NULL, 0, NULL);
    const Vec4 curvature = cn_system_multiply(&crossflow->graph, direction, left);
    const Vec4 length = cn_lane_ratio(slope, curvature, (Vec4){0});
    for (LocalIndex b = 0; b < count; b++) {
      z[b] += length * direction[b];
    }
    cn_system_multiply(&crossflow->graph, z, left);
    for (LocalIndex b = 0; b < count; b++) {
      left[b] = charge[b] - left[b];
    }
  }
  cn_give(part, direction);
}

/* Scratch. */
static Pressure *press(Part *part, const Crossflow *crossflow, const Vec4 *charge) {
  const Sweep *drain = &crossflow->drain.flow;
  Pressure *pressure = CN_TAKE(part, LIFE_SCRATCH, drain->count, Pressure);
  Vec4 *z = CN_ZEROED(part, LIFE_SCRATCH, drain->count, Vec4);
  Vec4 *left = CN_TAKE(part, LIFE_SCRATCH, drain->count, Vec4);
  solve_roughly(part, crossflow, charge, z, left);
  cn_sweep_forward(drain, left);
  for (LocalIndex turn = 0; turn < drain->count; turn++) {
    const LocalIndex b = crossflow->drain.order[turn];
    pressure[b] = (Pressure){z[b], drain->resistance[b] * left[b]};
    pressure[b].outflow[3] = turn;
  }
  cn_give(part, left);
  cn_give(part, z);
  return pressure;
}

CN_KERNEL void cross_cuts(const Crossflow *shared, const Orientation *orientation,
                          const Pressure *pressure, Vec4 *residual, Vec4 *energy) {
  static const double sign[2] = {-1, 1};
  const Crossflow crossflow = *shared;
  const LocalIndex owned = orientation->flow.count;
  Vec4 sum = {0};
  for (const CutBranch *cut = crossflow.cut; cut < crossflow.cut + crossflow.cut_count; cut++) {
    cn_stream(cut);
    cn_stream(&residual[cut->nodes.first]);
    const Pressure *ends[2] = {&pressure[cut->groups.second], &pressure[cut->groups.first]};
    const bool first_drains = ends[1]->outflow[3] > ends[0]->outflow[3];
    const Vec4 drop = (ends[1]->potential - ends[0]->potential) +
                      sign[first_drains] * cn_lane_mask(7) * ends[first_drains]->outflow;
    const Vec4 current = cut->g * drop;
    residual[cut->nodes.first] -= current;
    if (__builtin_expect(cut->nodes.second < owned, 1)) {
      residual[cut->nodes.second] += current;
      sum += current * drop;
    } else {
      sum += current * drop / 2;
    }
  }
  for (LocalIndex k = 0; k < crossflow.grounded_count; k++) {
    const LocalIndex v = crossflow.grounded[k];
    const Pressure *own = &pressure[orientation->subdomain[v]];
    const Vec4 drop = own->potential + cn_lane_mask(7) * own->outflow;
    residual[v] -= crossflow.ground[v] * drop;
    sum += crossflow.ground[v] * drop * drop;
  }
  *energy = sum;
}

Vec4 cn_crossflow_apply(Part *part, const Crossflow *crossflow, const Orientation *orientation,
                        Vec4 *residual) {
  const LocalIndex count = orientation->subdomain_count;
  Vec4 *charge = CN_ZEROED(part, LIFE_SCRATCH, count, Vec4);
  sum_charges(orientation, residual, charge);
  charge = cn_route_move(part, &crossflow->gather, charge, sizeof *charge);
  Pressure *all = press(part, crossflow, charge);
  Pressure *own = CN_TAKE(part, LIFE_SCRATCH, count + crossflow->ghost_count, Pressure);
  cn_route_answer(part, &crossflow->gather, all, own, sizeof *own);
  cn_halo_update(part, &crossflow->halo, own, count, sizeof *own);
  Vec4 energy;
  cross_cuts(crossflow, orientation, own, residual, &energy);
  cn_give(part, own);
  cn_give(part, all);
  cn_give(part, charge);
  return energy;
}
