/* What every host gets from the library: `on_error`, the messages, and the check of its structs. */
#include <math.h>

#include "check.h"
#include "evaluate.h"
#include "packing.h"

static CondnetStatus step(CondnetEvaluator *evaluator, CondnetFrame *frame, const char *place,
                          const CondnetOutcome **outcome, CondnetError *error) {
  frame->step++;
  return condnet_evaluator_step(evaluator, NULL, frame, CONDNET_TASK_EVALUATE | CONDNET_TASK_RECORD,
                                place, outcome, error);
}

static void expect_message(CondnetEvaluator *evaluator, CondnetMessage expected, const char *part) {
  CondnetMessage kind = CONDNET_MESSAGE_SAMPLE;
  const char *text = condnet_evaluator_message(evaluator, &kind);
  assert_non_null(text);
  assert_contains(text, part);
  assert_int_equal(kind, expected);
}

static void expect_silence(CondnetEvaluator *evaluator) {
  CondnetMessage kind = CONDNET_MESSAGE_SAMPLE;
  assert_null(condnet_evaluator_message(evaluator, &kind));
}

static void a_failure_stops_and_names_its_place(void **state) {
  (void)state;
  Packing packing = packing_crystal(SIMPLE_CUBIC, 3, 3, 3);
  packing.radius[0] = NAN;
  CondnetEvaluator *evaluator = make_evaluator("");
  CondnetError error;
  assert_int_equal(condnet_evaluator_step(evaluator, NULL, &packing.frame, CONDNET_TASK_RECORD,
                                          NULL, NULL, &error),
                   CONDNET_ERROR_USAGE);
  assert_int_equal(step(evaluator, &packing.frame, NULL, NULL, &error), CONDNET_ERROR_DATA);
  assert_contains(error.message, "step 1: ");
  assert_int_equal(step(evaluator, &packing.frame, "a.dump: ", NULL, &error), CONDNET_ERROR_DATA);
  assert_contains(error.message, "a.dump: ");
  expect_silence(evaluator);
  condnet_evaluator_destroy(evaluator);
  packing_free(&packing);
}

static void a_failure_that_passes_is_said_once_and_counted(void **state) {
  (void)state;
  Packing packing = packing_crystal(SIMPLE_CUBIC, 3, 3, 3);
  packing.radius[0] = NAN;
  CondnetEvaluator *evaluator = make_evaluator("on_error warn");
  const CondnetOutcome *outcome = NULL;
  for (int round = 0; round < 3; round++) {
    assert_int_equal(step(evaluator, &packing.frame, NULL, &outcome, NULL), CONDNET_OK);
    assert_true(outcome->evaluation == CONDNET_ERROR_DATA && isnan(outcome->result->scalar));
    if (round == 0) {
      expect_message(evaluator, CONDNET_MESSAGE_FAILURE, "radius");
    }
    expect_silence(evaluator);
  }
  packing.radius[0] = 0.5;
  assert_int_equal(step(evaluator, &packing.frame, NULL, &outcome, NULL), CONDNET_OK);
  assert_int_equal(outcome->evaluation, CONDNET_OK);
  assert_near(outcome->result->scalar, 1, 1e-9);
  condnet_evaluator_end_series(evaluator, 1);
  expect_message(evaluator, CONDNET_MESSAGE_FAILURE,
                 "3 evaluations have failed, the last at step 3");
  expect_silence(evaluator);
  condnet_evaluator_destroy(evaluator);
  packing_free(&packing);
}

/* As when particles are poured into an empty box. */
static void a_mistake_stops_in_the_first_frame_with_particles(void **state) {
  (void)state;
  Packing packing = packing_crystal(SIMPLE_CUBIC, 3, 3, 3);
  CondnetFrame frame = packing.frame;
  CondnetEvaluator *evaluator = make_evaluator("on_error warn");
  frame.count = 0;
  assert_int_equal(step(evaluator, &frame, NULL, NULL, NULL), CONDNET_OK);
  expect_message(evaluator, CONDNET_MESSAGE_WARNING, "step 1: ");
  frame.count = packing.frame.count;
  frame.is_bonded = 1;
  assert_int_equal(step(evaluator, &frame, NULL, NULL, NULL), CONDNET_ERROR_USAGE);
  frame.is_bonded = 0;
  assert_int_equal(step(evaluator, &frame, NULL, NULL, NULL), CONDNET_OK);
  frame.position = NULL;
  assert_int_equal(step(evaluator, &frame, NULL, NULL, NULL), CONDNET_OK);
  expect_message(evaluator, CONDNET_MESSAGE_FAILURE, "no positions");
  condnet_evaluator_destroy(evaluator);
  packing_free(&packing);
}

static void a_struct_of_another_size_is_refused(void **state) {
  (void)state;
  Packing packing = packing_crystal(SIMPLE_CUBIC, 3, 3, 3);
  const CondnetResult result = evaluate(&packing.frame, "");
  CondnetOptions *options = make_options("");
  CondnetRecorder *recorder = NULL;
  assert_int_equal(condnet_recorder_create(&recorder, options, NULL, NULL), CONDNET_OK);
  for (int change = -8; change <= 8; change += 16) {
    packing.frame.size = sizeof packing.frame + change;
    const Outcome outcome = try_evaluate(&packing.frame, "");
    assert_int_equal(outcome.status, CONDNET_ERROR_USAGE);
    assert_contains(outcome.error.message, "build again");

    CondnetError error;
    assert_int_equal(condnet_recorder_write(recorder, NULL, &packing.frame, &result, &error),
                     CONDNET_ERROR_USAGE);
    assert_contains(error.message, "build again");

    const CondnetHost host = {.size = sizeof host + change, .dim = 3, .has_radius = 1};
    assert_int_equal(condnet_options_check(options, &host, &error), CONDNET_ERROR_USAGE);
    assert_contains(error.message, "build again");
  }
  condnet_recorder_destroy(recorder);
  condnet_options_destroy(options);
  packing_free(&packing);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_failure_stops_and_names_its_place),
      cmocka_unit_test(a_failure_that_passes_is_said_once_and_counted),
      cmocka_unit_test(a_mistake_stops_in_the_first_frame_with_particles),
      cmocka_unit_test(a_struct_of_another_size_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
