/* Bonds, bodies, values by type and loose lists, on systems small enough to solve by hand. */
#include <math.h>

#include "check.h"
#include "evaluate.h"
#include "packing.h"

static void expect_refusal(const CondnetFrame *frame, const char *keywords, const char *cause) {
  const Outcome outcome = try_evaluate(frame, keywords);
  assert_int_not_equal(outcome.status, CONDNET_OK);
  assert_contains(outcome.error.message, cause);
}

/* A cubic crystal of 4 x 3 x 3 whose layers across x are of types 1 and 2 in turn. */
static Packing layers(void) {
  Packing packing = packing_crystal(SIMPLE_CUBIC, 4, 3, 3);
  for (int64_t i = 0; i < packing.frame.count; i++) {
    packing.type[i] = 1 + (int)packing.position[3 * i] % 2;
  }
  return packing;
}

static void a_pair_value_replaces_the_harmonic_mean(void **state) {
  (void)state;
  Packing packing = layers();
  const CondnetFrame *frame = &packing.frame;
  assert_tensor(evaluate(frame, "material 2 4 pair 2 1 0.1").K, ((double[6]){0.1, 2.5, 2.5}), 1e-9);
  assert_tensor(evaluate(frame, "material * 0 pair * * 3 pair 1 1 1").K, ((double[6]){3, 2, 2}),
                1e-9);
  assert_tensor(evaluate(frame, "material 1 9 material * 2 material 2* 6").K,
                ((double[6]){3, 4, 4}), 1e-9);
  expect_refusal(frame, "pair 1 3 2", "pair 3: the particle types are 1 to 2");
  assert_near(evaluate(frame, "pair 1 3* 2").scalar, 1, 1e-9);
  packing.frame.type_count = 2;
  expect_refusal(frame, "pair 1 3* 2", "pair 3: the particle types are 1 to 2");
  packing.frame.type_count = 40;
  for (int64_t i = 0; i < frame->count; i++) {
    packing.type[i] *= 20;
  }
  assert_near(evaluate(frame, "pair 30* *30 0.25").K[0], 0.25, 1e-9);
  packing_free(&packing);
}

static void a_type_radius_overrides_the_particles_own(void **state) {
  (void)state;
  Packing packing = layers();
  const CondnetResult coated = evaluate(&packing.frame, "type_radius 1 0.6 type_radius 2 0.45");
  assert_tensor(coated.K, ((double[6]){1, 0.5, 0.5}), 1e-9);
  assert_near(coated.z, 4, 1e-12);
  packing.frame.radius = NULL;
  assert_near(evaluate(&packing.frame, "type_radius 1 0.6 radius 0.45").z, 4, 1e-12);
  expect_refusal(&packing.frame, "type_radius 1 0.6", "give `type_radius 2 R`");
  expect_refusal(&packing.frame, "radius 1 type_radius 1*7 0.6", "type_radius 7");
  packing_free(&packing);
}

/* Four beads in a ring through the x faces of a box of 8; only the first two touch. */
static Packing necklace(void) {
  static const int64_t IDS[] = {1, 2, 2, 3, 4, 3, 4, 1, 3, 4, 2, 3};
  static const int32_t TYPES[] = {1, 1, 2, 2, 2, -1};
  Packing packing = packing_box(8, 2, 1.5);
  for (int i = 0; i < 4; i++) {
    packing_add(&packing, (double[]){1, 2, 4, 6}[i], 1, 1, 0.5);
  }
  packing.frame.bond_count = 6;
  packing.frame.bond_ids = IDS;
  packing.frame.bond_type = TYPES;
  return packing;
}

static void bonds_are_branches_beside_the_contacts(void **state) {
  (void)state;
  Packing packing = necklace();
  const CondnetResult result = evaluate(&packing.frame, "bond * 2 bond 2 5");
  const double resistance = 1.0 / (1 + 2) + 1.0 / 2 + 1.0 / (5 + 5) + 1.0 / 5;
  assert_near(result.K[0], 64 / (24 * resistance), 1e-9);
  assert_near(result.Kaff[0], (3 * 1 + 2 * 4 + 10 * 4 + 5 * 9) / 24.0, 1e-12);
  assert_int_equal(result.bonds, 5);
  assert_int_equal(result.contacts, 1);
  assert_near(result.z, 0.5, 0);
  assert_near(evaluate(&packing.frame, "bond 1 2").K[0], 0, 0);
  /* Electrodes open the axis, so the bond through its face is gone. */
  assert_near(evaluate(&packing.frame, "bond * 2 bond 2 5 boundary electrodes x x::1 x:6:")
                  .plate_conductance,
              1 / (resistance - 1.0 / 5), 1e-9);
  packing_free(&packing);
}

