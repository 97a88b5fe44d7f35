/* What is kept and repaired from frame to frame never changes an answer. */
#include <stdio.h>
#include <stdlib.h>

#include "check.h"
#include "evaluate.h"
#include "evaluator/evaluator.h"
#include "series.h"

/* CONDNET_TRIALS=300 makes a longer search. */
static void a_warm_series_agrees_with_cold_evaluations(void **state) {
  (void)state;
  const char *text = getenv("CONDNET_TRIALS");
  const int trials = text ? (int)strtol(text, NULL, 10) : 10;
  Shortcuts sum = {0};
  for (int seed = 0; seed < trials; seed++) {
    Trial trial = series_trial((uint64_t)seed);
    const char *keywords = seed % 7 < 5 ? "solver cg" : "solver cg tol 1e-2";
    CondnetEvaluator *evaluator = trial_evaluator(&trial, keywords, seed % 11 % 4 == 3 ? 3 : 1);
    const Shortcuts history = series_check(&trial, evaluator, (uint64_t)seed, 0, 1);
    sum.contracted += history.contracted;
    sum.repaired += history.repaired;
    sum.topologies += history.topologies;
    condnet_evaluator_destroy(evaluator);
    packing_free(&trial.packing);
  }
  print_message("frames: %d with a kept block, %d with kept levels, %d with a new topology\n",
                sum.contracted, sum.repaired, sum.topologies);
  assert_true(sum.contracted > 15 * trials);
  assert_true(sum.repaired > 10 * trials);
  assert_true(sum.topologies > 15 * trials);
}

static void a_series_repeats_bit_for_bit(void **state) {
  (void)state;
  Trial trial = series_trial(1);
  CondnetEvaluator *twins[2] = {trial_evaluator(&trial, "", 2), trial_evaluator(&trial, "", 2)};
  for (uint64_t frame = 0; frame < 20; frame++) {
    trial_stir(&trial, 0.0005, 0.003, frame);
    for (int k = 0; k < 2; k++) {
      assert_int_equal(condnet_evaluator_run(twins[k], &trial.packing.frame, NULL, NULL), 0);
    }
    assert_memory_equal(twins[0]->result.K, twins[1]->result.K, sizeof twins[0]->result.K);
  }
  assert_true(twins[0]->pipelines->conductivity.solver.cache.repairs > 5);
  condnet_evaluator_destroy(twins[0]);
  condnet_evaluator_destroy(twins[1]);
  packing_free(&trial.packing);
}

/* The bound of a repaired orientation is that of some currents that carry the residual to ground,
 * so it is never below the true excess, even when the iteration stops at once. */
static void a_loose_tolerance_is_still_proven(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < 2; seed++) {
    Trial trial = series_trial(seed);
    CondnetEvaluator *evaluator = trial_evaluator(&trial, "solver cg tol 0.1", 1);
    for (uint64_t frame = 0; frame < 15; frame++) {
      trial_stir(&trial, 0.0005, 0.004, frame);
      assert_int_equal(condnet_evaluator_run(evaluator, &trial.packing.frame, NULL, NULL), 0);
      char keywords[KEYWORDS_TEXT + 32];
      snprintf(keywords, sizeof keywords, "%s solver klu tol 1e-10", trial.keywords);
      const CondnetResult exact = evaluate(&trial.packing.frame, keywords);
      assert_true(evaluator->result.K[0] > exact.K[0] * (1 + 1e-9));
      assert_same_results(&evaluator->result, &exact, 0.1);
    }
    condnet_evaluator_destroy(evaluator);
    packing_free(&trial.packing);
  }
}

/* The old potentials are checked against the new frame, not trusted. */
static void a_quiet_bed_needs_no_iteration_until_it_changes(void **state) {
  (void)state;
  Trial trial = series_trial(3);
  CondnetEvaluator *evaluator = trial_evaluator(&trial, "solver cg", 1);
  int idle = 0;
  for (uint64_t frame = 0; frame < 12; frame++) {
    trial_stir(&trial, 0, 1e-7, frame);
    trial.packing.type[5] = frame < 9 ? 1 : 2;
    if (frame == 7) { /* the currents are refined from a frame without an iteration */
      assert_agrees_with_direct(&trial, evaluator, &trial.packing.frame, 0, 1, 1e-6);
      continue;
    }
    assert_int_equal(condnet_evaluator_run(evaluator, &trial.packing.frame, NULL, NULL), 0);
    char keywords[KEYWORDS_TEXT + 32];
    snprintf(keywords, sizeof keywords, "%s solver klu tol 1e-10", trial.keywords);
    const CondnetResult exact = evaluate(&trial.packing.frame, keywords);
    assert_same_results(&evaluator->result, &exact, 1e-6);
    idle += evaluator->result.iterations == 0;
    assert_true(frame != 9 || evaluator->result.iterations > 0);
  }
  assert_true(idle >= 4);
  condnet_evaluator_destroy(evaluator);
  packing_free(&trial.packing);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_warm_series_agrees_with_cold_evaluations),
      cmocka_unit_test(a_series_repeats_bit_for_bit),
      cmocka_unit_test(a_quiet_bed_needs_no_iteration_until_it_changes),
      cmocka_unit_test(a_loose_tolerance_is_still_proven),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
