#include "potentials/ladder.h"

const Method cn_methods[METHOD_COUNT] = {
    [METHOD_RELAXED] = {"cg", false, &cn_relaxed_cg, &cn_sampled_cholesky, 80, 130},
    [METHOD_SAMPLED] = {"cg", true, &cn_preconditioned_cg, &cn_sampled_cholesky, 400, 6},
    [METHOD_KLU] = {"klu", true, &cn_preconditioned_cg, &cn_klu, 60, 30},
    [METHOD_CHOLMOD] = {"cholmod", true, &cn_preconditioned_cg, &cn_cholmod, 60, 30},
    [METHOD_AMG] = {"amg", false, &cn_preconditioned_cg, &cn_amg, 200, 30},
};

/* Up to here a factorisation costs no more than iterating, and is exact. */
enum { SMALL_SYSTEM = 600 };

typedef struct Census {
  double nodes, wires, g, g_squared;
} Census;

/* Counts the free nodes, and samples their wires. */
static Census take_census(Part *part, const System *system, double *free_nodes) {
  const Graph *graph = &system->graph;
  double sums[5] = {0};
  LocalIndex free_count = 0;
  for (LocalIndex i = 0; i < graph->count; i++) {
    free_count += system->state[i] != NODE_FIXED;
  }
  for (LocalIndex i = 0; i < graph->count; i += 17) {
    sums[0] += system->state[i] != NODE_FIXED;
    for (LocalIndex e = graph->start[i]; e < graph->start[i + 1] && system->state[i]; e++) {
      sums[1]++;
      sums[2] += system->g[e];
      sums[3] += system->g[e] * system->g[e];
    }
  }
  sums[4] = free_count;
  cn_reduce(part, REDUCE_SUM, sums, 5);
  *free_nodes = sums[4];
  return (Census){sums[0], sums[1], sums[2], sums[3]};
}

/* Relaxation needs like conductances, and pays where there is little to eliminate. */
static bool suits_relaxation(const Census *census) {
  return census->wires > 4 * census->nodes &&
         census->g / census->wires * census->g > 0.4 * census->g_squared;
}

Ladder cn_ladder_choose(Part *part, const System *system, SolverChoice choice, int dim,
                        bool quick) {
  if (choice == SOLVER_KLU || choice == SOLVER_CHOLMOD || choice == SOLVER_AMG) {
    const MethodName first = choice == SOLVER_KLU       ? METHOD_KLU
                             : choice == SOLVER_CHOLMOD ? METHOD_CHOLMOD
                                                        : METHOD_AMG;
    return (Ladder){2, {first, METHOD_SAMPLED}};
  }
  double free_nodes = 0;
  const Census census = take_census(part, system, &free_nodes);
  if (choice == SOLVER_AUTO && free_nodes <= (dim == 2 ? SMALL_SYSTEM : SMALL_SYSTEM / 2)) {
    return (Ladder){2, {METHOD_KLU, METHOD_SAMPLED}};
  }
  Ladder ladder = {0};
  if (quick && suits_relaxation(&census)) {
    ladder.method[ladder.count++] = METHOD_RELAXED;
  }
  ladder.method[ladder.count++] = METHOD_SAMPLED;
  if (choice == SOLVER_AUTO) {
    ladder.method[ladder.count++] = METHOD_CHOLMOD;
  }
  return ladder;
}
