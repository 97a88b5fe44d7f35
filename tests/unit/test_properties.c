/* What must hold for every packing, tried on seeded random ones in 2D and 3D. */
#include <math.h>
#include <stdio.h>

#include "base/tensor.h"
#include "check.h"
#include "evaluate.h"
#include "packing.h"

enum { TRIALS = 12 };

static const int ROW[6] = {0, 1, 2, 0, 0, 1};
static const int COLUMN[6] = {0, 1, 2, 1, 2, 2};

#define TIGHT "tol 1e-10 law hertz 2 material 2 10 "

/* A periodic packing above its threshold, with two types and unequal sizes. */
static Packing sample(int trial) {
  const int dim = 2 + trial % 2;
  uint64_t seed = (uint64_t)trial;
  Packing packing = packing_random(dim, 300, dim == 2 ? 6.5 : 4.5, 77 * seed);
  for (int i = 0; i < packing.frame.count; i++) {
    packing.radius[i] = 0.35 + 0.3 * random_uniform(&seed);
    packing.type[i] = 1 + i % 2;
  }
  return packing;
}

/* In turn periodic, partly open and open. */
static Packing sample_with_any_sides(int trial) {
  static const char *const PERIODIC[] = {"xyz", "x", ""};
  Packing packing = sample(trial);
  packing_set_periodic(&packing, PERIODIC[trial % 3]);
  packing.frame.periodic[2] &= packing.frame.dim == 3;
  return packing;
}

static const char *any_rule(int trial) {
  return trial < TRIALS / 2 ? TIGHT "boundary cut" : TIGHT "boundary linear";
}

/* larger - smaller has no negative principal value. */
static void assert_ordered(const double smaller[6], const double larger[6], int dim) {
  double difference[6];
  for (int k = 0; k < 6; k++) {
    difference[k] = larger[k] - smaller[k];
  }
  double values[3];
  double axes[3][3];
  cn_tensor_principal(difference, dim, values, axes);
  assert_true(values[dim - 1] >= -1e-9 * (larger[0] + larger[1]));
}

static void assert_same(const CondnetResult *result, const CondnetResult *expected) {
  assert_true(expected->scalar > 0);
  assert_tensor(result->K, expected->K, 1e-8);
  assert_tensor(result->A, expected->A, 1e-10);
  assert_tensor(result->Klat, expected->Klat, 1e-10);
  assert_tensor(result->Kaff, expected->Kaff, 1e-10);
  assert_near(result->backbone_share, expected->backbone_share, 1e-12);
}

static void k_lies_between_zero_and_the_uniform_field_bound(void **state) {
  (void)state;
  for (int trial = 0; trial < TRIALS; trial++) {
    Packing packing = sample_with_any_sides(trial);
    const CondnetResult result = evaluate(&packing.frame, any_rule(trial));
    assert_ordered((const double[6]){0}, result.K, result.dim);
    assert_ordered(result.K, result.Kaff, result.dim);
    assert_true(result.K[0] < result.Kaff[0]);
    packing_free(&packing);
  }
}

