#include <math.h>

#include "base/permute.h"
#include "solver/iterative/internal.h"
#include "solver/solver.h"

enum { MOST_IDLE_STARTS = 2 };

/* In place of CN_AIM, where a check ends the iteration. */
static const double aim_of_one_check = 0.2;
/* And in a steady series, which knows from the frame before how loose its bound is. */
static const double aim_of_a_series = 0.9;

/* Passes charges on to the core, and returns the energy that this takes. */
static Vec4 eliminate(Part *part, const Solver *solver, Vec4 *charge, Vec4 *core_charge) {
  if (!cn_solver_method(solver)->eliminates) {
    return (Vec4){0};
  }
  const Elimination *elimination = &solver->elimination;
  cn_sweep_forward(&elimination->sweep, charge);
  cn_gather_items(core_charge, charge, elimination->kept, solver->core->graph.count, sizeof(Vec4));
  return cn_sum_lanes(part, cn_sweep_energy(&elimination->sweep, charge));
}

/* The true residual of x, passed on to the core. */
static void measure(Part *part, Solver *solver) {
  solver->energy = solver->problem.measure(part, &solver->problem, solver->residual);
  solver->eliminated = eliminate(part, solver, solver->residual, solver->core_residual);
}

Vec4 cn_solver_drain(Part *part, const Solver *solver, Vec4 *charge) {
  Vec4 *core = cn_solver_method(solver)->eliminates
                   ? CN_TAKE(part, LIFE_SCRATCH, solver->core->graph.count, Vec4)
                   : charge;
  const Vec4 eliminated = eliminate(part, solver, charge, core);
  return eliminated + cn_sum_lanes(part, cn_bound_energy(part, &solver->bound, core));
}

static void correct(Solver *solver) {
  const Method *method = cn_solver_method(solver);
  Vec4 *x = solver->problem.x;
  if (!method->eliminates) {
    method->iteration->collect(solver->state, x, solver->problem.lanes);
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
    x[i] += solver->residual[i];
  }
}

/* 1 if the energy falls with the error, and -1 if it rises. */
static double energy_sign(const Solver *solver) { return solver->problem.is_minimum ? 1 : -1; }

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

/* The exact energy is at least that of x: less the bound, if it is a minimum. */
void cn_solver_check(Part *part, Solver *solver) {
  if (cn_solver_takes_turns(solver)) {
    cn_solver_prepare_levels(part, solver);
  }
  measure(part, solver);
  const Vec4 excess =
      solver->eliminated +
      cn_sum_lanes(part, cn_bound_energy(part, &solver->bound, solver->core_residual));
  solver->error =
      worst_ratio(excess, solver->problem.is_minimum ? solver->energy - excess : solver->energy);
  if (cn_solver_takes_turns(solver)) {
    cn_give(part, solver->residual);
    solver->residual = solver->core_residual = NULL;
  }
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
  descent->estimate = cn_solver_method(solver)->iteration->turn(part, solver->state);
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
  const Iteration *iteration = cn_solver_method(solver)->iteration;
  Vec4 energy = solver->energy - energy_sign(solver) * solver->eliminated;
  do {
    energy -= energy_sign(solver) * iteration->advance(part, solver->state);
    descent->goal = share * energy;
    descent->steps_left--;
    cn_progress(part, "solving", NAN, ++solver->iterations);
    if (foresees_goal(solver, descent)) {
      break;
    }
    turn(part, solver, descent);
  } while (descent->steps_left > 0 && any_short(descent, iteration->depth, false));
  correct(solver);
}

/* Checks whenever the estimate promises the target, until that is met or a new start is due. */
static void descend(Part *part, Solver *solver, Descent *descent, double target) {
  const double depth = cn_solver_method(solver)->iteration->depth;
  double *looseness = &pace_of(solver)->looseness;
  const double aim = cn_solver_takes_turns(solver)       ? aim_of_one_check
                     : solver->problem.matrix->incidence ? aim_of_a_series
                                                         : CN_AIM;
  do {
    step_down(part, solver, descent, aim * target / *looseness);
    cn_solver_check(part, solver);
    if (descent->is_forecast && solver->error > target && solver->state) {
      turn(part, solver, descent);
    }
    const double estimated = worst_ratio(descent->estimate, solver->energy);
    if (!(estimated > 0 && isfinite(estimated))) {
      return;
    }
    /* An error without a bound says only that the estimate must fall much further. */
    const double seen = (isfinite(solver->error) ? solver->error : 1) / estimated;
    if (!solver->state) {
      *looseness = cn_min(cn_max(seen, *looseness), 1e5);
      return;
    }
    /* A bound that lags after a long fall means that the iteration's own residual has drifted. */
    const bool drifted =
        seen > 4 * *looseness && worst_ratio(descent->estimate, descent->first) < sqrt(depth);
    if (drifted || any_short(descent, depth, true)) {
      return;
    }
    *looseness = cn_min(cn_max(seen, 1), solver->error > target ? 1e30 : 1e4);
  } while (solver->error > target && descent->steps_left > 0);
}

/* In a steady series. Returns the error in energy that this removes. */
static Vec4 relax_first_guess(Part *part, Solver *solver) {
  if (solver->iterations > 0 || !solver->problem.matrix->incidence || solver->is_lean ||
      cn_solver_method(solver)->eliminates) {
    return (Vec4){0};
  }
  const Vec4 removed = cn_relax_locally(part, &solver->problem, solver->energy, solver->residual);
  solver->energy -= energy_sign(solver) * removed;
  return removed;
}

bool cn_solver_attempt(Part *part, Solver *solver, double target, int steps) {
  const Iteration *iteration = cn_solver_method(solver)->iteration;
  Pace *pace = pace_of(solver);
  if (pace->looseness == 0) {
    pace->looseness = cn_chain_looseness(part, &solver->chain, solver->current);
  }
  Descent descent = {.steps_left = steps};
  double best = INFINITY;
  Vec4 least_energy = {INFINITY, INFINITY, INFINITY, 0};
  for (int idle = 0; idle < MOST_IDLE_STARTS && descent.steps_left > 0;) {
    if (!solver->state) {
      cn_solver_prepare_relaxation(part, solver);
    } else if (!solver->residual) {
      solver->residual = solver->core_residual = cn_two_level_take_room(part, solver->state);
    }
    measure(part, solver);
    const Vec4 relaxed = relax_first_guess(part, solver);
    const Vec4 first = iteration->start(part, solver->state, solver->core_residual);
    descent = (Descent){first, first, .steps_left = descent.steps_left};
    if (solver->iterations == 0) {
      solver->guess_error = pace->looseness * worst_ratio(first + relaxed, solver->energy);
    }
    descend(part, solver, &descent, target);
    if (solver->error <= target) {
      return true;
    }
    const bool falling = worst_ratio(least_energy, solver->energy) > 2;
    idle = solver->error < best / 2 || falling ? 0 : idle + 1;
    best = cn_min(best, solver->error);
    least_energy = solver->energy;
  }
  return false;
}
