/* A bad frame gets an error that names the place and the cause; an odd one a documented result. */
#include <math.h>

#include "check.h"
#include "evaluate.h"
#include "packing.h"

static int make_crystal(void **state) {
  static Packing packing;
  packing = packing_crystal(SIMPLE_CUBIC, 3, 3, 3);
  *state = &packing;
  return 0;
}

static int free_crystal(void **state) {
  packing_free(*state);
  return 0;
}

/* The frame is refused between two good ones, which it must not disturb. */
static void expect_refusal(const CondnetFrame *frame, CondnetStatus status, const char *place,
                           const char *cause) {
  Packing good = packing_crystal(SIMPLE_CUBIC, 3, 3, 3);
  CondnetEvaluator *evaluator = make_evaluator("");
  for (int round = 0; round < 2; round++) {
    const CondnetResult *result = NULL;
    CondnetError error;
    assert_int_equal(condnet_evaluator_run(evaluator, frame, &result, &error), status);
    assert_contains(error.message, place);
    assert_contains(error.message, cause);
    assert_true(isnan(result->scalar) && isnan(result->K[0]) && isnan(result->z));
    assert_int_equal(condnet_evaluator_detail(evaluator, 0, NULL, NULL, NULL), CONDNET_ERROR_USAGE);
    assert_int_equal(condnet_evaluator_run(evaluator, &good.frame, &result, NULL), CONDNET_OK);
    assert_near(result->scalar, 1, 1e-9);
  }
  condnet_evaluator_destroy(evaluator);
  packing_free(&good);
}

static void bad_particles(void **state) {
  Packing *packing = *state;
  static const double BAD[] = {NAN, INFINITY, -INFINITY, -1e300};
  for (size_t i = 0; i < sizeof BAD / sizeof *BAD; i++) {
    packing->position[3 * 4 + 1] = BAD[i];
    expect_refusal(&packing->frame, CONDNET_ERROR_DATA, "particle 5", "y = ");
    packing->position[3 * 4 + 1] = 1;
    packing->radius[6] = BAD[i];
    expect_refusal(&packing->frame, CONDNET_ERROR_DATA, "particle 7", "radius");
    packing->radius[6] = 0.5;
    CondnetFrame scaled = packing->frame;
    const double scales[27] = {[2] = BAD[i]};
    scaled.scale = scales;
    expect_refusal(&scaled, CONDNET_ERROR_DATA, "particle 3", "scale");
  }
  packing->radius[6] = -1e-30;
  expect_refusal(&packing->frame, CONDNET_ERROR_DATA, "particle 7", "negative");
  packing->radius[6] = 0.5;
  packing->id[20] = 12;
  expect_refusal(&packing->frame, CONDNET_ERROR_DATA, "12", "id");
}

static void bad_boxes(void **state) {
  const Packing *packing = *state;
  CondnetFrame frame = packing->frame;
  frame.cell[2][2] = 0;
  expect_refusal(&frame, CONDNET_ERROR_DATA, "box", "no volume");
  frame.cell[2][0] = 3;
  expect_refusal(&frame, CONDNET_ERROR_DATA, "box", "no volume");
  frame = packing->frame;
  frame.origin[1] = NAN;
  expect_refusal(&frame, CONDNET_ERROR_DATA, "along y", "not finite");
  frame = packing->frame;
  frame.has_box = 0;
  expect_refusal(&frame, CONDNET_ERROR_DATA, "periodic", "no box");
}

static void incomplete_frames(void **state) {
  const Packing *packing = *state;
  CondnetFrame frame = packing->frame;
  frame.radius = NULL;
  expect_refusal(&frame, CONDNET_ERROR_DATA, "no radius", "radius R");
  assert_near(evaluate(&frame, "radius 0.5").scalar, 1, 1e-9);
  frame.position = NULL;
  expect_refusal(&frame, CONDNET_ERROR_USAGE, "frame", "no positions");
  frame.count = -1;
  expect_refusal(&frame, CONDNET_ERROR_USAGE, "frame", "negative");
  frame.dim = 4;
  expect_refusal(&frame, CONDNET_ERROR_USAGE, "dim is 4", "2 or 3");
  frame.size = 0;
  expect_refusal(&frame, CONDNET_ERROR_USAGE, "frame", "CONDNET_FRAME_INIT");
}

