#include "potentials/solver.h"

#include "base/permute.h"
#include "potentials/sparsify.h"

enum { FRAMES_OF_REST = 50, MOST_IDLE_STARTS = 2 };

/* An iteration aims this far below the tolerance, so that one check mostly suffices. */
static const double aim = 0.7;

/* Below this, an error in energy is lost in the rounding of the potentials. */
static const double finest_error = 1e-24;

static const Method *method_of(const Solver *solver) {
  return &cn_methods[solver->chain.method[solver->current]];
}

const char *cn_solver_name(const Solver *solver) {
  return solver->chain.count > 0 ? method_of(solver)->name : "none";
}

static Vec4 *take_residual(Part *part, Lifetime lifetime, const Solver *solver) {
  const Graph *graph = &solver->potentials->system.graph;
  return CN_TAKE(part, lifetime, graph->count + graph->ghost_count, Vec4);
}

/* Only the set-up needs the rows, so the iteration's vectors may take their place. Those wait until
 * it is known that the first guess will not do. */
static void prepare_two_level(Part *part, Solver *solver, System *whole) {
  SetupCache *cache = &solver->cache;
  cn_cache_age(part, cache);
  if (!cache->coarse.factor) {
    *whole = cn_system_with_rows(part, LIFE_FRAME, whole);
    cache->coarse = cn_coarse_make(part, whole);
  }
  solver->bound = cn_bound_by_levels(part, whole, cache);
  cn_pool_release(&part->pool, LIFE_SCRATCH);
  cn_system_drop_rows(part, whole);
  cn_give(part, whole->incidence ? whole->incidence->next : NULL);
  solver->state = NULL;
  solver->residual = solver->core_residual = NULL;
}

static void prepare_relaxation(Part *part, Solver *solver) {
  const Iteration *iteration = method_of(solver)->iteration;
  cn_give(part, solver->residual);
  solver->state = iteration->prepare(part, solver->core, NULL, &solver->cache.coarse);
  solver->residual = solver->core_residual = iteration->idle_room(solver->state);
}

static void prepare_on_core(Part *part, Solver *solver, System *whole) {
  const Method *method = method_of(solver);
  *whole = cn_system_with_rows(part, LIFE_FRAME, whole);
  solver->elimination = cn_eliminate_sparse(part, whole);
  cn_system_drop_rows(part, whole);
  cn_system_list_edges(part, &solver->elimination.rest);
  solver->core = &solver->elimination.rest;
  const System *model = solver->core;
  if (method == &cn_methods[METHOD_SPARSIFIED]) {
    cn_system_drop_rows(part, &solver->elimination.rest);
    solver->subgraph = cn_sparsify(part, solver->core);
    model = &solver->subgraph;
  }
  void *factor = method->preconditioner->prepare(part, model, &solver->cache);
  cn_pool_release(&part->pool, LIFE_SCRATCH);
  solver->bound = cn_bound_by_strength(part, model);
  solver->state = method->iteration->prepare(part, solver->core, method->preconditioner, factor);
  cn_pool_release(&part->pool, LIFE_SCRATCH);
  solver->residual = take_residual(part, LIFE_SOLVE, solver);
  solver->core_residual = CN_TAKE(part, LIFE_SOLVE, solver->core->graph.count, Vec4);
}

static void prepare(Part *part, Solver *solver) {
  const Method *method = method_of(solver);
  System *whole = &solver->potentials->system;
  cn_pool_release(&part->pool, LIFE_SOLVE);
  solver->core = whole;
  (method->eliminates ? prepare_on_core : prepare_two_level)(part, solver, whole);
}

/* The true residual of the potentials, passed on to the core. */
static void measure(Part *part, Solver *solver) {
  cn_potentials_measure(part, solver->potentials, solver->residual);
  solver->eliminated = (Vec4){0};
  if (method_of(solver)->eliminates) {
    const Elimination *elimination = &solver->elimination;
    cn_sweep_forward(&elimination->sweep, solver->residual);
    solver->eliminated = cn_sum_lanes(part, cn_sweep_energy(&elimination->sweep, solver->residual));
    cn_gather_items(solver->core_residual, solver->residual, elimination->kept,
                    solver->core->graph.count, sizeof(Vec4));
  }
}

static void correct(Solver *solver) {
  const Method *method = method_of(solver);
  Vec4 *p = solver->potentials->p;
  if (!method->eliminates) {
    method->iteration->collect(solver->state, p, solver->potentials->fields);
    return;
  }
  const Elimination *elimination = &solver->elimination;
  for (LocalIndex k = 0; k < solver->core->graph.count; k++) {
    solver->core_residual[k] = (Vec4){0};
  }
  method->iteration->collect(solver->state, solver->core_residual, NULL);
  cn_sweep_backward(&elimination->sweep, solver->residual, elimination->kept,
                    solver->core->graph.count, solver->core_residual);
  for (LocalIndex i = 0; i < elimination->sweep.count; i++) {
    p[i] += solver->residual[i];
  }
}

