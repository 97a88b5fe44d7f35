/* Every contact law against values worked out from its formula, step by step. */
#include <math.h>

#include "check.h"
#include "models/laws/law.h"

static double conductance(const char *keywords, ContactShape shape) {
  CondnetOptions *options = NULL;
  assert_int_equal(condnet_options_create(&options, NULL), CONDNET_OK);
  assert_int_equal(condnet_options_set(options, keywords, NULL), CONDNET_OK);
  const double value = cn_conductance(options, &shape);
  condnet_options_destroy(options);
  return value;
}

static void expect(const char *keywords, ContactShape shape, double expected) {
  assert_near(conductance(keywords, shape), expected, 1e-7 * expected);
}

/* R* = 6/5 and delta = 0.3, so the Hertzian radius is 0.6. */
static const ContactShape PRESSED = {{2, 3}, {1, 1}, 4.7};
/* A 3-4-5 triangle, whose height 12/5 is the radius of intersection; R* = 12/7. */
static const ContactShape CROSSING = {{3, 4}, {1, 1}, 5};
/* h = 0.5 and R = 2 R* = 2.4. */
static const ContactShape APART = {{2, 3}, {1, 1}, 5.5};

static void constant_ignores_the_geometry(void **state) {
  (void)state;
  expect("", PRESSED, 1);
  expect("law constant 4", PRESSED, 0.25);
  expect("law constant 4", APART, 0.25);
}

static void spots_conduct_by_their_radius(void **state) {
  (void)state;
  expect("law hertz 5", PRESSED, 2 * 5 * 0.6);
  expect("law area 5", PRESSED, 5.6548668); /* 5 pi 0.36 */
  expect("law overlap 5", CROSSING, 2 * 5 * 2.4);
  expect("law hertz 5", APART, 0);
  expect("law area 5", APART, 0);
  expect("law overlap 5", APART, 0);
}

static void an_engulfed_sphere_is_joined_over_its_radius(void **state) {
  (void)state;
  expect("law overlap 5", (ContactShape){{1, 4}, {1, 1}, 2}, 10);
  expect("law overlap 5", (ContactShape){{2, 2}, {1, 1}, 0}, 20);
}

static void tunnelling_decays_with_the_gap(void **state) {
  (void)state;
  expect("law tunnel 4 0.5", APART, 0.033833821); /* e^-2 / 4 */
  expect("law tunnel 4 0.5", PRESSED, 0.25);
}

/* R = 24/7, so beta = 0.7 alpha, and pi R = 10.77117481. */
static void gas_around_a_touching_pair(void **state) {
  (void)state;
  /* beta = 0.875: ln 1.5625 + 0.17 * 0.765625 = 0.44628710 + 0.13015625 */
  expect("law gas 2.5 2", CROSSING, 2 * 10.77117481 * 0.57644335);
  /* beta = 700: ln 1e6 + 1400 / pi - 2 ln 700 = 13.815511 + 445.633841 - 13.102161 */
  expect("law gas 2000 2", CROSSING, 2 * 10.77117481 * 446.347191);
  /* beta = 7: ln 100 + 0.17 + (54.451637 - 0.17) * 6 / 99 = 4.6051702 + 3.4597962 */
  expect("law gas 20 2", CROSSING, 2 * 10.77117481 * 8.0649664);
}

/* pi R = 7.53982237 */
static void gas_across_a_gap(void **state) {
  (void)state;
  /* lambda = 20.8: ln(1 + 0.5041 * 4.8) */
  expect("law gas 20 2", APART, 2 * 7.53982237 * 1.22954698);
  /* lambda = 5/6: ln 4 + (ln 3.0164 - ln 4) * 5 / 6 = 1.38629436 / 6 + 1.10406407 * 5 / 6 */
  expect("law gas 4 2", APART, 2 * 7.53982237 * 1.15110245);
}

