/* Ellipsoids and fibres through the whole pipeline, against values worked by hand. */
#include <stdio.h>

#include "check.h"
#include "evaluate.h"
#include "shaped.h"

/* One particle at the middle of a periodic cell; 2D if lz is 0. */
static Shaped one_in_a_cell(double lx, double ly, double lz) {
  Packing packing = packing_box(lx, ly, lz);
  packing_add(&packing, lx / 2, ly / 2, lz / 2, 0.5);
  return shaped_from(packing);
}

static void the_gap_is_between_the_surfaces(void **state) {
  (void)state;
  Shaped shaped = one_in_a_cell(2, 1, 1);
  shaped_set_ellipsoid(&shaped, 0, 1.05, 0.525, 0.45);
  const CondnetFrame *frame = &shaped.packing.frame;
  const CondnetResult narrow = evaluate(frame, "gap 0.09");
  assert_tensor(narrow.K, ((double[6]){2, 0.5}), 1e-12);
  assert_near(narrow.z, 4, 0);
  assert_near(narrow.solid_fraction, 4 * M_PI / 3 * 1.05 * 0.525 * 0.45 / 2, 1e-14);
  assert_tensor(evaluate(frame, "gap 0.11").K, ((double[6]){2, 0.5, 0.5}), 1e-12);
  assert_near(evaluate(frame, "gap 0.11 law tunnel 1 0.2").K[2], 0.5 * exp(-1), 1e-12);
  /* At the pole of a, the radii of curvature are b^2 / a and c^2 / a. */
  const double reduced = 0.525 * 0.45 / 1.05 / 2;
  const double g = 2 * 3 * sqrt(0.1 * reduced);
  assert_near(evaluate(frame, "law hertz 3").K[0], 2 * g, 1e-12);
  assert_near(evaluate(frame, "law hertz 3 bulk 1").K[0],
              2 / (1 / g + 2 * 1.05 / (M_PI * 3 * 4 * reduced * reduced)), 1e-12);
  assert_near(evaluate(frame, "law overlap 3").K[0], 2 * 6 * sqrt(0.05 * (4 * reduced - 0.05)),
              1e-12);
  assert_near(evaluate(frame, "shape 1 sphere").z, 4, 0);
  shaped_free(&shaped);
}

static void the_fabric_has_the_true_normals(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++) {
    Shaped shaped = one_in_a_cell(sqrt(1.6), 2, dim - 2);
    shaped_set_ellipsoid(&shaped, 0, 1, 0.5, 0.5);
    shaped_turn(&shaped, 0, 2, 45);
    const CondnetResult result = evaluate(&shaped.packing.frame, "");
    assert_tensor(result.A, ((double[6]){25.0 / 17, 9.0 / 17, 2 * (dim - 2), -15.0 / 17}), 1e-12);
    assert_tensor(result.K, ((double[6]){sqrt(1.6) / 2, 0, (dim - 2) / (2 * sqrt(1.6))}), 1e-12);
    shaped_free(&shaped);
  }
}

static void round_shapes_are_spheres_under_every_law(void **state) {
  (void)state;
  static const char *const laws[] = {"law overlap 2 bulk 0.7", "law gas 30 1 gap 0.1",
                                     "law jkr 1 10 0.1 boundary walls x 0.2 3",
                                     "law hertz 1 boundary linear window y 0.5 3"};
  for (int k = 0; k < 8; k++) {
    Shaped shaped = shaped_random(2 + k % 2, 60, k % 2 ? 3.5 : 5, (uint64_t)k);
    for (int i = 0; i < 60; i++) {
      shaped.packing.radius[i] = 0.4 + 0.004 * i;
    }
    const CondnetResult spheres = evaluate(&shaped.packing.frame, laws[k / 2]);
    for (int i = 0; i < 60; i += 1 + i % 2) {
      const double radius = shaped.packing.radius[i];
      shaped_set_ellipsoid(&shaped, i, radius, radius, radius);
    }
    const CondnetResult round = evaluate(&shaped.packing.frame, laws[k / 2]);
    assert_true(spheres.scalar > 0);
    assert_near(round.scalar / spheres.scalar, 1, 2e-6);
    assert_tensor(round.Kaff, spheres.Kaff, 1e-11);
    assert_tensor(round.Klat, spheres.Klat, 1e-10);
    assert_near(round.solid_fraction, spheres.solid_fraction, 1e-13);
    shaped_free(&shaped);
  }
}