static Vec4 energy_of(const Solver *solver) {
  const double *energy = solver->potentials->energy;
  return (Vec4){energy[0], energy[1], energy[2], 0};
}

/* The largest excess / base over the lanes; infinite if that means nothing. */
static double worst_ratio(Vec4 excess, Vec4 base) {
  double worst = 0;
  for (int k = 0; k < 3; k++) {
    if (excess[k] != 0) {
      worst = base[k] > 0 && isfinite(excess[k]) ? cn_max(worst, excess[k] / base[k]) : INFINITY;
    }
  }
  return worst;
}

/* The error of K_kl is e_k . L e_l, at most the root of the product of the two lanes' bounds; and
 * the exact K_kk is at least the energy less its bound. */
static void check(Part *part, Solver *solver) {
  measure(part, solver);
  const Vec4 excess =
      solver->eliminated +
      cn_sum_lanes(part, cn_bound_energy(part, &solver->bound, solver->core_residual));
  solver->error = worst_ratio(excess, energy_of(solver) - excess);
}

/* One start of an iteration. */
typedef struct Descent {
  Vec4 first, estimate; /* at the start, and now */
  Vec4 goal;
  int steps_left;
  bool is_forecast; /* the estimate is; the turn that would find it is yet to come */
} Descent;

/* Whether some lane is short of its goal, and its estimate has fallen by `fall` or has not. */
static bool any_short(const Descent *descent, double fall, bool fallen) {
  bool found = false;
  for (int k = 0; k < 3; k++) {
    found |= descent->estimate[k] > descent->goal[k] &&
             (descent->estimate[k] <= fall * descent->first[k]) == fallen;
  }
  return found;
}

static Pace *pace_of(Solver *solver) {
  return &solver->pace[solver->chain.method[solver->current]];
}

static double *fall_of(Solver *solver) {
  const int step = solver->iterations < CN_PACED_STEPS ? solver->iterations : CN_PACED_STEPS;
  return &pace_of(solver)->fall[step - 1];
}

static void turn(Part *part, Solver *solver, Descent *descent) {
  const Vec4 before = descent->estimate / (descent->is_forecast ? *fall_of(solver) : 1);
  descent->estimate = method_of(solver)->iteration->turn(part, solver->state);
  descent->is_forecast = false;
  *fall_of(solver) = worst_ratio(descent->estimate, before);
}

/* The last step needs no turn, if it can be told beforehand. */
static bool foresees_goal(Solver *solver, Descent *descent) {
  const double fall = *fall_of(solver);
  descent->is_forecast =
      fall > 0 && fall < 1 && worst_ratio(fall * descent->estimate, descent->goal) <= 1;
  descent->estimate *= descent->is_forecast ? fall : 1;
  return descent->is_forecast;
}

/* Steps until each lane's estimate is `share` of its energy, or rounding ends its fall. */
static void step_down(Part *part, Solver *solver, Descent *descent, double share) {
  const Iteration *iteration = method_of(solver)->iteration;
  Vec4 energy = energy_of(solver) - solver->eliminated;
  do {
    energy -= iteration->advance(part, solver->state);
    descent->goal = share * energy;
    descent->steps_left--;
    solver->iterations++;
    if (foresees_goal(solver, descent)) {
      break;
    }
    turn(part, solver, descent);
  } while (descent->steps_left > 0 && any_short(descent, iteration->depth, false));
  correct(solver);
}

/* Checks whenever the estimate promises the target, until that is met or a new start is due. */
static void descend(Part *part, Solver *solver, Descent *descent, double target) {
  const double depth = method_of(solver)->iteration->depth;
  double *looseness = &pace_of(solver)->looseness;
  do {
    step_down(part, solver, descent, aim * target / *looseness);
    check(part, solver);
    if (descent->is_forecast && solver->error > target) {
      turn(part, solver, descent);
    }
    const double estimated = worst_ratio(descent->estimate, energy_of(solver));
    if (!(estimated > 0 && isfinite(estimated))) {
      return;
    }
    /* An error without a bound says only that the estimate must fall much further. */
    const double seen = (isfinite(solver->error) ? solver->error : 1) / estimated;
    /* A bound that lags after a long fall means that the iteration's own residual has drifted. */
    const bool drifted =
        seen > 4 * *looseness && worst_ratio(descent->estimate, descent->first) < sqrt(depth);
    if (drifted || any_short(descent, depth, true)) {
      return;
    }
    *looseness = cn_min(cn_max(seen, 1), solver->error > target ? 1e30 : 1e4);
  } while (solver->error > target && descent->steps_left > 0);
}

