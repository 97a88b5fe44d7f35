/* `boundary bulk`: an open sample has the K of the same particles in a periodic box. */
#include <math.h>

#include "check.h"
#include "evaluate.h"
#include "packing.h"

static double open_over_periodic(double z, const char *keywords) {
  enum { SEEDS = 5 };
  double mean = 0;
  for (uint64_t seed = 1; seed <= SEEDS; seed++) {
    Packing packing = packing_random(3, 40000, z, seed);
    const double periodic = evaluate(&packing.frame, "tol 1e-3").scalar;
    packing_set_periodic(&packing, "");
    mean += evaluate(&packing.frame, keywords).scalar / periodic / SEEDS;
    packing_free(&packing);
  }
  return mean;
}

static void the_faces_leave_no_bias_down_to_the_threshold(void **state) {
  (void)state;
  assert_near(open_over_periodic(4.5, "tol 1e-3"), 1, 0.05);
  assert_near(open_over_periodic(3.5, "tol 1e-3"), 1, 0.1);
  assert_near(open_over_periodic(3.0, "tol 1e-3"), 1, 0.3);
  assert_true(open_over_periodic(3.0, "tol 1e-3 boundary cut") > 3);
}

static void what_nothing_spans_does_not_conduct(void **state) {
  (void)state;
  Packing packing = packing_random(3, 20000, 2.2, 1);
  packing_set_periodic(&packing, "");
  assert_true(evaluate(&packing.frame, "boundary cut").scalar > 1e-3);
  const CondnetResult insulator = evaluate(&packing.frame, "");
  for (int k = 0; k < 6; k++) {
    assert_true(insulator.K[k] == 0);
  }
  packing_free(&packing);

  Packing cracked = packing_random(3, 8000, 6, 2);
  for (int64_t i = 0; i < cracked.frame.count; i++) {
    cracked.type[i] = 1 + (fabs(cracked.position[3 * i + 2] - cracked.frame.cell[2][2] / 2) < 0.6);
  }
  packing_set_periodic(&cracked, "x");
  const CondnetResult result = evaluate(&cracked.frame, "material 2 0");
  assert_true(result.K[0] > 0.3 && result.K[1] > 0.3);
  assert_true(result.K[2] == 0 && result.K[4] == 0 && result.K[5] == 0);
  packing_free(&cracked);
}

static void a_block_of_a_crystal_is_exact(void **state) {
  (void)state;
  static const Crystal crystals[] = {SQUARE, TRIANGULAR, SIMPLE_CUBIC, BCC, FCC};
  for (size_t k = 0; k < sizeof crystals / sizeof *crystals; k++) {
    Packing packing = packing_crystal(crystals[k], 10, 10, 10);
    const CondnetResult periodic = evaluate(&packing.frame, "");
    packing_set_periodic(&packing, "");
    assert_tensor(evaluate(&packing.frame, "").K, periodic.K, 1e-9);
    packing_free(&packing);
  }
}

/* With one solve and with two, at a high contrast, and with a tilted periodic side. */
static void the_stated_error_holds(void **state) {
  (void)state;
  for (int trial = 0; trial < 8; trial++) {
    const int dim = 2 + trial % 2;
    Packing packing = packing_random(dim, 4000, (trial / 2 % 2 ? 3.6 : 8) + 2 * (dim == 2), trial);
    for (int64_t i = 0; i < packing.frame.count; i++) {
      packing.type[i] = 1 + (trial >= 4 && i % 2);
    }
    packing.frame.cell[1][0] = trial >= 4 ? 0.2 * packing.frame.cell[0][0] : 0;
    packing_set_periodic(&packing, trial >= 4 ? "y" : "");
    const CondnetResult exact = evaluate(&packing.frame, "material 2* 1e-6 solver klu tol 1e-8");
    const CondnetResult result = evaluate(&packing.frame, "material 2* 1e-6 solver cg tol 1e-4");
    assert_true(result.error <= 1e-4 && exact.error <= 1e-8 && exact.scalar > 0);
    assert_tensor(result.K, exact.K, result.error + exact.error);
    packing_free(&packing);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_faces_leave_no_bias_down_to_the_threshold),
      cmocka_unit_test(what_nothing_spans_does_not_conduct),
      cmocka_unit_test(a_block_of_a_crystal_is_exact),
      cmocka_unit_test(the_stated_error_holds),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