/* The mean current along l in a field along k is K_kl, and so equals that along k for l. */
static void currents_give_a_symmetric_k(void **state) {
  (void)state;
  static const char *const FIELDS[] = {TIGHT "field 1 0 0", TIGHT "field 0 1 0",
                                       TIGHT "field 0 0 1"};
  for (int trial = 0; trial < 4; trial++) {
    Packing packing = sample(trial);
    double flux[3][3] = {{0}};
    for (int k = 0; k < packing.frame.dim; k++) {
      CondnetEvaluator *evaluator = make_evaluator(FIELDS[k]);
      const CondnetResult *result = NULL;
      const CondnetContacts *contacts = NULL;
      assert_int_equal(condnet_evaluator_run(evaluator, &packing.frame, &result, NULL), CONDNET_OK);
      assert_int_equal(
          condnet_evaluator_detail(evaluator, CONDNET_DETAIL_ACCURATE | CONDNET_DETAIL_CONTACTS,
                                   NULL, &contacts, NULL),
          CONDNET_OK);
      for (int64_t i = 0; i < 3 * contacts->count; i++) {
        flux[k][i % 3] += contacts->current[i / 3] * contacts->branch[i] / result->volume;
      }
      condnet_evaluator_destroy(evaluator);
    }
    const CondnetResult result = evaluate(&packing.frame, TIGHT);
    for (int c = 0; c < 6; c++) {
      assert_near(flux[ROW[c]][COLUMN[c]], result.K[c], 1e-7 * result.scalar);
      assert_near(flux[COLUMN[c]][ROW[c]], result.K[c], 1e-7 * result.scalar);
    }
    packing_free(&packing);
  }
}

static void renumbering_changes_nothing(void **state) {
  (void)state;
  for (int trial = 0; trial < TRIALS; trial++) {
    Packing packing = sample_with_any_sides(trial);
    Packing shuffled = sample_with_any_sides(trial);
    const int64_t count = packing.frame.count;
    shuffled.frame.count = 0;
    for (int64_t i = 0; i < count; i++) {
      const int64_t from = i * 131 % count;
      const double *at = packing.position + 3 * from;
      packing_add(&shuffled, at[0], at[1], at[2], packing.radius[from]);
      shuffled.type[i] = packing.type[from];
      shuffled.id[i] = (INT64_C(1) << 60) - 7 * i;
    }
    const CondnetResult expected = evaluate(&packing.frame, any_rule(trial));
    const CondnetResult result = evaluate(&shuffled.frame, any_rule(trial));
    assert_same(&result, &expected);
    assert_memory_equal(result.window_lo, expected.window_lo, sizeof result.window_lo);
    assert_memory_equal(result.window_hi, expected.window_hi, sizeof result.window_hi);
    packing_free(&packing);
    packing_free(&shuffled);
  }
}

/* The box moves along, unless all its axes are periodic. */
static void translation_changes_nothing(void **state) {
  (void)state;
  static const double SHIFT[3] = {-123.456, 7.89, 1000.1};
  for (int trial = 0; trial < TRIALS; trial++) {
    Packing packing = sample_with_any_sides(trial);
    const CondnetResult expected = evaluate(&packing.frame, any_rule(trial));
    for (int64_t i = 0; i < 3 * packing.frame.count; i++) {
      packing.position[i] += SHIFT[i % 3];
    }
    for (int k = 0; k < 3 && !packing.frame.periodic[1]; k++) {
      packing.frame.origin[k] += SHIFT[k];
    }
    const CondnetResult result = evaluate(&packing.frame, any_rule(trial));
    assert_same(&result, &expected);
    packing_free(&packing);
  }
}

static void repeating_the_cell_changes_nothing(void **state) {
  (void)state;
  for (int trial = 0; trial < TRIALS / 2; trial++) {
    Packing packing = sample(trial);
    packing.frame.cell[1][0] = 0.2 * trial * packing.frame.cell[0][0];
    Packing repeated = packing_repeat(&packing, (const int[3]){2, 3, packing.frame.dim - 1});
    const CondnetResult expected = evaluate(&packing.frame, TIGHT);
    const CondnetResult result = evaluate(&repeated.frame, TIGHT);
    assert_tensor(result.K, expected.K, 1e-8);
    assert_tensor(result.A, expected.A, 1e-10);
    packing_free(&packing);
    packing_free(&repeated);
  }
}

/* By 0.7 about z, and in 3D then by 1.1 about x. */
static void turn(double vector[3], int dim) {
  for (int k = 0; k + 1 < dim; k++) {
    const double angle = k == 0 ? 0.7 : 1.1;
    const double first = vector[k];
    vector[k] = cos(angle) * first - sin(angle) * vector[k + 1];
    vector[k + 1] = sin(angle) * first + cos(angle) * vector[k + 1];
  }
}

