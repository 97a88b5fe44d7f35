#include "solver/solver.h"

#include <math.h>

#include "solver/iterative/internal.h"

enum { FRAMES_OF_REST = 50, LEAN_PATIENCE = 5 };

/* Below this, an error in energy is lost in the rounding of x. */
static const double finest_error = 1e-24;

const char *cn_solver_name(const Solver *solver) {
  return solver->chain.count > 0 ? cn_solver_method(solver)->name : "none";
}

static Vec4 *take_residual(Part *part, const Solver *solver) {
  const Graph *graph = &solver->problem.matrix->graph;
  return CN_TAKE(part, LIFE_SOLVE, graph->count + graph->ghost_count, Vec4);
}

void cn_solver_prepare_levels(Part *part, Solver *solver) {
  cn_arena_release(&part->arena, LIFE_SOLVE);
  solver->state = NULL;
  System whole = *solver->problem.matrix;
  Levels *levels = &solver->cache.levels;
  solver->bound = cn_bound_by_levels(part, &whole, &solver->cache, true);
  cn_give(part, whole.graph.start);
  cn_give(part, levels->level);
  cn_arena_set_lifetime(levels->subdomain, LIFE_SOLVE);
  *levels = (Levels){0};
  cn_arena_release(&part->arena, LIFE_SCRATCH);
  solver->residual = solver->core_residual = take_residual(part, solver);
}

/* Only the set-up needs the rows, so the iteration's vectors may take their place. Those wait until
 * it is known that the first guess will not do. */
static void prepare_two_level(Part *part, Solver *solver, System *whole) {
  SetupCache *cache = &solver->cache;
  cn_cache_age(part, cache);
  if (!cache->coarse.factor) {
    cn_system_fill_rows(part, whole);
    const Aggregates aggregates = cn_aggregate(part, whole);
    if (solver->is_lean) {
      cn_system_drop_rows(part, whole);
    }
    cache->coarse = cn_coarse_make(part, whole, aggregates);
    cn_arena_relabel(&part->arena, LIFE_SOLVE, LIFE_COARSE);
  }
  whole->altered = cn_alterations_find(part, whole, &cache->matrix);
  cn_aggregates_mend(whole, cache->coarse.aggregates);
  solver->bound = solver->is_lean ? (Bound){0} : cn_bound_by_levels(part, whole, cache, false);
  cn_arena_release(&part->arena, LIFE_SCRATCH);
  cn_system_drop_rows(part, whole);
  solver->state = NULL;
  solver->residual = solver->core_residual = NULL;
}

void cn_solver_prepare_relaxation(Part *part, Solver *solver) {
  const Iteration *iteration = cn_solver_method(solver)->iteration;
  cn_give(part, solver->residual);
  if (solver->is_lean) {
    cn_arena_release(&part->arena, LIFE_SOLVE);
    solver->state = cn_two_level_prepare_lean(part, &solver->problem, &solver->cache.coarse);
  } else {
    solver->state = iteration->prepare(part, solver->core, NULL, &solver->cache.coarse);
  }
  solver->residual = solver->core_residual = iteration->idle_room(solver->state);
}

static void prepare_on_core(Part *part, Solver *solver, System *whole) {
  const Method *method = cn_solver_method(solver);
  cn_system_fill_conductances(part, whole);
  solver->elimination = method == &cn_methods[METHOD_TWO_LEVEL_ON_CORE]
                            ? cn_eliminate_strong(part, whole, solver->chain.strong)
                            : cn_eliminate_sparse(part, whole);
  cn_system_drop_rows(part, whole);
  cn_system_list_branches(part, &solver->elimination.rest);
  solver->elimination.rest.branches = &solver->elimination.rest.remaining;
  solver->core = &solver->elimination.rest;
  const System *model = solver->core;
  if (method == &cn_methods[METHOD_SPARSIFIED]) {
    cn_system_drop_rows(part, &solver->elimination.rest);
    solver->subgraph = cn_sparsify(part, solver->core);
    model = &solver->subgraph;
  }
  void *factor = method->preconditioner->prepare(part, model, &solver->cache);
  cn_arena_release(&part->arena, LIFE_SCRATCH);
  solver->bound = cn_bound_by_strength(part, model);
  solver->state = method->iteration->prepare(part, solver->core, method->preconditioner, factor);
  cn_arena_release(&part->arena, LIFE_SCRATCH);
  solver->residual = take_residual(part, solver);
  solver->core_residual = CN_TAKE(part, LIFE_SOLVE, solver->core->graph.count, Vec4);
}

static void prepare(Part *part, Solver *solver) {
  const Method *method = cn_solver_method(solver);
  System *whole = solver->problem.matrix;
  cn_arena_release(&part->arena, LIFE_SOLVE);
  solver->core = whole;
  (method->eliminates ? prepare_on_core : prepare_two_level)(part, solver, whole);
}

static void fall_back(Part *part, Solver *solver) {
  const MethodName name = solver->chain.method[solver->current];
  if (name < METHOD_APPROXIMATE) {
    solver->rest = FRAMES_OF_REST;
  }
  solver->cache.layout++; /* a set-up that failed is not reused */
  solver->current++;
  prepare(part, solver);
}

