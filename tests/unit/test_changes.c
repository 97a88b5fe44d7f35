/* A series that is repaired from its lists of changed contacts, and the rows that a host gets. */
#include <stdlib.h>

#include "agreement.h"
#include "check.h"
#include "evaluate.h"
#include "evaluator/evaluator.h"

enum { PARTICLES = 600, FRAMES = 16 };

static Trial plain_trial(int dim, uint64_t seed) {
  return (Trial){.packing = packing_random(dim, PARTICLES, dim == 2 ? 6.5 : 4.4, seed)};
}

static void run(CondnetEvaluator *evaluator, const Trial *trial) {
  assert_int_equal(condnet_evaluator_run(evaluator, &trial->packing.frame, NULL, NULL), CONDNET_OK);
}

static void a_block_repaired_from_changes_gives_the_cold_results(void **state) {
  (void)state;
  int from_changes = 0;
  int changed = 0;
  for (uint64_t seed = 0; seed < 4; seed++) {
    Trial trial = plain_trial(2 + (int)(seed % 2), seed);
    CondnetEvaluator *evaluator = trial_evaluator(&trial, "solver cg", seed < 2 ? 1 : 3);
    int searches = 0;
    for (uint64_t frame = 0; frame < FRAMES; frame++) {
      trial_stir(&trial, 0.0005, 0.005, 100 * seed + frame);
      assert_agrees_with_direct(&trial, evaluator, &trial.packing.frame, 0, 1, 1e-6);
      const Conductivity *kept = &evaluator->pipelines->conductivity;
      if (kept->block.number && kept->block.searches == searches) {
        from_changes += kept->block.frame > 1;
        changed += kept->network.changes.count;
      }
      searches = kept->block.searches;
    }
    condnet_evaluator_destroy(evaluator);
    packing_free(&trial.packing);
  }
  print_message("%d frames were repaired from %d changed contacts\n", from_changes, changed);
  assert_true(from_changes > 2 * FRAMES && changed > from_changes);
}

/* The changes of a frame in which the block was not checked are gone. */
static void a_block_that_has_missed_a_frame_is_checked_in_full(void **state) {
  (void)state;
  Trial trial = plain_trial(2, 5);
  CondnetEvaluator *evaluator = trial_evaluator(&trial, "solver cg", 1);
  int missed = 0;
  for (uint64_t frame = 0; frame < FRAMES; frame++) {
    trial_stir(&trial, 0, 0.006, frame);
    if (evaluator->solved && evaluator->pipelines->conductivity.block.number) {
      evaluator->pipelines->conductivity.fabric.is_dense = false;
      run(evaluator, &trial);
      missed += evaluator->pipelines->layout.age > 0;
    }
    assert_agrees_with_direct(&trial, evaluator, &trial.packing.frame, 0, 1, 1e-6);
  }
  assert_true(missed > FRAMES / 3);
  condnet_evaluator_destroy(evaluator);
  packing_free(&trial.packing);
}

/* Two spheres, far from a third, start beyond the skin and then touch. A float cannot tell
 * where they started. The same three near each other keep their layout, however far out. */
static void the_rounding_of_the_homes_hides_no_contact(void **state) {
  (void)state;
  for (int is_far = 0; is_far < 2; is_far++) {
    Packing packing = packing_box(4e9, 10, 10);
    packing_set_periodic(&packing, "");
    packing_add(&packing, is_far ? 0 : 0x1p30 - 8, 1, 1, 0.5);
    packing_add(&packing, 0x1p30, 1, 1, 0.5);
    packing_add(&packing, 0x1p30 + 1.5, 1, 1, 0.5);
    CondnetEvaluator *evaluator =
        make_evaluator("boundary cut window x 0 2e9 window y 0 2 window z 0 2");
    for (int frame = 0; frame < 4; frame++) {
      packing.position[6] = frame < 3 ? 0x1p30 + 1.5 : 0x1p30 + 0.002;
      assert_int_equal(condnet_evaluator_run(evaluator, &packing.frame, NULL, NULL), CONDNET_OK);
      assert_int_equal(evaluator->result.contacts, frame == 3);
      assert_int_equal(evaluator->pipelines->layout.age, is_far ? 0 : frame % 3);
    }
    condnet_evaluator_destroy(evaluator);
    packing_free(&packing);
  }
}

static void rows_have_the_values_of_the_arrays(void **state) {
  (void)state;
  Trial trial = plain_trial(3, 7);
  const size_t values = 2 * (size_t)PARTICLES * condnet_table_width(CONDNET_TABLE_PARTICLES);
  int every_other[PARTICLES];
  for (int i = 0; i < PARTICLES; i++) {
    every_other[i] = 2 * i + 1;
  }
  for (int kind = 0; kind < 4; kind++) {
    CondnetEvaluator *evaluator = trial_evaluator(&trial, "field 1 2 3", kind < 2 ? 1 : 3);
    const int *row_of = kind % 2 ? every_other : NULL;
    double *direct = calloc(values, sizeof *direct);
    double *filled = calloc(values, sizeof *filled);
    const CondnetParticles *particles = NULL;
    run(evaluator, &trial);
    assert_int_equal(condnet_evaluator_detail(evaluator, 0, &particles, NULL, NULL), CONDNET_OK);
    condnet_table_fill(CONDNET_TABLE_PARTICLES, particles, row_of, filled);
    assert_int_equal(condnet_evaluator_rows(evaluator, 0, row_of, direct, NULL, NULL), CONDNET_OK);
    assert_memory_equal(direct, filled, values * sizeof *direct);
    free(direct);
    free(filled);
    condnet_evaluator_destroy(evaluator);
  }
  packing_free(&trial.packing);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_block_repaired_from_changes_gives_the_cold_results),
      cmocka_unit_test(a_block_that_has_missed_a_frame_is_checked_in_full),
      cmocka_unit_test(the_rounding_of_the_homes_hides_no_contact),
      cmocka_unit_test(rows_have_the_values_of_the_arrays),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