static void k_rotates_with_the_packing(void **state) {
  (void)state;
  for (int trial = 0; trial < TRIALS / 2; trial++) {
    Packing packing = sample(trial);
    const int dim = packing.frame.dim;
    CondnetResult before = evaluate(&packing.frame, TIGHT);
    for (int64_t i = 0; i < packing.frame.count; i++) {
      turn(packing.position + 3 * i, dim);
    }
    double expected[6] = {0};
    for (int k = 0; k < dim; k++) {
      turn(packing.frame.cell[k], dim);
      turn(before.K_axes[k], dim);
      for (int c = 0; c < 6; c++) {
        expected[c] += before.K_values[k] * before.K_axes[k][ROW[c]] * before.K_axes[k][COLUMN[c]];
      }
    }
    const CondnetResult after = evaluate(&packing.frame, TIGHT);
    assert_tensor(after.K, expected, 1e-8);
    assert_near(after.angle, before.angle, 1e-4);
    packing_free(&packing);
  }
}

/* Where g grows as length^p, K grows as length^(p + 2 - dim). */
static void k_scales_from_nanometres_to_kilometres(void **state) {
  (void)state;
  static const char *const LAWS[] = {"law constant 3", "law overlap 3 bulk 0.7", "law area 3"};
  static const double UNITS[] = {1e-9, 1e-4, 1e3};
  for (int trial = 0; trial < 3 * TRIALS; trial++) {
    const int power = trial / TRIALS;
    const double unit = UNITS[trial / 4 % 3];
    char keywords[100];
    snprintf(keywords, sizeof keywords, "tol 1e-10 %s", LAWS[power]);
    Packing packing = sample_with_any_sides(trial);
    CondnetResult expected = evaluate(&packing.frame, keywords);
    for (int64_t i = 0; i < 3 * packing.frame.count; i++) {
      packing.position[i] *= unit;
      packing.radius[i / 3] *= i % 3 == 0 ? unit : 1;
    }
    for (int k = 0; k < 6; k++) {
      const double factor = pow(unit, power + 2 - expected.dim);
      expected.K[k] *= factor;
      expected.Klat[k] *= factor;
      expected.Kaff[k] *= factor;
      packing.frame.cell[k / 2][k / 2] *= k % 2 ? unit : 1;
    }
    const CondnetResult result = evaluate(&packing.frame, keywords);
    assert_same(&result, &expected);
    packing_free(&packing);
  }
}

/* A swelling particle gains contacts and loses none. */
static void adding_a_contact_never_lowers_k(void **state) {
  (void)state;
  static const char *const RULES[] = {"tol 1e-10", "tol 1e-10 window x 1 5 boundary cut"};
  for (int trial = 0; trial < 4; trial++) {
    Packing packing = sample(trial);
    const CondnetResult first = evaluate(&packing.frame, RULES[trial / 2]);
    CondnetResult before = first;
    for (int i = 0; i < 40; i++) {
      packing.radius[i] += 0.1;
      const CondnetResult after = evaluate(&packing.frame, RULES[trial / 2]);
      assert_ordered(before.K, after.K, after.dim);
      before = after;
    }
    assert_true(before.contacts > first.contacts && before.scalar > first.scalar);
    packing_free(&packing);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(k_lies_between_zero_and_the_uniform_field_bound),
      cmocka_unit_test(currents_give_a_symmetric_k),
      cmocka_unit_test(renumbering_changes_nothing),
      cmocka_unit_test(translation_changes_nothing),
      cmocka_unit_test(repeating_the_cell_changes_nothing),
      cmocka_unit_test(k_rotates_with_the_packing),
      cmocka_unit_test(k_scales_from_nanometres_to_kilometres),
      cmocka_unit_test(adding_a_contact_never_lowers_k),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
