/* The bound's currents carry the whole residual to ground, and cost little more than the true ones.
 */
#include <math.h>
#include <stdio.h>

#include "agreement.h"
#include "check.h"
#include "evaluate.h"
#include "evaluator/evaluator.h"

enum { PARTICLES = 5000, FRAMES = 6, MOST_THREADS = 4 };

/* Of each thread. */
typedef struct Leftover {
  CondnetEvaluator *evaluator;
  double given[MOST_THREADS], kept[MOST_THREADS];
  int subdomains[MOST_THREADS];
} Leftover;

static double size_of(Vec4 charge) { return fabs(charge[0]) + fabs(charge[1]) + fabs(charge[2]); }

/* A node without an outlet keeps what reaches it. */
static void drain_again(Part *part, void *context) {
  Leftover *leftover = context;
  Pipeline *pipeline = &leftover->evaluator->pipelines[part->thread];
  const Solver *solver = &pipeline->conductivity.solver;
  const Sweep *flow = &solver->bound.orientation.flow;
  solver->problem.measure(part, &solver->problem, solver->residual);
  for (LocalIndex v = 0; v < flow->count; v++) {
    leftover->given[part->thread] += size_of(solver->residual[v]);
  }
  cn_bound_energy(part, &solver->bound, solver->residual);
  for (LocalIndex v = 0; v < flow->count; v++) {
    leftover->kept[part->thread] += flow->resistance[v] == 0 ? size_of(solver->residual[v]) : 0;
  }
  leftover->subdomains[part->thread] = solver->bound.orientation.subdomain_count;
}

static void assert_nothing_is_left(CondnetEvaluator *evaluator, int threads) {
  Leftover leftover = {.evaluator = evaluator};
  assert_int_equal(cn_team_run(&evaluator->team, drain_again, &leftover, NULL), CONDNET_OK);
  for (int thread = 0; thread < threads; thread++) {
    assert_true(leftover.subdomains[thread] > 2);
    assert_true(leftover.kept[thread] < 1e-12 * leftover.given[thread]);
  }
}

static double true_error(const Trial *trial, const CondnetResult *result) {
  char keywords[KEYWORDS_TEXT + 32];
  snprintf(keywords, sizeof keywords, "%s solver cholmod tol 1e-10", trial->keywords);
  const CondnetResult exact = evaluate(&trial->packing.frame, keywords);
  double worst = 0;
  for (int k = 0; k < 3; k++) {
    worst = exact.K[k] > 0 ? fmax(worst, result->K[k] / exact.K[k] - 1) : worst;
  }
  return worst;
}

/* Each frame, a few more particles insulate, and roots of subdomains among them. */
static void check_series(int dim, const char *keywords, int threads) {
  Trial trial = {.packing = packing_random(dim, PARTICLES, dim == 2 ? 7.5 : 5.5, 5)};
  snprintf(trial.keywords, KEYWORDS_TEXT, "material 2 0 %s", keywords);
  CondnetEvaluator *evaluator = trial_evaluator(&trial, "solver cg tol 1e-4", threads);
  uint64_t seed = 1;
  for (uint64_t frame = 0; frame < FRAMES; frame++) {
    trial_stir(&trial, 0.0005, 0.003, frame);
    for (int64_t i = 0; i < PARTICLES; i++) {
      trial.packing.type[i] = random_uniform(&seed) < 0.01 ? 2 : 1;
    }
    assert_int_equal(condnet_evaluator_run(evaluator, &trial.packing.frame, NULL, NULL), 0);
    const Solver *solver = &evaluator->pipelines->conductivity.solver;
    assert_int_equal(solver->chain.method[solver->current], METHOD_TWO_LEVEL);
    assert_nothing_is_left(evaluator, threads);
    if (frame % (FRAMES - 1) == 0) {
      const double looseness = evaluator->result.error / true_error(&trial, &evaluator->result);
      assert_true(looseness >= 1 && looseness < 25);
    }
  }
  assert_true(evaluator->pipelines->conductivity.solver.cache.repairs > 0);
  condnet_evaluator_destroy(evaluator);
  packing_free(&trial.packing);
}

static void it_holds_and_is_tight_in_a_periodic_box(void **state) {
  (void)state;
  check_series(3, "", 1);
  check_series(2, "law hertz 1", 1);
}

static void it_holds_and_is_tight_between_plates(void **state) {
  (void)state;
  check_series(3, "boundary plates y", 1);
}

static void it_holds_and_is_tight_on_several_parts(void **state) {
  (void)state;
  if (cn_team_threads_granted(3) < 3) {
    skip();
  }
  check_series(3, "law hertz 1", 2);
  check_series(2, "boundary linear", 3);
}

/* A particle at a border may have good contacts only across it. */
static void it_stays_tight_on_several_parts_with_a_poor_conductor(void **state) {
  (void)state;
  if (cn_team_threads_granted(3) < 3) {
    skip();
  }
  Trial trial = {packing_jammed(3, 20, 3), "material 2 1e-9"};
  for (int64_t i = 0; i < trial.packing.frame.count; i++) {
    trial.packing.type[i] = i % 10 == 0 ? 2 : 1;
  }
  CondnetEvaluator *evaluator = trial_evaluator(&trial, "tol 1e-4", 3);
  assert_int_equal(condnet_evaluator_run(evaluator, &trial.packing.frame, NULL, NULL), 0);
  const Solver *solver = &evaluator->pipelines->conductivity.solver;
  assert_int_equal(solver->chain.method[solver->current], METHOD_TWO_LEVEL);
  const double looseness = evaluator->result.error / true_error(&trial, &evaluator->result);
  assert_true(looseness >= 1 && looseness < 25);
  condnet_evaluator_destroy(evaluator);
  packing_free(&trial.packing);
}

/* Nearly all edges between two slabs join a first half to a second, and are swept exactly. */
static void two_parts_take_about_the_iterations_of_one(void **state) {
  (void)state;
  if (cn_team_threads_granted(2) < 2) {
    skip();
  }
  Trial trial = {.packing = packing_random(3, 4 * PARTICLES, 5.5, 7)};
  int iterations[2];
  for (int k = 0; k < 2; k++) {
    CondnetEvaluator *evaluator = trial_evaluator(&trial, "tol 1e-8", k + 1);
    assert_int_equal(condnet_evaluator_run(evaluator, &trial.packing.frame, NULL, NULL), 0);
    iterations[k] = evaluator->result.iterations;
    condnet_evaluator_destroy(evaluator);
  }
  assert_int_in_range(iterations[1], 5, iterations[0] + iterations[0] / 10);
  packing_free(&trial.packing);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(it_holds_and_is_tight_in_a_periodic_box),
      cmocka_unit_test(it_holds_and_is_tight_between_plates),
      cmocka_unit_test(it_holds_and_is_tight_on_several_parts),
      cmocka_unit_test(it_stays_tight_on_several_parts_with_a_poor_conductor),
      cmocka_unit_test(two_parts_take_about_the_iterations_of_one),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