static void bad_pairs(void **state) {
  CondnetFrame frame = ((const Packing *)*state)->frame;
  frame.has_pairs = 1;
  frame.pair_count = 2;
  frame.pair_ids = (const int64_t[]){1, 2, 3, 99};
  expect_refusal(&frame, CONDNET_ERROR_DATA, "3 99", "no particle");
  frame.pair_ids = (const int64_t[]){1, 2, 3, 3};
  expect_refusal(&frame, CONDNET_ERROR_DATA, "3 3", "itself");
  frame.pair_ids = (const int64_t[]){1, 2, 2, 1};
  expect_refusal(&frame, CONDNET_ERROR_DATA, "contact", "twice");
  frame.pair_ids = (const int64_t[]){1, 2, 2, 3};
  frame.pair_conductance = (const double[]){1, -1};
  expect_refusal(&frame, CONDNET_ERROR_DATA, "2 3", "negative");
  frame.pair_conductance = (const double[]){1, 1e200};
  expect_refusal(&frame, CONDNET_ERROR_LIMIT, "conductance", "limit");
}

static void radii_in_the_wrong_unit(void **state) {
  (void)state;
  Packing packing = packing_random(3, 20000, 4, 1);
  for (int64_t i = 0; i < packing.frame.count; i++) {
    packing.radius[i] *= 1000;
  }
  expect_refusal(&packing.frame, CONDNET_ERROR_LIMIT, "periodic images", "unit");
  packing_set_periodic(&packing, "");
  expect_refusal(&packing.frame, CONDNET_ERROR_LIMIT, "contacts", "unit");
  packing_free(&packing);
}

static void nothing_to_conduct_gives_zero(void **state) {
  static const char *const RULES[] = {"", "boundary linear", "window histogram", "window box"};
  static const double ZERO[6] = {0};
  Packing *packing = *state;
  for (int64_t i = 0; i < packing->frame.count; i++) {
    packing->radius[i] = i % 2 ? 0.4 : 0;
  }
  for (int trial = 0; trial < 4 * 3 * 3; trial++) {
    const int64_t counts[] = {0, 1, 27};
    packing->frame.count = counts[trial / 4 % 3];
    packing->frame.has_box = trial / 12 < 2;
    packing_set_periodic(packing, trial / 12 == 0 ? "xyz" : "");
    const CondnetResult result = evaluate(&packing->frame, RULES[trial % 4]);
    assert_tensor(result.K, ZERO, 0);
    assert_tensor(result.A, ZERO, 0);
    assert_tensor(result.Klat, ZERO, 0);
    assert_true(result.z == 0 && result.contacts == 0 && result.backbone_share == 0);
    assert_true(result.volume > 0 && isfinite(result.solid_fraction));
  }
}

static void insulators_count_in_the_fabric_alone(void **state) {
  const Packing *packing = *state;
  const CondnetResult result = evaluate(&packing->frame, "material 1 0");
  assert_true(result.z == 6 && result.scalar == 0 && !result.spans[0] && result.clusters == 27);
}

/* A ring of three with one of them doubled: 1/2 + 1/2 + 1 in series. */
static void twins_are_refused_or_conduct(void **state) {
  (void)state;
  Packing packing = packing_box(3, 4, 0);
  for (int i = 0; i < 4; i++) {
    packing_add(&packing, i % 3, 1, 0, 0.5);
  }
  assert_contains(try_evaluate(&packing.frame, "").error.message, "particle 1 and its twin");
  packing.position[9] = 3 - 1e-15; /* on the other face */
  assert_contains(try_evaluate(&packing.frame, "").error.message, "`trust radii`");
  packing.position[9] = 0;
  const Outcome outcome = try_evaluate(&packing.frame, "trust radii");
  assert_int_equal(outcome.warnings, 0);
  assert_near(outcome.result.K[0], 0.5 * 3 / 4, 1e-6);
  assert_tensor(outcome.result.A, ((const double[6]){2.75, 0.25}), 1e-12);
  packing_free(&packing);
}

#define WITH_CRYSTAL(test) cmocka_unit_test_setup_teardown(test, make_crystal, free_crystal)

int main(void) {
  const struct CMUnitTest tests[] = {
      WITH_CRYSTAL(bad_particles),
      WITH_CRYSTAL(bad_boxes),
      WITH_CRYSTAL(incomplete_frames),
      WITH_CRYSTAL(bad_pairs),
      cmocka_unit_test(radii_in_the_wrong_unit),
      WITH_CRYSTAL(nothing_to_conduct_gives_zero),
      WITH_CRYSTAL(insulators_count_in_the_fabric_alone),
      cmocka_unit_test(twins_are_refused_or_conduct),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