static void bad_bonds(void **state) {
  (void)state;
  Packing packing = necklace();
  CondnetFrame *frame = &packing.frame;
  expect_refusal(frame, "bond 3 1", "bond 3: the bond types are 1 to 2");
  packing.position[9] = 5;
  expect_refusal(frame, "bond * 1", "the bond 1 4 is 4 long, which is half the periodic box");
  packing.position[9] = 6;
  packing.position[10] = 1.9;
  expect_refusal(frame, "bond * 1", "half the periodic box");
  frame->count = 3;
  expect_refusal(frame, "bond * 1", "the bond 4 3: no particle has the first id");
  frame->loose_lists = 1;
  assert_int_equal(evaluate(frame, "bond * 1").bonds, 2);
  frame->bond_ids = NULL;
  expect_refusal(frame, "bond * 1", "not their ids");
  frame->bond_count = 0;
  expect_refusal(frame, "bond * 1", "have no bonds");
  packing_free(&packing);
}

/* The beads at 1, 2 and 3 are bonded in a row, and the last to a fourth. */
static void image_flags_show_a_stretched_bond(void **state) {
  (void)state;
  static const int64_t IDS[] = {1, 2, 2, 3, 4, 3};
  int32_t image[12] = {0};
  Packing packing = packing_box(20, 2, 1.5);
  for (int i = 0; i < 4; i++) {
    packing_add(&packing, (double[]){1, 2, 3, 15}[i], 1, 1, 0.4);
  }
  CondnetFrame *frame = &packing.frame;
  frame->bond_count = 3;
  frame->bond_ids = IDS;
  assert_int_equal(evaluate(frame, "bond 1 1").bonds, 3);
  frame->image = image;
  expect_refusal(frame, "bond 1 1", "the bond 3 4 is 12 long by its image flags");
  expect_refusal(frame, "bond 1 1 boundary electrodes x x::1.5 x:9:", "and 8 to the nearest image");
  image[9] = -1;
  assert_int_equal(evaluate(frame, "bond 1 1").bonds, 3);
  image[9] = 0;
  packing.position[9] = 17;
  expect_refusal(frame, "bond 1 1", "longer than half the periodic box");
  CondnetEvaluator *evaluator = make_evaluator("bond 1 1");
  for (int is_doubted = 0; is_doubted < 2; is_doubted++) {
    packing.position[9] = is_doubted ? 17 : 19;
    const CondnetResult *result = NULL;
    assert_int_equal(condnet_evaluator_run(evaluator, frame, &result, NULL), CONDNET_OK);
    assert_int_equal(result->bonds, 3);
    assert_int_equal(
        result->warning_count > 0 && result->warning_kind[0] == CONDNET_WARNING_LONG_BOND,
        is_doubted);
  }
  condnet_evaluator_destroy(evaluator);
  packing_free(&packing);

  /* No flags can be right all round a ring, however long its bonds. */
  packing = necklace();
  packing.frame.image = image;
  const Outcome ring = try_evaluate(&packing.frame, "bond * 1");
  assert_int_equal(ring.result.bonds, 5);
  assert_false(warned(&ring, CONDNET_WARNING_LONG_BOND));
  packing_free(&packing);
}

/* A chain of six through the x faces: a dimer across the face, a trimer, and a lone sphere. */
static Packing chain(void) {
  static const int64_t MOLECULE[] = {7, 9, 9, 9, 0, 7};
  static const int32_t IMAGE[18] = {[0] = 1, [13] = 5};
  Packing packing = packing_box(6, 2, 2);
  for (int i = 0; i < 6; i++) {
    packing_add(&packing, i + 0.5, 1, 1, 0.5);
  }
  packing.frame.molecule = MOLECULE;
  packing.frame.image = IMAGE;
  return packing;
}