static void give_up(Part *part, const Solver *solver, double tol) {
  if (!(solver->error < 1)) {
    cn_raise(part, CONDNET_ERROR_SOLVER,
             "%s cannot be proven to any digit: the contacts that limit the current are too weak "
             "beside the strongest for double precision (the limit is near 1e-20). Narrow the gap, "
             "or make the poorest material 0",
             solver->problem.name);
  }
  cn_raise(part, CONDNET_ERROR_SOLVER,
           "%s is proven only to %.2g after %d iterations, and tol is %g: raise tol",
           solver->problem.name, solver->error, solver->iterations, tol);
}

/* In a quiet series the last frame's solution may still be right. The root of the error is a norm,
 * so a frame is taken to add as much to it as the one before did. */
static bool guess_suffices(Part *part, Solver *solver, double last_error, double tol) {
  const double expected = sqrt(last_error) + solver->drift;
  if (solver->state || solver->is_lean ||
      !(solver->drift > 0 && expected * expected < CN_AIM * tol)) {
    return false;
  }
  if (!solver->residual) {
    solver->residual = solver->core_residual = take_residual(part, solver);
  }
  cn_solver_check(part, solver);
  solver->guess_error = solver->error;
  return solver->error <= tol;
}

static void iterate(Part *part, Solver *solver, double tol) {
  const int patience = solver->is_lean ? LEAN_PATIENCE : 1;
  while (
      !cn_solver_attempt(part, solver, tol, patience * cn_solver_method(solver)->most_iterations)) {
    if (solver->current + 1 == solver->chain.count) {
      give_up(part, solver, tol);
    }
    fall_back(part, solver);
  }
}

void cn_solver_analyze(Part *part, Solver *solver, const Problem *problem,
                       SolverSettings settings) {
  solver->problem = *problem;
  solver->current = 0;
  solver->rest -= solver->rest > 0;
  const bool quick = !solver->rest && !settings.is_near_threshold;
  solver->chain = cn_chain_choose(part, problem->matrix, settings.choice, settings.dim, quick,
                                  solver->is_lean || (quick && solver->suits_relaxation));
  prepare(part, solver);
}

void cn_solver_accept(Solver *solver, const Problem *problem) {
  solver->problem = *problem;
  solver->chain.count = solver->current = solver->iterations = 0;
  solver->error = 0;
}

void cn_solver_solve(Part *part, Solver *solver, double tol) {
  const double last_error = solver->error;
  solver->iterations = 0;
  solver->error = 0;
  if (!guess_suffices(part, solver, last_error, tol)) {
    iterate(part, solver, tol);
  }
  solver->drift = cn_max(sqrt(solver->guess_error) - sqrt(last_error), 1e-30);
  solver->cache.iterations = solver->iterations;
}

void cn_solver_drop_residual(Part *part, Solver *solver) {
  if (solver->chain.count > 0 && !solver->is_lean && !cn_solver_method(solver)->eliminates) {
    cn_give(part, solver->residual);
    solver->residual = solver->core_residual = NULL;
  }
}

void cn_solver_drop_bound(Part *part, Solver *solver) {
  if (solver->chain.count > 0 && cn_solver_takes_turns(solver)) {
    cn_arena_release(&part->arena, LIFE_SOLVE);
    solver->bound = (Bound){0};
  }
}

/* The error in energy is the square of the rms error of the currents. A potential behind a
 * resistance R can be off by the root of R times that energy, so the weakest link asks for more. */
static double detail_target(Part *part, const Solver *solver, double tol, double length) {
  const Vec4 energy = solver->energy;
  const double most_energy = cn_max(energy[0], cn_max(energy[1], energy[2]));
  double weakest = cn_max(cn_sweep_largest_resistance(&solver->bound.orientation.flow),
                          cn_sweep_largest_resistance(&solver->bound.crossflow.drain.flow));
  if (cn_solver_method(solver)->eliminates) {
    weakest = cn_max(weakest, cn_sweep_largest_resistance(&solver->elimination.sweep));
  }
  weakest = cn_reduce_one(part, REDUCE_MAX, weakest);
  const double share = weakest > 0 ? 30 * length / most_energy * length / weakest : 1;
  return tol * tol * cn_min(share, 1);
}

void cn_solver_tighten(Part *part, Solver *solver, double error, double tol) {
  error = cn_max(error, finest_error);
  while (solver->error > error &&
         !cn_solver_attempt(part, solver, error, 3 * cn_solver_method(solver)->most_iterations) &&
         solver->current + 1 < solver->chain.count &&
         solver->chain.method[solver->current + 1] == METHOD_APPROXIMATE) {
    fall_back(part, solver);
  }
  if (!(solver->error <= tol)) {
    give_up(part, solver, tol);
  }
}

void cn_solver_refine(Part *part, Solver *solver, double tol, double length) {
  if (solver->chain.count > 0) {
    if (cn_solver_takes_turns(solver) && !solver->bound.orientation.flow.resistance) {
      cn_solver_check(part, solver);
    }
    cn_solver_tighten(part, solver, detail_target(part, solver, tol, length), tol);
  }
}
