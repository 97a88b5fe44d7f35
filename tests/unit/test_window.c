/* The window rules on crystals and on awkward samples, and their warnings. */
#include <math.h>

#include "check.h"
#include "evaluate.h"
#include "packing.h"

/* n particles along each axis, from 0 to n - 1, in a box that just holds them. */
static Packing open_block(int dim, int n) {
  Packing packing = packing_crystal(dim == 2 ? SQUARE : SIMPLE_CUBIC, n, n, n);
  packing_set_periodic(&packing, "");
  for (int k = 0; k < dim; k++) {
    packing.frame.origin[k] = -0.5;
  }
  return packing;
}

static void crystal_blocks_are_cut_between_layers(void **state) {
  (void)state;
  static const int CASES[][2] = {{2, 10}, {2, 20}, {2, 21}, {2, 131}, {3, 12}, {3, 20}};
  static const char *const RULES[] = {"", "gap 0.1", "boundary plates y", "window x 2.5 8.5"};
  for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
    Packing packing = open_block(CASES[i][0], CASES[i][1]);
    for (size_t rule = 0; rule < sizeof RULES / sizeof *RULES; rule++) {
      const Outcome outcome = try_evaluate(&packing.frame, RULES[rule]);
      assert_near(outcome.result.scalar, 1, 1e-6);
      assert_near(fmod(outcome.result.window_lo[1], 1), 0.5, 1e-12);
      assert_near(fmod(outcome.result.window_hi[1], 1), 0.5, 1e-12);
      assert_int_equal(outcome.warnings, 0);
    }
    packing_free(&packing);
  }
}

static void a_shaken_crystal_is_cut_between_layers(void **state) {
  (void)state;
  uint64_t seed = 1;
  for (int dim = 2; dim <= 3; dim++) {
    Packing packing = open_block(dim, 20);
    for (int64_t i = 0; i < 3 * packing.frame.count; i++) {
      packing.position[i] += 0.05 * (random_uniform(&seed) - 0.5);
    }
    assert_near(evaluate(&packing.frame, "gap 0.1").scalar, 1, 0.01);
    packing_free(&packing);
  }
}

static void other_crystals_give_their_bulk_value(void **state) {
  (void)state;
  static const int CELLS[CRYSTALS][3] = {
      [TRIANGULAR] = {20, 12}, [HONEYCOMB] = {7, 12}, [BCC] = {12, 12, 12}, [FCC] = {10, 10, 10}};
  for (Crystal crystal = 0; crystal < CRYSTALS; crystal++) {
    if (CELLS[crystal][0] > 0) {
      Packing packing =
          packing_crystal(crystal, CELLS[crystal][0], CELLS[crystal][1], CELLS[crystal][2]);
      const double bulk = evaluate(&packing.frame, "").scalar;
      packing_set_periodic(&packing, "");
      assert_near(evaluate(&packing.frame, "").scalar / bulk, 1, 0.05);
      packing_free(&packing);
    }
  }
}

static void a_loose_random_sample_keeps_most_of_its_volume(void **state) {
  (void)state;
  for (int trial = 0; trial < 6; trial++) {
    Packing packing = packing_random(2 + trial % 2, 4000, trial < 4 ? 5 : 0.3, (uint64_t)trial);
    packing_set_periodic(&packing, trial / 2 == 1 ? "x" : "");
    const Outcome outcome = try_evaluate(&packing.frame, "tol 0.01");
    const double side = packing.frame.cell[0][0];
    assert_near(outcome.result.window_lo[1] / side, 0.1, 0.08);
    assert_near(outcome.result.window_hi[1] / side, 0.9, 0.08);
    assert_false(warned(&outcome, CONDNET_WARNING_EMPTY_FACE));
    packing_free(&packing);
  }
}

static void the_histogram_ends_at_half_its_maximum(void **state) {
  (void)state;
  /* Columns 20 tall, but 9 and 11 tall at x = 0 to 2 and 3 to 4. */
  Packing packing = packing_box(1, 1, 0);
  packing_set_periodic(&packing, "");
  for (int x = 0; x < 15; x++) {
    const int short_height = x < 3 ? 9 : 11;
    for (int y = 0; y < (x < 5 ? short_height : 20); y++) {
      packing_add(&packing, x, y, 0, 0.5);
    }
  }
  const CondnetResult result = evaluate(&packing.frame, "window histogram window y 2 8");
  assert_near(result.window_lo[0], 3, 1e-12);
  assert_near(result.window_hi[0], 14, 1e-12);
  assert_true(result.window_lo[1] == 2 && result.window_hi[1] == 8);
  packing_add(&packing, 1e7, 0, 0, 0.5);
  assert_near(evaluate(&packing.frame, "window histogram").window_lo[0], 3, 1e-12);
  packing_free(&packing);
}

static void a_small_sample_has_no_bulk(void **state) {
  (void)state;
  for (int trial = 2; trial < 16; trial++) {
    Packing packing = open_block(2 + trial % 2, trial / 2);
    const Outcome outcome = try_evaluate(&packing.frame, "");
    assert_true(warned(&outcome, CONDNET_WARNING_NO_BULK));
    assert_near(outcome.result.scalar, trial / 2 >= 3, 1e-9);
    packing_free(&packing);
  }
}