static void a_molecule_is_one_node(void **state) {
  (void)state;
  Packing packing = chain();
  for (int flagged = 1; flagged >= 0; flagged--) {
    packing.frame.image = flagged ? packing.frame.image : NULL;
    CondnetEvaluator *evaluator = make_evaluator("bodies molecule");
    const CondnetResult *result = NULL;
    const CondnetParticles *each = NULL;
    assert_int_equal(condnet_evaluator_run(evaluator, &packing.frame, &result, NULL), CONDNET_OK);
    assert_int_equal(condnet_evaluator_detail(evaluator, 0, &each, NULL, NULL), CONDNET_OK);
    assert_near(result->K[0], 36 / (24 * 3.0), 1e-9);
    assert_near(result->Kaff[0], (2.5 * 2.5 + 2 * 2 + 1.5 * 1.5) / 24, 1e-12);
    assert_near(result->solid_fraction, M_PI / 24, 1e-12);
    assert_true(result->particles == 6 && result->sampled == 3 && result->contacts == 3);
    for (int i = 0; i < 6; i++) {
      assert_near(each->potential[0] - each->potential[i], ((double[]){0, 2, 2, 2, 4, 6})[i], 1e-9);
      assert_near(each->power[i], ((double[]){2, 2, 0, 2, 4, 2})[i], 1e-9);
      assert_int_equal(each->coordination[i], ((int[]){1, 1, 0, 1, 2, 1})[i]);
    }
    condnet_evaluator_destroy(evaluator);
  }
  packing_free(&packing);
}

static void a_body_conducts_to_its_own_image(void **state) {
  (void)state;
  Packing packing = chain();
  packing.frame.molecule = (const int64_t[]){3, 3, 3, 3, 3, 3};
  packing.frame.image = (const int32_t[18]){0};
  const CondnetResult result = evaluate(&packing.frame, "bodies molecule");
  assert_near(result.K[0], 36 / 24.0, 1e-12);
  assert_true(result.contacts == 1 && result.z == 2 && result.spans[0]);
  packing.frame.image = (const int32_t[18]){[3] = 40000};
  expect_refusal(&packing.frame, "bodies molecule", "are their image flags right?");
  packing.frame.image = NULL;
  expect_refusal(&packing.frame, "bodies molecule", "molecule 3 reaches over a third of the box");
  packing.frame.molecule = NULL;
  expect_refusal(&packing.frame, "bodies molecule", "no molecule ids");
  packing_free(&packing);
}

/* Whole, the dimer would join the two walls. */
static void an_opened_face_cuts_a_molecule_in_two(void **state) {
  (void)state;
  Packing packing = chain();
  const CondnetResult result = evaluate(&packing.frame, "bodies molecule boundary walls x 0 6");
  assert_near(result.plate_conductance, 1 / 5.0, 1e-9);
  assert_int_equal(result.sampled, 4);
  packing_free(&packing);
}

/* The places are 0.5, 2.5, 4.5 and 5.5, and the trimer has the radius 0.72. */
static void a_window_takes_a_body_by_its_place_and_size(void **state) {
  (void)state;
  Packing packing = chain();
  const CondnetResult cut = evaluate(&packing.frame, "bodies molecule window x 1.9 4.8");
  assert_near(cut.K[0], 2.9 / (4 * (0.6 / 2 + 1 + 0.3)), 1e-9);
  assert_int_equal(cut.sampled, 2);
  const CondnetResult held =
      evaluate(&packing.frame, "bodies molecule window x 1.9 4.8 boundary linear");
  assert_near(held.K[0], 2 * 2 / (4 * 2.9), 1e-9);
  packing_free(&packing);
}

static void a_loose_list_may_repeat_pairs_and_name_strangers(void **state) {
  (void)state;
  Packing packing = chain();
  CondnetFrame *frame = &packing.frame;
  expect_refusal(frame, "contacts c_near", "contacts c_near: the frame has no pairs");
  frame->has_pairs = frame->loose_lists = 1;
  frame->pair_count = 9;
  frame->pair_ids = (const int64_t[]){1, 2, 2, 1, 2, 3, 3, 4, 4, 99, 4, 5, 5, 6, 6, 1, 1, 2};
  const CondnetResult result = evaluate(frame, "contacts c_near");
  assert_int_equal(result.contacts, 6);
  assert_near(result.K[0], 36 / (24 * 6.0), 1e-9);
  frame->count = 2;
  frame->cell[0][0] = 2;
  expect_refusal(frame, "contacts c_near", "touch in two periodic images along x");
  packing_free(&packing);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_pair_value_replaces_the_harmonic_mean),
      cmocka_unit_test(a_type_radius_overrides_the_particles_own),
      cmocka_unit_test(bonds_are_branches_beside_the_contacts),
      cmocka_unit_test(bad_bonds),
      cmocka_unit_test(image_flags_show_a_stretched_bond),
      cmocka_unit_test(a_molecule_is_one_node),
      cmocka_unit_test(a_body_conducts_to_its_own_image),
      cmocka_unit_test(an_opened_face_cuts_a_molecule_in_two),
      cmocka_unit_test(a_window_takes_a_body_by_its_place_and_size),
      cmocka_unit_test(a_loose_list_may_repeat_pairs_and_name_strangers),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