/* E = 10 pi GAMMA, so delta = a^2 / 1.2 - 2 sqrt(a / 10), which is least, -0.273, at a = 0.33. */
static void an_adhesive_neck_is_the_larger_root(void **state) {
  (void)state;
  static const char JKR[] = "law jkr 5 31.41592653589793 1";
  expect(JKR, (ContactShape){{2, 3}, {1, 1}, 5 - (0.675 - 0.6)}, 2 * 5 * 0.9);
  expect(JKR, (ContactShape){{2, 3}, {1, 3}, 5 - (0.4 / 3 - 0.4)}, 2 * 5 * 1.5 * 0.4);
  expect(JKR, APART, 0);
  expect("law jkr 5 7 0", PRESSED, 2 * 5 * 0.6);
  expect("law jkr 5 7 0", APART, 0);
}

static void materials_enter_by_their_harmonic_mean(void **state) {
  (void)state;
  const ContactShape mixed = {{2, 3}, {1, 3}, 4.7}; /* 2 * 3 / 4 = 1.5 */
  expect("law constant 4", mixed, 0.375);
  expect("law hertz 5", mixed, 9);
  expect("law area 5", mixed, 8.4823002);
  expect("law tunnel 4 1", mixed, 0.375);
  /* Only the solid is scaled: KS = 20, as above. */
  expect("law gas 10 2", (ContactShape){{3, 4}, {1.5, 3}, 5}, 2 * 10.77117481 * 8.0649664);
}

static void bulk_is_in_series(void **state) {
  (void)state;
  /* The rods' radius is 0.5 * 2.4: 1 / 6 + (2 + 3) / (5 pi 1.44) = 0.16666667 + 0.22104853 */
  expect("law hertz 5 bulk 0.5", PRESSED, 1 / 0.3877152);
  /* Each rod has its own particle's k: 1 / 9 + (2 / 5 + 3 / 15) / (pi 1.44) */
  expect("law hertz 5 bulk 0.5", (ContactShape){{2, 3}, {1, 3}, 4.7}, 1 / 0.24374023);
}

static void no_shape_gives_a_bad_conductance(void **state) {
  (void)state;
  static const char *const LAWS[] = {"law constant 1e-100",    "law hertz 1e100 bulk 1e-100",
                                     "law overlap 2 bulk 1",   "law overlap 1e100",
                                     "law area 1e100",         "law tunnel 1 1e-100",
                                     "law gas 1e100 1e-100",   "law gas 3 2 bulk 0.7",
                                     "law jkr 1 1e-100 1e100", "law jkr 2 100 1 bulk 1"};
  static const double SIZES[] = {0, 1e-300, 0.5, 1, 1e300};
  for (size_t law = 0; law < sizeof LAWS / sizeof *LAWS; law++) {
    for (int i = 0; i < 5 * 5 * 5 * 5 * 5; i++) {
      const ContactShape shape = {{SIZES[i % 5], SIZES[i / 5 % 5]},
                                  {SIZES[i / 25 % 5], SIZES[i / 125 % 5]},
                                  SIZES[i / 625]};
      const double value = conductance(LAWS[law], shape);
      assert_true(isfinite(value) && value >= 0);
      assert_true(value == 0 || (shape.scale[0] > 0 && shape.scale[1] > 0));
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(constant_ignores_the_geometry),
      cmocka_unit_test(spots_conduct_by_their_radius),
      cmocka_unit_test(an_engulfed_sphere_is_joined_over_its_radius),
      cmocka_unit_test(tunnelling_decays_with_the_gap),
      cmocka_unit_test(gas_around_a_touching_pair),
      cmocka_unit_test(gas_across_a_gap),
      cmocka_unit_test(an_adhesive_neck_is_the_larger_root),
      cmocka_unit_test(materials_enter_by_their_harmonic_mean),
      cmocka_unit_test(bulk_is_in_series),
      cmocka_unit_test(no_shape_gives_a_bad_conductance),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
