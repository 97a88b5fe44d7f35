/* A grid of `law continuum` starts from the potentials of the frame before, and gives what a cold
 * evaluation does. */
#include <math.h>
#include <stdio.h>

#include "agreement.h"
#include "check.h"
#include "evaluate.h"

/* The frames that do more than creep. */
enum { JUMP = 2, WIDEN = 3, FRAMES = 5 };

typedef struct GridCase {
  const char *keywords;
  int dim, threads;
  double shrinking; /* of the radii of a jammed packing */
} GridCase;

static const CondnetResult *run(CondnetEvaluator *evaluator, const CondnetFrame *frame) {
  const CondnetResult *result = NULL;
  CondnetError error = {""};
  if (condnet_evaluator_run(evaluator, frame, &result, &error) != CONDNET_OK) {
    fail_msg("%s", error.message);
  }
  return result;
}

static void assert_alike(const CondnetResult *warm, const CondnetResult *cold) {
  const double tol = 1e-6;
  const double most = fmax(cold->K[0], cold->K[1]);
  assert_true(warm->error <= tol);
  for (int k = 0; k < 6; k++) {
    assert_int_equal(!isnan(warm->K[k]), !isnan(cold->K[k]));
    if (!isnan(cold->K[k])) {
      assert_near(warm->K[k], cold->K[k], tol * most);
    }
  }
  assert_int_equal(warm->grid_cells, cold->grid_cells);
  assert_int_equal(warm->clusters, cold->clusters);
  assert_int_equal(warm->backbone, cold->backbone);
}

/* A wider box has another lattice, on which the kept potentials mean nothing. */
static void advance(Trial *trial, int frame) {
  trial_stir(trial, 0, frame == JUMP ? 0.1 : 1e-4, (uint64_t)frame);
  const double stretch = frame == WIDEN ? 1.1 : 1;
  trial->packing.frame.cell[0][0] *= stretch;
  for (int64_t i = 0; i < trial->packing.frame.count; i++) {
    trial->packing.position[3 * i] *= stretch;
  }
  trial->packing.frame.step++;
}

static void check_series(GridCase one) {
  Trial trial = {packing_jammed(one.dim, one.dim == 3 ? 5 : 8, 5), ""};
  for (int64_t i = 0; i < trial.packing.frame.count; i++) {
    trial.packing.radius[i] *= one.shrinking;
  }
  snprintf(trial.keywords, KEYWORDS_TEXT, "law continuum %s resolution %d", one.keywords,
           one.dim == 3 ? 4 : 8);
  CondnetEvaluator *evaluator = trial_evaluator(&trial, "", one.threads);
  int64_t cells = 0;
  for (int frame = 0; frame < FRAMES; frame++) {
    advance(&trial, frame);
    CondnetEvaluator *fresh = trial_evaluator(&trial, "", one.threads);
    const CondnetResult *cold = run(fresh, &trial.packing.frame);
    const CondnetResult *warm = run(evaluator, &trial.packing.frame);
    assert_string_equal(warm->method, "grid");
    assert_alike(warm, cold);
    if (frame == WIDEN) {
      assert_true(warm->grid_cells > cells);
    } else if (frame > 0 && frame != JUMP) {
      assert_int_in_range(warm->iterations, 0, 3 * cold->iterations / 4);
    }
    cells = warm->grid_cells;
    condnet_evaluator_destroy(fresh);
  }
  condnet_evaluator_destroy(evaluator);
  packing_free(&trial.packing);
}

static void a_warm_grid_equals_a_cold_one(void **state) {
  (void)state;
  static const GridCase cases[] = {{"1000 1", 2, 1, 0.95},
                                   {"0 1", 2, 3, 0.9},
                                   {"1 0", 2, 1, 1.05},
                                   {"10 1 boundary plates y window y 1 7", 2, 2, 1},
                                   {"0.1 1 boundary bulk window y 0.5 7.5", 2, 1, 0.9},
                                   {"0 1", 3, 1, 1}};
  for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
    check_series(cases[k]);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_warm_grid_equals_a_cold_one)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
