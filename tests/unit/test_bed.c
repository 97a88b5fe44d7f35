/* Particles that do not fill their box, and cells whose vectors come in another order. */
#include <math.h>
#include <string.h>

#include "check.h"
#include "evaluate.h"
#include "packing.h"

typedef bool Shape(double x, double y, double z);

static bool slab(double x, double y, double z) { return x + y > 0 && z < 8; }
static bool straddling_slab(double x, double y, double z) { return slab(x, y, fmod(z + 3, 14)); }
static bool cylinder(double x, double y, double z) { return z > 0 && hypot(x - 7, y - 7) < 7; }
static bool wrapped_drum(double x, double y, double z) { return cylinder(fmod(x + 4, 14), z, y); }
static bool ball(double x, double y, double z) { return hypot(hypot(x - 7, y - 7), z - 7) < 7; }
static bool drilled(double x, double y, double z) { return z > 0 && hypot(x - 7, y - 7) > 4; }
static bool struts(double x, double y, double z) {
  return (fabs(x - 7) < 2) + (fabs(y - 7) < 2) + (fabs(z - 7) < 2) >= 2;
}

/* The part of a simple cubic crystal, with K = 1, that is in the shape. */
static Packing carve(Shape *holds) {
  Packing packing = packing_box(14, 14, 14);
  for (int i = 0; i < 14 * 14 * 14; i++) {
    const int cell[3] = {i % 14, i / 14 % 14, i / (14 * 14)};
    if (holds(cell[0] + 0.5, cell[1] + 0.5, cell[2] + 0.5)) {
      packing_add(&packing, cell[0] + 0.5, cell[1] + 0.5, cell[2] + 0.5, 0.5);
    }
  }
  return packing;
}

static const CondnetResult *run(CondnetEvaluator *evaluator, const Packing *packing) {
  const CondnetResult *result = NULL;
  assert_int_equal(condnet_evaluator_run(evaluator, &packing->frame, &result, NULL), CONDNET_OK);
  return result;
}

static const double unit[6] = {1, 1, 1};

static void a_bed_has_its_own_conductivity(void **state) {
  (void)state;
  static const struct {
    Shape *shape;
    const char *axes;
  } beds[] = {{slab, "along z;"},
              {straddling_slab, "along z;"},
              {cylinder, "along x and y;"},
              {wrapped_drum, "along x and z;"},
              {ball, "along x, y and z;"}};
  for (size_t k = 0; k < sizeof beds / sizeof *beds; k++) {
    Packing packing = carve(beds[k].shape);
    CondnetEvaluator *evaluator = make_evaluator("");
    for (; packing.frame.step < 2; packing.frame.step++) {
      const CondnetResult *result = run(evaluator, &packing);
      assert_tensor(result->K, unit, 1e-9);
      assert_contains(result->sample, beds[k].axes);
    }
    const CondnetResult whole = evaluate(&packing.frame, "window box");
    assert_true(whole.volume == 14 * 14 * 14 && whole.scalar < 0.7);
    condnet_evaluator_destroy(evaluator);
    packing_free(&packing);
  }
}

static void a_porous_solid_is_no_bed(void **state) {
  (void)state;
  Packing packings[] = {carve(drilled), carve(struts), packing_random(3, 300, 0.1, 1),
                        packing_random(3, 3000, 2.9, 2), packing_random(2, 50, 1, 3)};
  for (size_t k = 0; k < sizeof packings / sizeof *packings; k++) {
    const CondnetResult result = evaluate(&packings[k].frame, "");
    assert_true(result.periodic[0] && result.periodic[1] &&
                result.periodic[2] == (result.dim == 3));
    packing_free(&packings[k]);
  }
}

static void a_crack_in_a_stretched_box_stays_a_crack(void **state) {
  (void)state;
  Packing packing = packing_crystal(SIMPLE_CUBIC, 8, 8, 8);
  CondnetEvaluator *evaluator = make_evaluator("");
  run(evaluator, &packing);
  packing.frame.step++;
  packing.frame.cell[2][2] = 12;
  const CondnetResult *result = run(evaluator, &packing);
  assert_tensor(result->K, ((double[6]){8 / 12.0, 8 / 12.0}), 1e-9);
  assert_int_equal(result->warning_kind[0], CONDNET_WARNING_PART_FILLED);
  assert_tensor(evaluate(&packing.frame, "").K, unit, 1e-9);
  condnet_evaluator_destroy(evaluator);
  packing_free(&packing);
}

/* At the start it is refused; one that is poured later has its own section. */
static void a_cylinder_between_plates_is_not_divided_by_its_box(void **state) {
  (void)state;
  for (int periodic = 0; periodic < 2; periodic++) {
    Packing packing = carve(cylinder);
    packing_set_periodic(&packing, periodic ? "xyz" : "");
    const Outcome refused = try_evaluate(&packing.frame, "boundary plates z");
    assert_int_equal(refused.status, CONDNET_ERROR_USAGE);
    assert_contains(refused.error.message, "`section AREA`");
    assert_near(evaluate(&packing.frame, "boundary plates z section 156").scalar, 1, 1e-9);

    CondnetEvaluator *evaluator = make_evaluator("boundary plates z");
    const int64_t count = packing.frame.count;
    packing.frame.count = 1;
    run(evaluator, &packing);
    packing.frame.count = count;
    packing.frame.step++;
    const CondnetResult *result = run(evaluator, &packing);
    assert_near(result->scalar, 1, 0.06);
    assert_contains(result->sample, "cross-section of its own");
    condnet_evaluator_destroy(evaluator);
    packing_free(&packing);
  }
}

/* Chains along z, in a cell whose first vector is the one along z. */
static void the_axes_are_cartesian_in_a_turned_cell(void **state) {
  (void)state;
  Packing packing = packing_box(1, 1, 1);
  const double cell[3][3] = {{0, 0, 6}, {2, 0, 0}, {0, -2, 0}};
  memcpy(packing.frame.cell, cell, sizeof cell);
  for (int k = 0; k < 6; k++) {
    packing_add(&packing, 1, -1, k + 0.5, 0.5);
  }
  const CondnetResult result = evaluate(&packing.frame, "");
  assert_true(!result.spans[0] && !result.spans[1] && result.spans[2]);
  assert_near(result.window_hi[2] - result.window_lo[2], 6, 1e-12);
  assert_near(evaluate(&packing.frame, "boundary plates z window z 1 5").scalar, 0.25, 1e-9);
  packing_set_periodic(&packing, "x");
  assert_true(evaluate(&packing.frame, "window box").periodic[2]);
  packing_free(&packing);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_bed_has_its_own_conductivity),
      cmocka_unit_test(a_porous_solid_is_no_bed),
      cmocka_unit_test(a_crack_in_a_stretched_box_stays_a_crack),
      cmocka_unit_test(a_cylinder_between_plates_is_not_divided_by_its_box),
      cmocka_unit_test(the_axes_are_cartesian_in_a_turned_cell),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