/* Whether the current method reaches the target. */
static bool attempt(Part *part, Solver *solver, double target, int steps) {
  const Iteration *iteration = method_of(solver)->iteration;
  if (!solver->state) {
    prepare_relaxation(part, solver);
  }
  Pace *pace = pace_of(solver);
  if (pace->looseness == 0) {
    pace->looseness = cn_chain_looseness(part, &solver->chain, solver->current);
  }
  Descent descent = {.steps_left = steps};
  double best = INFINITY;
  Vec4 least_energy = {INFINITY, INFINITY, INFINITY, 0};
  for (int idle = 0; idle < MOST_IDLE_STARTS && descent.steps_left > 0;) {
    measure(part, solver);
    const Vec4 first = iteration->start(part, solver->state, solver->core_residual);
    descent = (Descent){first, first, .steps_left = descent.steps_left};
    if (solver->iterations == 0) {
      solver->guess_error = pace->looseness * worst_ratio(first, energy_of(solver));
    }
    descend(part, solver, &descent, target);
    if (solver->error <= target) {
      return true;
    }
    const bool falling = worst_ratio(least_energy, energy_of(solver)) > 2;
    idle = solver->error < best / 2 || falling ? 0 : idle + 1;
    best = cn_min(best, solver->error);
    least_energy = energy_of(solver);
  }
  return false;
}

static void fall_back(Part *part, Solver *solver) {
  const MethodName name = solver->chain.method[solver->current];
  if (name == METHOD_TWO_LEVEL || name == METHOD_SPARSIFIED) {
    solver->rest = FRAMES_OF_REST;
  }
  solver->cache.layout++; /* a set-up that failed is not reused */
  solver->current++;
  prepare(part, solver);
}

static void give_up(Part *part, const Solver *solver, double tol) {
  if (!(solver->error < 1)) {
    cn_raise(part, CONDNET_ERROR_SOLVER,
             "K cannot be proven to any digit: the contacts that limit the current are too weak "
             "beside the strongest for double precision (the limit is near 1e-20). Narrow the gap, "
             "or make the poorest material 0");
  }
  cn_raise(part, CONDNET_ERROR_SOLVER,
           "K is proven only to %.2g after %d iterations, and tol is %g: raise tol", solver->error,
           solver->iterations, tol);
}

/* In a quiet bed the last frame's potentials may still be right. The root of the error is a norm,
 * so a frame is taken to add as much to it as the one before did. */
static bool guess_suffices(Part *part, Solver *solver, double last_error, double tol) {
  const double expected = sqrt(last_error) + solver->drift;
  if (solver->state || !(solver->drift > 0 && expected * expected < aim * tol)) {
    return false;
  }
  solver->residual = solver->core_residual = take_residual(part, LIFE_SOLVE, solver);
  check(part, solver);
  solver->guess_error = solver->error;
  return solver->error <= tol;
}

static void iterate(Part *part, Solver *solver, double tol) {
  while (!attempt(part, solver, tol, method_of(solver)->most_iterations)) {
    if (solver->current + 1 == solver->chain.count) {
      give_up(part, solver, tol);
    }
    fall_back(part, solver);
  }
}

void cn_solver_solve(Part *part, Solver *solver, Potentials *potentials,
                     const CondnetOptions *options, int dim) {
  const double last_error = solver->error;
  solver->potentials = potentials;
  solver->chain.count = solver->current = solver->iterations = 0;
  solver->error = 0;
  if (!potentials->all_fields) {
    cn_potentials_measure(part, potentials, take_residual(part, LIFE_SCRATCH, solver));
    return;
  }
  solver->rest -= solver->rest > 0;
  /* A network with much to prune is near its threshold. */
  const bool quick = !solver->rest && !potentials->subnetwork->particle;
  solver->chain = cn_chain_choose(part, &potentials->system, options->solver, dim, quick);
  prepare(part, solver);
  if (!guess_suffices(part, solver, last_error, options->tol)) {
    iterate(part, solver, options->tol);
  }
  solver->drift = cn_max(sqrt(solver->guess_error) - sqrt(last_error), 1e-30);
  solver->cache.iterations = solver->iterations;
}

/* The error in energy is the square of the rms error of the currents. A potential behind a
 * resistance R can be off by the root of R times that energy, so the weakest link asks for more. */
static double detail_target(Part *part, const Solver *solver, double tol, double length) {
  const Vec4 energy = energy_of(solver);
  const double most_energy = cn_max(energy[0], cn_max(energy[1], energy[2]));
  double weakest = cn_max(cn_sweep_largest_resistance(&solver->bound.orientation.flow),
                          cn_sweep_largest_resistance(&solver->bound.crossflow.drain.flow));
  if (method_of(solver)->eliminates) {
    weakest = cn_max(weakest, cn_sweep_largest_resistance(&solver->elimination.sweep));
  }
  weakest = cn_reduce_one(part, REDUCE_MAX, weakest);
  const double share = weakest > 0 ? 30 * length / most_energy * length / weakest : 1;
  return cn_max(tol * tol * cn_min(share, 1), finest_error);
}

void cn_solver_refine(Part *part, Solver *solver, double tol, double length) {
  if (solver->chain.count == 0) {
    return;
  }
  const double error = detail_target(part, solver, tol, length);
  while (solver->error > error &&
         !attempt(part, solver, error, 3 * method_of(solver)->most_iterations) &&
         solver->current + 1 < solver->chain.count &&
         solver->chain.method[solver->current + 1] == METHOD_APPROXIMATE) {
    fall_back(part, solver);
  }
  if (!(solver->error <= tol)) {
    give_up(part, solver, tol);
  }
}
