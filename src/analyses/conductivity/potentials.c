#include <string.h>

#include "analyses/conductivity/conductivity.h"

/* Each current is formed from a difference of potentials, so a strong branch's rounding leaves one
 * end as it enters the other. */
CN_KERNEL void sum_branches(const Potentials *potentials, Vec4 *residual, double energy[6]) {
  const Branches branches = potentials->subnetwork->network.branches;
  const Vec4 *shift = potentials->subnetwork->network.shift;
  const Vec4 *p = potentials->p;
  const uint8_t *fields = potentials->fields;
  const LocalIndex owned = potentials->system.graph.count;
  for (LocalIndex first = 0; first < branches.count; first += CN_BATCH) {
    Dyads sum = {{0}, {0}};
    const ptrdiff_t end = cn_batch_end(first, branches.count);
    const Pair *soon = cn_pairs_ahead(&branches, end);
    for (ptrdiff_t k = first; k < end; k++) {
      cn_branches_stream_lines(&branches, k);
      __builtin_prefetch(&p[soon[k].second]);
      __builtin_prefetch(&residual[soon[k].second]);
      const Pair pair = branches.pair[k];
      const Vec4 drop = cn_branch(&branches, p, shift, k) * cn_lane_mask(fields[pair.first]);
      const Vec4 current = branches.g[k] * drop;
      residual[pair.first] += current;
      residual[pair.second] -= current;
      cn_dyads_add(&sum, __builtin_expect(pair.second < owned, 1) ? current : current / 2, drop);
    }
    cn_dyads_flush(&sum, 1, energy);
  }
}

/* The residual is the net current into each free node. The right-hand sides are never formed: they
 * are in the shifts and the boundary branches. */
static Vec4 measure(Part *part, const Problem *problem, Vec4 *residual) {
  Potentials *potentials = problem->context;
  const Network *network = &potentials->subnetwork->network;
  cn_halo_update(part, &potentials->system.halo, potentials->p, network->graph.count, sizeof(Vec4));
  memcpy(potentials->energy, network->passing_energy, sizeof potentials->energy);
  memset(residual, 0,
         ((size_t)network->graph.count + network->graph.ghost_count) * sizeof *residual);
  sum_branches(potentials, residual, potentials->energy);
  Dyads sum = {{0}, {0}};
  for (const BoundaryBranch *boundary_branch = network->boundary_branch;
       boundary_branch < network->boundary_branch + network->boundary_count; boundary_branch++) {
    const Vec4 drop = (boundary_branch->applied - potentials->p[boundary_branch->node]) *
                      cn_lane_mask(potentials->fields[boundary_branch->node]);
    cn_dyads_add(&sum, boundary_branch->g * drop, drop);
    const bool is_free = potentials->system.state[boundary_branch->node];
    residual[boundary_branch->node] =
        is_free ? residual[boundary_branch->node] + boundary_branch->g * drop : (Vec4){0};
  }
  if (potentials->settled_fields) {
    const Vec4 unsettled = cn_lane_mask(~potentials->settled_fields & 7U);
    for (LocalIndex v = 0; v < network->graph.count + network->graph.ghost_count; v++) {
      residual[v] *= unsettled;
    }
  }
  cn_dyads_flush(&sum, 1, potentials->energy);
  cn_reduce(part, REDUCE_SUM, potentials->energy, 6);
  return (Vec4){potentials->energy[0], potentials->energy[1], potentials->energy[2], 0};
}

void cn_potentials_solve(Part *part, Solver *solver, Potentials *potentials,
                         const CondnetOptions *options, int dim) {
  const Problem problem = {.name = "K",
                           .matrix = &potentials->system,
                           .x = potentials->p,
                           .lanes = potentials->fields,
                           .measure = measure,
                           .is_minimum = true,
                           .context = potentials};
  if (!potentials->all_fields) {
    const Graph *graph = &potentials->system.graph;
    measure(part, &problem, CN_TAKE(part, LIFE_SCRATCH, graph->count + graph->ghost_count, Vec4));
    cn_solver_accept(solver, &problem);
    return;
  }
  /* A network with much to prune is near its threshold. */
  const bool is_pruned = potentials->subnetwork->particle != NULL;
  cn_solver_analyze(part, solver, &problem, (SolverSettings){options->solver, dim, is_pruned});
  cn_solver_solve(part, solver, options->tol);
}

Potentials *cn_potentials_of(const Solver *solver) {
  return solver->problem.measure == measure ? solver->problem.context : NULL;
}
