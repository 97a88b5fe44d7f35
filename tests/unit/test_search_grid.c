/* The search compares spheres in 16 bits. That must lose no pair that barely overlaps, and add none
 * that lies far apart. */
#include "base/random.h"
#include "check.h"
#include "geometry/search/search.h"
#include "parallel/team.h"

enum { COUNT = 2000 };

typedef struct GrazingCloud {
  int dim;
  double side, corner;
  bool has_outlier; /* so the table wraps */
  int overlaps, overlaps_found;
  double widest_gap; /* of a pair that was found */
} GrazingCloud;

static double gap_between(Vec4 a, Vec4 b) { return cn_norm(a - b) - a[3] - b[3]; }

/* Every second sphere grazes the one before. Their diameters are from 0.05 to 1. */
static void scatter(const GrazingCloud *trial, Vec4 *sphere) {
  Random random = cn_random_start(trial->dim);
  for (int i = 0; i < COUNT; i++) {
    Vec4 offset = {0};
    for (int k = 0; k < trial->dim; k++) {
      offset[k] = cn_random_signed(&random);
    }
    const double radius = 0.5 * pow(0.05, cn_random_unit(&random));
    sphere[i] = i % 2 ? sphere[i - 1] + (1 - 1e-7) * (radius + sphere[i - 1][3]) * cn_unit(offset)
                      : trial->corner * cn_lane_mask(3) + trial->side / 2 * offset;
    sphere[i][3] = radius;
  }
  sphere[0][0] += trial->has_outlier ? 1e15 : 0;
}

static void search_once(Part *part, void *context) {
  GrazingCloud *trial = context;
  Vec4 *sphere = CN_TAKE(part, LIFE_SCRATCH, COUNT, Vec4);
  scatter(trial, sphere);
  const Cloud cloud = {trial->dim, COUNT, COUNT, sphere, .factor = {1, 1, 1, 1}};
  const Pairs pairs = cn_search(part, &cloud);
  for (LocalIndex k = 0; k < pairs.count; k++) {
    const double gap = gap_between(sphere[pairs.pair[k].first], sphere[pairs.pair[k].second]);
    trial->overlaps_found += gap < 0;
    trial->widest_gap = cn_max(trial->widest_gap, gap);
  }
  for (int i = 0; i < COUNT; i++) {
    for (int j = 0; j < i; j++) {
      trial->overlaps += gap_between(sphere[i], sphere[j]) < 0;
    }
  }
}

static void grazing_pairs_are_found_and_distant_ones_are_not(void **state) {
  (void)state;
  Team team = {.ranks.count = 1};
  assert_int_equal(cn_team_form(&team, 1, NULL), CONDNET_OK);
  GrazingCloud trials[] = {{3, 12, .corner = 0},
                           {2, 40, .corner = -1e6},
                           {3, 300, .corner = 1e3},
                           {2, 400, .has_outlier = true}};
  for (size_t k = 0; k < sizeof trials / sizeof *trials; k++) {
    assert_int_equal(cn_team_run(&team, search_once, &trials[k], NULL), CONDNET_OK);
    assert_true(trials[k].overlaps >= COUNT / 2 - 1);
    assert_int_equal(trials[k].overlaps_found, trials[k].overlaps);
    assert_true(trials[k].widest_gap < 0.01);
  }
  cn_team_disband(&team);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(grazing_pairs_are_found_and_distant_ones_are_not),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
