/* The search among shapes misses nothing and stays linear, and random shapes percolate where they
 * are known to. benchmarks/shapes.c measures the same on large samples. */
#include <stdio.h>

#include "check.h"
#include "evaluate.h"
#include "geometry/search/search.h"
#include "geometry/shapes/shapes.h"
#include "parallel/team.h"
#include "thresholds.h"

/* In a box of at least three of the longest particles. */
static int64_t count_all_pairs(const Shaped *shaped, double gap) {
  const CondnetFrame *frame = &shaped->packing.frame;
  Shape shape[400];
  int64_t contacts = 0;
  for (int64_t i = 0; i < frame->count; i++) {
    shape[i] = shaped_read(shaped, i);
    for (int64_t j = 0; j < i; j++) {
      Vec4 branch = {0};
      for (int k = 0; k < frame->dim; k++) {
        const double apart = frame->position[3 * j + k] - frame->position[3 * i + k];
        branch[k] = frame->periodic[k] ? remainder(apart, frame->cell[k][k]) : apart;
      }
      const double bounds = cn_shape_bound(&shape[i]) + cn_shape_bound(&shape[j]);
      Touch touch;
      contacts +=
          sqrt(cn_dot3(branch, branch)) < 1.01 * bounds + gap &&
          cn_shapes_touch(&shape[i], &shape[j], branch, frame->dim, gap + 1e-9 * bounds, &touch);
    }
  }
  return contacts;
}

static void the_search_finds_what_all_pairs_do(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < 4; seed++) {
    const int dim = 2 + (int)(seed % 2);
    const double gap = seed < 2 ? 0 : 0.03;
    Shaped shaped = shaped_random(dim, 400, dim == 3 ? 3 : 6, seed);
    uint64_t dice = seed;
    for (int i = 0; i < 400; i++) {
      const double size = 0.45 * pow(0.02, pow(random_uniform(&dice), 4));
      const double middle[3] = {size, size / 100, size / 3};
      shaped_set_fibre(&shaped, i, i % 5 == 3 ? 2 * size : 0, size / (i % 5 == 3 ? 100 : 4));
      if (i % 5 < 3) {
        shaped_set_ellipsoid(&shaped, i, size / 100, size, middle[i % 5]);
      }
    }
    packing_set_periodic(&shaped.packing, seed < 2 ? "xy" : "y");
    shaped.packing.position[0] += seed == 3 ? 1e12 : 0;
    const int64_t expected = count_all_pairs(&shaped, gap);
    assert_true(expected > 100);
    assert_int_equal(evaluate(&shaped.packing.frame, gap > 0 ? "gap 0.03" : "").contacts, expected);
    shaped_free(&shaped);
  }
}

typedef struct Effort {
  const Shaped *shaped;
  double tests, pairs; /* for each particle of the cloud */
} Effort;

static void search_once(Part *part, void *context) {
  Effort *effort = context;
  const CondnetFrame *frame = &effort->shaped->packing.frame;
  const LocalIndex count = (LocalIndex)frame->count;
  Vec4 *sphere = CN_TAKE(part, LIFE_SCRATCH, count, Vec4);
  Shape *shape = CN_TAKE(part, LIFE_SCRATCH, count, Shape);
  for (LocalIndex i = 0; i < count; i++) {
    const double *x = frame->position + 3 * i;
    shape[i] = shaped_read(effort->shaped, i);
    sphere[i] = (Vec4){x[0], x[1], x[2], cn_shape_bound(&shape[i])};
  }
  const Cloud cloud = {3, count, count, sphere, {1, 1, 1, 1}, .shape = shape};
  const Pairs pairs = cn_search(part, &cloud);
  effort->tests = (double)pairs.tests / count;
  effort->pairs = (double)pairs.count / count;
}

static Effort effort_for(const Threshold *known, int count, double factor) {
  Shaped shaped = threshold_sample(known, count, factor, 1);
  Effort effort = {.shaped = &shaped};
  Team team = {.ranks.count = 1};
  assert_int_equal(cn_team_form(&team, 1, NULL), CONDNET_OK);
  assert_int_equal(cn_team_run(&team, search_once, &effort, NULL), CONDNET_OK);
  cn_team_disband(&team);
  shaped_free(&shaped);
  return effort;
}