/* A sheet, a line and a point, of particles with and without a size, with and without a box. */
static void degenerate_samples_get_a_window_and_a_warning(void **state) {
  (void)state;
  static const char *const RULES[] = {"", "window histogram", "window box",
                                      "boundary plates z section 1"};
  for (int trial = 0; trial < 3 * 2 * 2 * 4; trial++) {
    const int spread = trial % 3;
    Packing packing = packing_box(20, 20, 20);
    packing_set_periodic(&packing, "");
    packing.frame.has_box = trial / 3 % 2;
    for (int x = 0; x < (spread > 0 ? 12 : 1); x++) {
      for (int y = 0; y < (spread > 1 ? 12 : 1); y++) {
        packing_add(&packing, x, y, 3, trial / 6 % 2 ? 0.5 : 0);
      }
    }
    const Outcome outcome = try_evaluate(&packing.frame, RULES[trial / 12]);
    assert_int_equal(outcome.status, CONDNET_OK);
    assert_true(outcome.result.volume > 0 && isfinite(outcome.result.volume));
    assert_true(outcome.result.K[2] == 0 && outcome.warnings != 0);
    packing_free(&packing);
  }
}

static void every_rule_warns_of_a_face_in_empty_space(void **state) {
  (void)state;
  static const char *const EMPTY[] = {"window box",
                                      "window x 2 11.5",
                                      "window y -3 8",
                                      "window z 40 50",
                                      "window z 2 30 boundary linear",
                                      "window box boundary plates x"};
  static const char *const FULL[] = {"window x 0.5 10.5", "window histogram boundary linear",
                                     "window z 0 11 boundary plates z"};
  Packing packing = open_block(3, 12);
  for (size_t i = 0; i < sizeof EMPTY / sizeof *EMPTY; i++) {
    assert_int_equal(try_evaluate(&packing.frame, EMPTY[i]).warnings,
                     1U << CONDNET_WARNING_EMPTY_FACE);
  }
  for (size_t i = 0; i < sizeof FULL / sizeof *FULL; i++) {
    assert_int_equal(try_evaluate(&packing.frame, FULL[i]).warnings, 0);
  }
  /* Two blocks far apart, which no grid over both can resolve. */
  for (int64_t i = 0, count = packing.frame.count; i < count; i++) {
    const double *at = packing.position + 3 * i;
    packing_add(&packing, at[0] + 1000, at[1], at[2], 0.5);
  }
  const Outcome outcome = try_evaluate(&packing.frame, "");
  assert_true(warned(&outcome, CONDNET_WARNING_EMPTY_FACE));
  packing_free(&packing);
}

static void plates_refuse_a_doubtful_section(void **state) {
  (void)state;
  Packing block = open_block(3, 16);
  Packing cylinder = open_block(3, 16);
  cylinder.frame.count = 0;
  for (int64_t i = 0; i < block.frame.count; i++) {
    const double *at = block.position + 3 * i;
    if (hypot(at[0] - 7.5, at[1] - 7.5) < 7.7) {
      packing_add(&cylinder, at[0], at[1], at[2], 0.5);
    }
  }
  assert_int_equal(try_evaluate(&cylinder.frame, "boundary plates z").status, CONDNET_ERROR_USAGE);
  assert_int_equal(try_evaluate(&cylinder.frame, "boundary plates z section 186").warnings, 0);
  assert_int_equal(try_evaluate(&block.frame, "boundary plates z window x 2 9").status,
                   CONDNET_ERROR_USAGE);
  block.frame.cell[0][0] = 19;
  assert_int_equal(try_evaluate(&block.frame, "boundary plates z").status, CONDNET_ERROR_USAGE);
  packing_free(&block);
  packing_free(&cylinder);
}

/* Between plates a crack is part of the sample: the window must not settle on one side of it. */
static void plates_span_a_cracked_bed(void **state) {
  (void)state;
  Packing packing = open_block(2, 20);
  for (int64_t i = 0; i < packing.frame.count; i++) {
    packing.position[3 * i + 1] += packing.position[3 * i + 1] > 12 ? 4 : 0;
  }
  const CondnetResult result = evaluate(&packing.frame, "boundary plates y");
  assert_true(result.window_lo[1] < 2 && result.window_hi[1] > 21 && result.scalar == 0);
  packing_free(&packing);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(crystal_blocks_are_cut_between_layers),
      cmocka_unit_test(a_shaken_crystal_is_cut_between_layers),
      cmocka_unit_test(other_crystals_give_their_bulk_value),
      cmocka_unit_test(a_loose_random_sample_keeps_most_of_its_volume),
      cmocka_unit_test(the_histogram_ends_at_half_its_maximum),
      cmocka_unit_test(a_small_sample_has_no_bulk),
      cmocka_unit_test(degenerate_samples_get_a_window_and_a_warning),
      cmocka_unit_test(every_rule_warns_of_a_face_in_empty_space),
      cmocka_unit_test(plates_refuse_a_doubtful_section),
      cmocka_unit_test(plates_span_a_cracked_bed),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