static void a_fibre_may_be_given_in_many_ways(void **state) {
  (void)state;
  Shaped shaped = one_in_a_cell(2, 4.9, 2);
  const double along_y = 4.9 / 4 * 2 * sqrt(0.1 * 0.25);
  CondnetFrame frame = shaped.packing.frame;
  frame.radius = frame.length = frame.quaternion = frame.semi_axes = NULL;
  const CondnetResult keyed = evaluate(&frame, "law hertz 1 radius 0.5 length * 4 axis 0 -2 0");
  assert_near(keyed.K[1], along_y, 1e-12);
  assert_near(keyed.solid_fraction, M_PI * (1 + 1.0 / 6) / 19.6, 1e-14);
  frame.axis = (double[3]){0, 3, 0};
  assert_near(evaluate(&frame, "law hertz 1 radius 0.5 length 1 4").K[1], along_y, 1e-12);
  shaped_set_fibre(&shaped, 0, 4, 0.5);
  shaped_turn(&shaped, 0, 2, 90);
  assert_near(evaluate(&shaped.packing.frame, "law hertz 1").K[1], along_y, 1e-12);
  shaped_set_ellipsoid(&shaped, 0, 0.5, 0.5, 2.5);
  shaped_turn(&shaped, 0, 0, 90);
  assert_near(evaluate(&shaped.packing.frame, "law hertz 1 shape * fibre").K[1], along_y, 1e-12);
  assert_near(evaluate(&shaped.packing.frame, "shape * fibre type_radius 1 0.4").z, 0, 0);
  shaped_free(&shaped);
}

static void a_fibre_resists_between_its_contacts(void **state) {
  (void)state;
  Shaped shaped = one_in_a_cell(4.9, 2, 2);
  shaped_set_fibre(&shaped, 0, 4, 0.5);
  const CondnetFrame *frame = &shaped.packing.frame;
  assert_near(evaluate(frame, "law constant 2 axial resistance 3").K[0], 4.9 / 4 / 14, 1e-12);
  assert_near(evaluate(frame, "axial conductivity 8 material 1 5").K[0],
              4.9 / 4 * 5 / (1 + 2 / M_PI), 1e-12);
  assert_near(evaluate(frame, "axial resistance 3 axial none").K[0], 4.9 / 4, 1e-12);
  /* Between plates the fibre itself is cut. */
  const CondnetResult cut = evaluate(frame, "axial resistance 3 boundary plates x window x 1 2");
  assert_near(cut.plate_conductance, 1.0 / 3, 1e-12);
  assert_int_equal(cut.sampled, 0);
  const double at_wall = 2 * sqrt(0.05 * 0.5);
  assert_near(evaluate(frame, "law hertz 1 boundary walls x 0 4.9").plate_conductance, at_wall / 2,
              1e-12);
  assert_near(evaluate(frame, "axial resistance 3 boundary walls x 0 4").plate_conductance,
              1 / (2 + 3 * 3.55), 1e-12);
  /* On its side, R* is the radius and half the length. */
  assert_near(evaluate(frame, "law hertz 1 boundary walls y 0.6 1.4").plate_conductance,
              sqrt(0.1 * 2.5), 1e-12);
  shaped_free(&shaped);
}

