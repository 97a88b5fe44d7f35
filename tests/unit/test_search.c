/* The contact search finds what a test of all pairs finds, however the particles lie. */
#include <math.h>
#include <stdio.h>

#include "agreement.h"
#include "check.h"
#include "evaluate.h"

static int64_t count_all_pairs(const Packing *packing, double gap) {
  const CondnetFrame *frame = &packing->frame;
  int64_t contacts = 0;
  for (int64_t i = 0; i < frame->count; i++) {
    for (int64_t j = 0; j < i; j++) {
      double squared = 0;
      for (int k = 0; k < frame->dim; k++) {
        const double apart = packing->position[3 * j + k] - packing->position[3 * i + k];
        squared += pow(frame->periodic[k] ? remainder(apart, frame->cell[k][k]) : apart, 2);
      }
      contacts += sqrt(squared) <= (packing->radius[i] + packing->radius[j]) * (1 + 1e-9) + gap;
    }
  }
  return contacts;
}

static void check_search(Packing packing, double gap) {
  const int64_t expected = count_all_pairs(&packing, gap);
  assert_true(expected > 50);
  Trial trial = {.packing = packing};
  snprintf(trial.keywords, sizeof trial.keywords, "window box trust radii gap %.17g", gap);
  for (int threads = 1; threads <= 3; threads += 2) {
    CondnetEvaluator *evaluator = trial_evaluator(&trial, "", threads);
    const CondnetResult *result = NULL;
    assert_int_equal(condnet_evaluator_run(evaluator, &packing.frame, &result, NULL), CONDNET_OK);
    assert_int_equal(result->contacts, expected);
    condnet_evaluator_destroy(evaluator);
  }
  packing_free(&packing);
}

static void sizes_of_a_thousand_to_one(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++) {
    Packing packing = packing_random(dim, 900, 1, 1);
    uint64_t seed = 2;
    for (int i = 0; i < 900; i++) {
      packing.radius[i] = i % 50 == 0 ? 0 : 3 * pow(1e-3, random_uniform(&seed));
    }
    check_search(packing, dim == 2 ? 0 : 0.01);
  }
}

static void particles_far_from_the_rest(void **state) {
  (void)state;
  for (int power = 7; power <= 28; power += 7) {
    Packing packing = packing_random(3, 500, 4, 3);
    packing_set_periodic(&packing, "");
    const double far = pow(10, power);
    packing_add(&packing, -far, -far, -far, 0.5);
    packing_add(&packing, far, far, far, 0.5);
    packing_add(&packing, far, far + 0.5, far, 0.5);
    check_search(packing, 0);
  }
}

/* With an outlier, the grid's keys wrap round a table, whose ends then lie among the particles. */
static void rows_that_cross_the_end_of_the_table(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < 40; seed++) {
    Packing packing = packing_random(2 + (int)(seed % 2), 120, 5, seed);
    packing_set_periodic(&packing, "");
    for (int i = 0; i < 120; i++) {
      packing.position[3 * i] -= 1.7 * (double)seed;
      packing.radius[i] *= i % 3 ? 1.3 : 0.5;
    }
    packing_add(&packing, 1e6, 1e6, 0, 0.5);
    check_search(packing, 0);
  }
}

static void pairs_scattered_through_a_vast_box(void **state) {
  (void)state;
  Packing packing = packing_box(1e7, 1e7, 1e7);
  uint64_t seed = 4;
  for (int i = 0; i < 300; i++) {
    const double x = i < 20 ? 0 : 1e7 * random_uniform(&seed);
    const double y = 1e7 * random_uniform(&seed);
    const double z = 1e7 * random_uniform(&seed);
    packing_add(&packing, x, y, z, 0.5);
    packing_add(&packing, x - random_uniform(&seed), y + random_uniform(&seed), z + 0.1, 0.5);
  }
  check_search(packing, 0);
}

static void points_without_size_touch_only_where_they_coincide(void **state) {
  (void)state;
  Packing packing = packing_box(10, 10, 10);
  for (int i = 0; i < 200; i++) {
    packing_add(&packing, i % 80 * 0.1, 1, 1, 0);
  }
  check_search(packing, 0);
}

static void near_misses_get_a_gap_that_closes_them(void **state) {
  (void)state;
  Packing packing = packing_crystal(FCC, 3, 3, 3);
  const Outcome touching = try_evaluate(&packing.frame, "");
  assert_false(warned(&touching, CONDNET_WARNING_NEAR_MISSES));
  for (int64_t i = 0; i < packing.frame.count; i++) {
    packing.radius[i] *= 1 - 5e-5;
  }
  CondnetEvaluator *evaluator = make_evaluator("");
  const CondnetResult *result = NULL;
  assert_int_equal(condnet_evaluator_run(evaluator, &packing.frame, &result, NULL), CONDNET_OK);
  assert_int_equal(result->warning_count, 1);
  assert_contains(result->warning_text[0], "0 pairs touch, and 648 more nearly do");
  assert_contains(result->warning_text[0], "gap 0.0001");
  assert_int_equal(evaluate(&packing.frame, "gap 0.0001").contacts, 648);
  condnet_evaluator_destroy(evaluator);
  packing_free(&packing);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(sizes_of_a_thousand_to_one),
      cmocka_unit_test(particles_far_from_the_rest),
      cmocka_unit_test(rows_that_cross_the_end_of_the_table),
      cmocka_unit_test(pairs_scattered_through_a_vast_box),
      cmocka_unit_test(points_without_size_touch_only_where_they_coincide),
      cmocka_unit_test(near_misses_get_a_gap_that_closes_them),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