static void the_search_does_not_pay_for_bounding_spheres(void **state) {
  (void)state;
  const Threshold fibres = threshold_known(SLENDER_FIBRES);
  const Effort small = effort_for(&fibres, 1500, 1);
  const Effort large = effort_for(&fibres, 12000, 1);
  assert_true(large.tests < 1.5 * small.tests);
  /* Each fibre's bounding sphere meets 330 others, of which it touches 1.26. */
  assert_true(large.pairs > 0.5 && large.pairs < 0.64);

  /* At eight times the density the bounding spheres alone are past the limit on neighbours. */
  Shaped dense = threshold_sample(&fibres, 3000, 8, 2);
  const double z = 8 * fibres.density * threshold_excluded_volume(&fibres);
  assert_near(evaluate(&dense.packing.frame, "").z, z, 0.03 * z);
  shaped_free(&dense);
}

static void shapes_percolate_at_their_thresholds(void **state) {
  (void)state;
  for (int index = 0; index < CONFIRMED; index++) {
    const Threshold known = threshold_known(index);
    for (int above = 0; above < 2; above++) {
      Shaped shaped = threshold_sample(&known, 3000, above ? 1.2 : 0.83, 1);
      const CondnetResult result = evaluate(&shaped.packing.frame, "");
      assert_int_equal(result.spans[0] + result.spans[1] + result.spans[2], above * known.dim);
      shaped_free(&shaped);
    }
  }
}

static void spheroids_touch_as_often_as_their_excluded_volume_says(void **state) {
  (void)state;
  enum { COUNT = 1500 };
  for (int index = CONFIRMED; index < THRESHOLDS; index++) {
    const Threshold known = threshold_known(index);
    Shaped shaped = threshold_sample(&known, COUNT, 1, (uint64_t)index);
    const double pairs = COUNT * known.density * threshold_excluded_volume(&known) / 2;
    assert_near((double)evaluate(&shaped.packing.frame, "").contacts, pairs, 3 * sqrt(pairs));
    shaped_free(&shaped);
  }
}

static const char *first_remark(const CondnetFrame *frame, const char *keywords, char text[400]) {
  CondnetEvaluator *evaluator = make_evaluator(keywords);
  const CondnetResult *result = NULL;
  assert_int_equal(condnet_evaluator_run(evaluator, frame, &result, NULL), CONDNET_OK);
  assert_int_equal(condnet_evaluator_explain(evaluator, NULL), CONDNET_OK);
  snprintf(text, 400, "%s", result->warning_count > 0 ? result->warning_text[0] : result->why_zero);
  condnet_evaluator_destroy(evaluator);
  return text;
}

static void the_checks_know_the_shapes(void **state) {
  (void)state;
  char text[400];
  Shaped shaped = shaped_from(packing_crystal(SIMPLE_CUBIC, 3, 3, 3));
  const CondnetFrame *frame = &shaped.packing.frame;
  assert_contains(try_evaluate(frame, "axial resistance 1").error.message, "`axial` is not used");
  assert_contains(try_evaluate(frame, "axis 1 0 0 length 1 0.1").error.message, "carry their own");
  for (int i = 0; i < 27; i++) {
    shaped_set_ellipsoid(&shaped, i, 0.4, 0.3, 0.2);
    shaped_turn(&shaped, i, 2, 45);
  }
  assert_contains(try_evaluate(frame, "radius 1").error.message, "`radius 1` is not used");
  assert_contains(try_evaluate(frame, "radius v_r").error.message, "`radius v_r` is not used");
  for (int i = 0; i < 27; i++) {
    shaped_set_ellipsoid(&shaped, i, 0.5, 0.1, 0.1);
  }
  assert_contains(first_remark(frame, "", text), "surfaces are 0.414 apart");
  assert_int_equal(evaluate(frame, "shape 1 fibre").contacts, 0);
  assert_near(evaluate(frame, "shape 1 fibre radius v_r").K[2], 1, 1e-9);
  for (int i = 0; i < 27; i++) {
    shaped_set_ellipsoid(&shaped, i, 0.49998, 0.49998, 0.2);
  }
  assert_contains(first_remark(frame, "", text), "0 pairs touch, and 54 more nearly do");
  shaped_free(&shaped);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_search_finds_what_all_pairs_do),
      cmocka_unit_test(the_search_does_not_pay_for_bounding_spheres),
      cmocka_unit_test(shapes_percolate_at_their_thresholds),
      cmocka_unit_test(spheroids_touch_as_often_as_their_excluded_volume_says),
      cmocka_unit_test(the_checks_know_the_shapes)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