/* A step of three sticks. A unit current runs 4 along the first, 3 up and 6 along the last. */
static void power_is_spent_along_the_sticks(void **state) {
  (void)state;
  Packing packing = packing_box(10, 10, 0);
  packing_add(&packing, 2, 1, 0, 0);
  packing_add(&packing, 4, 6, 0, 0);
  packing_add(&packing, 7, 4, 0, 0);
  Shaped shaped = shaped_from(packing);
  shaped_set_fibre(&shaped, 0, 6, 0);
  shaped_set_fibre(&shaped, 1, 11, 0);
  shaped_set_fibre(&shaped, 2, 8, 0);
  shaped_turn(&shaped, 1, 2, 90);
  packing_set_periodic(&shaped.packing, "");
  CondnetEvaluator *evaluator =
      make_evaluator("axial resistance 2 boundary plates x window box voltage 28");
  const CondnetResult *result = NULL;
  const CondnetParticles *particles = NULL;
  const CondnetContacts *contacts = NULL;
  assert_int_equal(condnet_evaluator_run(evaluator, &shaped.packing.frame, &result, NULL), 0);
  assert_int_equal(condnet_evaluator_detail(evaluator, 7, &particles, &contacts, NULL), 0);
  assert_near(result->plate_conductance, 1.0 / 28, 1e-14);
  assert_int_equal(result->contacts, 2);
  assert_int_equal(result->backbone, 3);
  assert_near(result->z, 4.0 / 3, 1e-15);
  static const double power[3] = {8.5, 7, 12.5};
  static const double potential[3] = {24, 13, 6};
  for (int i = 0; i < 3; i++) {
    assert_near(particles->power[i], power[i], 1e-12);
    assert_near(particles->potential[i], potential[i], 1e-12);
    assert_int_equal(particles->coordination[i], 1 + i % 2);
    assert_true(particles->backbone[i] && particles->cluster[i] == 1);
  }
  double axial_power = 0;
  for (int64_t k = 0; k < contacts->count; k++) {
    axial_power += contacts->kind[k] == CONDNET_KIND_AXIAL ? contacts->power[k] : 0;
    if (contacts->kind[k] == CONDNET_KIND_CONTACT) {
      assert_near(contacts->start[3 * k], 4, 1e-14);
      assert_near(hypot(contacts->branch[3 * k], contacts->branch[3 * k + 1]), 0, 1e-14);
    }
  }
  assert_near(axial_power, 26, 1e-12);
  condnet_evaluator_destroy(evaluator);
  shaped_free(&shaped);
}

static void fibres_that_hardly_resist_are_at_one_potential(void **state) {
  (void)state;
  static const char *const rules[] = {"", "boundary walls y 0.2 3",
                                      "boundary electrodes x x::1 x:2:"};
  for (int k = 0; k < 6; k++) {
    Shaped shaped = shaped_mixture(2 + k % 2, 90, (uint64_t)k);
    char keywords[100];
    snprintf(keywords, sizeof keywords, "%s axial resistance 1e-9", rules[k / 2]);
    const CondnetResult whole = evaluate(&shaped.packing.frame, rules[k / 2]);
    const CondnetResult divided = evaluate(&shaped.packing.frame, keywords);
    assert_near(divided.scalar / whole.scalar, 1, 3e-6);
    assert_tensor(divided.A, whole.A, 1e-13);
    assert_tensor(divided.Klat, whole.Klat, 1e-12);
    assert_near(divided.solid_fraction, whole.solid_fraction, 1e-13);
    assert_int_equal(divided.sampled, whole.sampled);
    assert_int_equal(divided.clusters, whole.clusters);
    shaped_free(&shaped);
  }
}

static void listed_pairs_have_their_normals_and_gaps(void **state) {
  (void)state;
  Packing packing = packing_box(9, 9, 9);
  packing_add(&packing, 4, 4, 4, 0.5);
  packing_add(&packing, 5, 5.5, 4, 0.5);
  Shaped shaped = shaped_from(packing);
  shaped_set_fibre(&shaped, 0, 4, 0.5);
  CondnetFrame frame = shaped.packing.frame;
  frame.has_pairs = 1;
  frame.pair_count = 1;
  frame.pair_ids = (int64_t[2]){2, 1};
  const CondnetResult result = evaluate(&frame, "law tunnel 1 1");
  assert_tensor(result.A, ((double[6]){0, 1}), 1e-14);
  assert_near(result.Kaff[0], exp(-1) / 729, 1e-16);
  shaped_free(&shaped);
}

static void a_warm_series_follows_a_turn(void **state) {
  (void)state;
  Shaped shaped = shaped_mixture(2, 300, 5);
  CondnetEvaluator *evaluator = make_evaluator("law hertz 1 solver cg");
  const CondnetResult *warm = NULL;
  for (int frame = 0; frame < 4; frame++) {
    for (int i = 0; i < 300; i++) {
      shaped_turn(&shaped, i, 2, 37.0 * i + (frame < 3 ? 1e-4 * frame : 50));
    }
    assert_int_equal(condnet_evaluator_run(evaluator, &shaped.packing.frame, &warm, NULL), 0);
    const CondnetResult cold = evaluate(&shaped.packing.frame, "law hertz 1 solver cg");
    assert_int_equal(warm->contacts, cold.contacts);
    assert_tensor(warm->K, cold.K, 2e-6);
    assert_true(frame % 3 == 0 || warm->iterations < cold.iterations);
  }
  condnet_evaluator_destroy(evaluator);
  shaped_free(&shaped);
}

static void expect_refusal(const CondnetFrame *frame, const char *keywords, const char *cause) {
  const Outcome outcome = try_evaluate(frame, keywords);
  assert_int_equal(outcome.status, CONDNET_ERROR_DATA);
  assert_contains(outcome.error.message, "particle 1 ");
  assert_contains(outcome.error.message, cause);
}

static void degenerate_shapes_are_refused(void **state) {
  (void)state;
  Shaped shaped = one_in_a_cell(9, 9, 9);
  CondnetFrame *frame = &shaped.packing.frame;
  expect_refusal(frame, "shape 1 ellipsoid", "no semi-axes");
  expect_refusal(frame, "shape 1 fibre", "without a length");
  shaped_set_ellipsoid(&shaped, 0, 1, 0, 1);
  expect_refusal(frame, "", "degenerate ellipsoid");
  shaped_set_ellipsoid(&shaped, 0, 1, NAN, 1);
  expect_refusal(frame, "", "not finite");
  shaped_set_ellipsoid(&shaped, 0, 1, 2, 2);
  expect_refusal(frame, "shape 1 fibre", "must be equal");
  expect_refusal(frame, "type_radius 1 2", "cannot change");
  shaped.quaternion[0] = 0;
  expect_refusal(frame, "", "quaternion that is 0");
  shaped_turn(&shaped, 0, 1, 10);
  frame->dim = 2;
  expect_refusal(frame, "", "tilted out of the plane");
  shaped_set_ellipsoid(&shaped, 0, 0, 0, 0);
  expect_refusal(frame, "length 1 2", "leaves the plane");
  frame->dim = 3;
  shaped_set_fibre(&shaped, 0, -1, 0.5);
  expect_refusal(frame, "", "length is not between");
  shaped_set_fibre(&shaped, 0, 1, -1);
  expect_refusal(frame, "", "radius that is negative");
  shaped_set_fibre(&shaped, 0, 1, 0);
  expect_refusal(frame, "axial conductivity 1", "radius 0");
  frame->quaternion = NULL;
  expect_refusal(frame, "", "without an axis");
  frame->axis = (double[3]){0, 0, 0};
  expect_refusal(frame, "", "axis is 0");
  frame->radius = NULL;
  expect_refusal(frame, "", "no radius");
  shaped_free(&shaped);

  CondnetOptions *options = make_options("axial resistance 1 boundary linear");
  CondnetEvaluator *evaluator = NULL;
  CondnetError error;
  assert_int_equal(condnet_evaluator_create(&evaluator, options, &error), CONDNET_ERROR_USAGE);
  assert_contains(error.message, "use boundary bulk");
  condnet_options_destroy(options);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_gap_is_between_the_surfaces),
      cmocka_unit_test(the_fabric_has_the_true_normals),
      cmocka_unit_test(round_shapes_are_spheres_under_every_law),
      cmocka_unit_test(a_fibre_may_be_given_in_many_ways),
      cmocka_unit_test(a_fibre_resists_between_its_contacts),
      cmocka_unit_test(power_is_spent_along_the_sticks),
      cmocka_unit_test(fibres_that_hardly_resist_are_at_one_potential),
      cmocka_unit_test(listed_pairs_have_their_normals_and_gaps),
      cmocka_unit_test(a_warm_series_follows_a_turn),
      cmocka_unit_test(degenerate_shapes_are_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
