/* The generators against their definitions, worked out over all pairs. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"
#include "generators/internal.h"

enum { MOST = 400 };

static CondnetStatus configure(CondnetGenerator **generator, const char *line,
                               CondnetError *error) {
  char text[256];
  const char *words[32] = {""};
  int count = 0;
  char *rest = NULL;
  snprintf(text, sizeof text, "%s", line);
  for (char *word = strtok_r(text, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
    words[count++] = word;
  }
  CondnetStatus status = condnet_generator_create(generator, words[0], error);
  for (int at = 1, used = 0; status == CONDNET_OK && at < count; at += used) {
    status = condnet_generator_parse(*generator, count - at, words + at, &used, error);
  }
  return status;
}

static const CondnetFrame *generate(CondnetGenerator **generator, const char *line, int seed) {
  CondnetError error = {""};
  const CondnetFrame *frame = NULL;
  assert_int_equal(configure(generator, line, NULL), CONDNET_OK);
  cn_generator_recipe(*generator)->seed = seed;
  if (condnet_generator_run(*generator, &frame, &error) != CONDNET_OK) {
    fail_msg("%s: %s", line, error.message);
  }
  return frame;
}

static Vector position_of(const CondnetFrame *frame, int p) {
  const double *at = frame->position + 3 * p;
  return (Vector){{at[0], at[1], at[2]}};
}

static double distance(Vector a, Vector b) {
  return sqrt(cn_vector_square(cn_vector_subtract(a, b)));
}

/* To the nearest image; from a particle to itself, to its nearest other image. */
static double separation(const CondnetFrame *frame, int p, int q) {
  double least = INFINITY;
  for (int image = 0; image < 27; image++) {
    const int shift[3] = {image % 3 - 1, image / 3 % 3 - 1, image / 9 - 1};
    Vector other = position_of(frame, q);
    bool exists = p != q || image != 13;
    for (int edge = 0; edge < 3; edge++) {
      const double *cell = frame->cell[edge];
      exists = exists && (shift[edge] == 0 || frame->periodic[edge]);
      other = cn_vector_step(other, shift[edge], (Vector){{cell[0], cell[1], cell[2]}});
    }
    least = exists ? fmin(least, distance(position_of(frame, p), other)) : least;
  }
  return least;
}

/* Growth at one rate has one outcome: nothing overlaps, and each particle touches one that is no
 * larger. So these two properties check every radius. */
static void exact_growth_stops_each_particle_at_its_first_touch(void **state) {
  (void)state;
  static const char *const lines[] = {
      "dense overlap 0 n 120",
      "dense overlap 0 n 101 shear 0.37 noise 0.3",
      "dense overlap 0 n 120 shear 7.3 periodic no",
      "dense overlap 0 n 90 noise 50",
      "dense overlap 0 n 90 F 1 0.2 0.4 0.7",
      "dense overlap 0 n 90 F -1 0.2 0.4 -0.7 periodic no",
      "dense overlap 0 n 90 F 30 0 0 0.1",
      "dense overlap 0 n 64 noise 0",
      "dense overlap 0 n 2",
      "dense overlap 0 n 3 dim 3 periodic no",
      "dense overlap 0 n 108 dim 3 shear 0.5",
      "dense overlap 0 n 97 dim 3 F 1 0.6 0.3 0 1.2 0.8 0 0 0.9 noise 0.4 periodic no",
  };
  for (int run = 0; run < 2 * (int)(sizeof lines / sizeof *lines); run++) {
    CondnetGenerator *generator = NULL;
    const CondnetFrame *frame = generate(&generator, lines[run / 2], run);
    for (int p = 0; p < frame->count; p++) {
      double gap_to_smaller = INFINITY;
      for (int q = 0; q < frame->count; q++) {
        const double gap = separation(frame, p, q) - frame->radius[p] - frame->radius[q];
        assert_true(gap > -1e-12);
        if (frame->radius[q] <= frame->radius[p] + 1e-12) {
          gap_to_smaller = fmin(gap_to_smaller, gap);
        }
      }
      assert_near(gap_to_smaller, 0, 1e-12);
    }
    condnet_generator_destroy(generator);
  }
}

static void overlap_only_swells_the_radii(void **state) {
  (void)state;
  CondnetGenerator *generators[2];
  const CondnetFrame *exact = generate(&generators[0], "dense overlap 0", 3);
  const CondnetFrame *swollen = generate(&generators[1], "dense overlap 0.25", 3);
  assert_memory_equal(exact->position, swollen->position, sizeof(double[3 * 400]));
  for (int p = 0; p < 400; p++) {
    assert_near(swollen->radius[p], 1.25 * exact->radius[p], 1e-15);
  }
  condnet_generator_destroy(generators[0]);
  condnet_generator_destroy(generators[1]);
}

/* Merges the labels of all that touch, and returns the number of merges. */
static int merge_touching(const Vector *position, int *label, int count) {
  int merges = 0;
  for (int p = 0; p < count; p++) {
    for (int q = 0; q < p; q++) {
      const int old = label[q];
      if (old != label[p] && distance(position[p], position[q]) <= 1) {
        for (int r = 0; r < count; r++) {
          label[r] = label[r] == old ? label[p] : label[r];
        }
        merges++;
      }
    }
  }
  return merges;
}

static void move_plainly(const Recipe *recipe, Vector *position, const int *label) {
  Vector centroid[MOST] = {{{0}}};
  int size[MOST] = {0};
  double speed = 0;
  for (int p = 0; p < recipe->count; p++) {
    size[label[p]]++;
  }
  for (int p = 0; p < recipe->count; p++) {
    centroid[label[p]] = cn_vector_step(centroid[label[p]], 1.0 / size[label[p]], position[p]);
  }
  for (int c = 0; c < recipe->count; c++) {
    speed = fmax(speed, sqrt(cn_vector_square(cn_matrix_apply(&recipe->matrix, centroid[c]))));
  }
  const double dt =
      fmin(recipe->step / speed, 1 / cn_matrix_least_rate(&recipe->matrix, recipe->dim));
  const Matrix3 flow = cn_matrix_exponential(&recipe->matrix, -dt);
  for (int p = 0; p < recipe->count; p++) {
    const Vector moved = cn_matrix_apply(&flow, centroid[label[p]]);
    assert_true(distance(moved, centroid[label[p]]) <= recipe->step);
    position[p] = cn_vector_add(position[p], cn_vector_subtract(moved, centroid[label[p]]));
  }
}

static void aggregates_equal_those_of_the_plain_algorithm(void **state) {
  (void)state;
  static const char *const lines[] = {
      "aggregate n 400 b22 1.9",          "aggregate n 200 step 0.1",
      "aggregate n 150 fraction 0.005",   "aggregate n 300 fraction 0.45",
      "aggregate n 250 B 1 0.9 -0.3 1.2", "aggregate n 300 dim 3 b22 3 fraction 0.02",
  };
  int compared = 0;
  for (int run = 0; run < 12; run++) {
    CondnetGenerator *generator = NULL;
    const CondnetFrame *frame = generate(&generator, lines[run / 2], run);
    const Recipe *recipe = cn_generator_recipe(generator);
    const CondnetGeneration *report = condnet_generator_report(generator);
    Vector position[MOST];
    int label[MOST] = {0};
    Arena arena = {0};
    assert_true(cn_seed_particles(recipe, &arena,
                                  &(Packing){.count = recipe->count, .position = position}));
    cn_arena_destroy(&arena);
    for (int p = 0; p < recipe->count; p++) {
      label[p] = p;
    }
    assert_int_equal(merge_touching(position, label, recipe->count), 0);
    int clusters = recipe->count;
    for (int step = 0; step < report->steps; step++) {
      assert_true(clusters > 1);
      move_plainly(recipe, position, label);
      clusters -= merge_touching(position, label, recipe->count);
    }
    assert_int_equal(clusters, 1 + report->caged);
    for (int p = 0; report->caged == 0 && p < recipe->count; p++) {
      assert_near(distance(position[p], position_of(frame, p)), 0, 1e-9);
    }
    compared += report->caged == 0;
    condnet_generator_destroy(generator);
  }
  assert_true(compared >= 9);
}

/* Two clusters close in by at most two steps before they stick. */
static int64_t check_aggregate(const char *line, int seed) {
  CondnetGenerator *generator = NULL;
  const CondnetFrame *frame = generate(&generator, line, seed);
  const int count = (int)frame->count;
  const double deepest = 2 * cn_generator_recipe(generator)->step;
  Vector position[MOST];
  int label[MOST];
  for (int p = 0; p < count; p++) {
    position[p] = position_of(frame, p);
    label[p] = p;
    for (int q = 0; q < p; q++) {
      assert_true(distance(position[p], position[q]) >= 1 - deepest);
    }
  }
  assert_int_equal(merge_touching(position, label, count), count - 1);
  const int64_t caged = condnet_generator_report(generator)->caged;
  condnet_generator_destroy(generator);
  return caged;
}

static void aggregation_ends_in_one_cluster_and_none_passes_through(void **state) {
  (void)state;
  static const char *const lines[] = {
      "aggregate n 400 step 0.02",
      "aggregate n 300 step 0.05 brownian 0.5",
      "aggregate n 200 step 0.05 brownian 2 dim 3",
      "aggregate n 30 brownian 100",
      "aggregate n 200 step 0.1 b22 1000",
      "aggregate n 60 step 0.1 B 1 -30 30 1",
      "aggregate n 50 step 0.1 B 1e-9 0 0 2e-9",
      "aggregate n 10 fraction 1e-6",
      "aggregate n 2 fraction 0.5",
      "aggregate n 5 dim 3 fraction 0.3",
  };
  for (int run = 0; run < (int)(sizeof lines / sizeof *lines); run++) {
    check_aggregate(lines[run], run);
  }
}

static void a_caged_cluster_is_moved_out(void **state) {
  (void)state;
  int64_t caged = 0;
  for (int seed = 0; seed < 300 && caged < 2; seed++) {
    caged += check_aggregate("aggregate n 150 step 0.2 fraction 0.3", seed);
  }
  assert_true(caged >= 2);
}

static void the_flow_of_a_step_is_the_matrix_exponential(void **state) {
  (void)state;
  const Matrix3 rate = {{{{1, -2, 0}}, {{2, 1, 0}}, {{0, 0, 3}}}};
  const Matrix3 flow = cn_matrix_exponential(&rate, -0.7);
  assert_near(flow.row[0].at[0], exp(-0.7) * cos(1.4), 1e-14);
  assert_near(flow.row[0].at[1], exp(-0.7) * sin(1.4), 1e-14);
  assert_near(flow.row[2].at[2], exp(-2.1), 1e-14);
}

static void brownian_motion_changes_the_packing_and_follows_the_seed(void **state) {
  (void)state;
  CondnetGenerator *generators[3];
  const CondnetFrame *still = generate(&generators[0], "aggregate n 100", 5);
  const CondnetFrame *first = generate(&generators[1], "aggregate n 100 brownian 1", 5);
  const CondnetFrame *again = generate(&generators[2], "aggregate n 100 brownian 1", 5);
  assert_memory_not_equal(still->position, first->position, sizeof(double[300]));
  assert_int_equal(condnet_generator_run(generators[2], &again, NULL), CONDNET_OK);
  assert_memory_equal(first->position, again->position, sizeof(double[300]));
  for (int g = 0; g < 3; g++) {
    condnet_generator_destroy(generators[g]);
  }
}

static void box_counting_gives_2_for_a_sheet_and_1_for_a_line(void **state) {
  (void)state;
  enum { SIDE = 128 };
  Vector *position = must_allocate(SIDE * SIDE, sizeof *position);
  for (int dimension = 1; dimension <= 2; dimension++) {
    Packing packing = {
        .dim = 2, .count = dimension == 1 ? SIDE : SIDE * SIDE, .position = position};
    for (int p = 0; p < packing.count; p++) {
      const int row = dimension == 1 ? p : p / SIDE;
      position[p] = (Vector){{p % SIDE, row, 0}};
    }
    packing.box = cn_box_around(position, packing.count, 2, 0.5);
    Arena arena = {0};
    assert_true(cn_count_boxes(&arena, &packing));
    cn_arena_destroy(&arena);
    assert_near(packing.report.box_dimension, dimension, 1e-12);
    assert_near(packing.report.smallest_box, 2, 0);
    assert_near(packing.report.largest_box, 32, 0);
  }
  free(position);
}

static void impossible_parameters_are_refused(void **state) {
  (void)state;
  static const char *const cases[][2] = {
      {"dnse", "did you mean 'dense'"},
      {"dense nose 1", "did you mean 'noise'"},
      {"dense b22 2", "unknown keyword 'b22'"},
      {"dense n 1", "not '1'"},
      {"dense noise -1", "from 0 to 1000"},
      {"dense overlap nan", "not 'nan'"},
      {"dense F 1 2 3", "not 3"},
      {"dense F 1 2 2 4", "singular"},
      {"dense F 0 0 0 0", "singular"},
      {"dense shear 1e90", "singular"},
      {"dense F 0 1 1 0", "determinant must be positive"},
      {"dense F 1 0 0 1 dim 3", "dim 3 needs 9"},
      {"aggregate b22 0", "does not contract"},
      {"aggregate B 0 1 -1 0", "does not contract"},
      {"aggregate b22 1e-5", "hardly contracts"},
      {"aggregate brownian 1000", "scatter"},
      {"aggregate step 2", "through another"},
      {"aggregate fraction 0.6", "do not fit"},
      {"aggregate dim 3 n 1000 side 10", "do not fit"},
      {"aggregate side 1e9", "at least 1e-6"},
  };
  for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
    CondnetGenerator *generator = NULL;
    CondnetError error;
    const CondnetFrame *frame = NULL;
    CondnetStatus status = configure(&generator, cases[c][0], &error);
    if (status == CONDNET_OK) {
      status = condnet_generator_run(generator, &frame, &error);
    }
    assert_int_equal(status, CONDNET_ERROR_USAGE);
    assert_contains(error.message, cases[c][1]);
    condnet_generator_destroy(generator);
  }
  assert_int_equal(condnet_generator_create(NULL, "dense", NULL), CONDNET_ERROR_USAGE);
  assert_int_equal(condnet_generator_parse(NULL, 0, NULL, NULL, NULL), CONDNET_ERROR_USAGE);
  assert_int_equal(condnet_generator_run(NULL, NULL, NULL), CONDNET_ERROR_USAGE);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(exact_growth_stops_each_particle_at_its_first_touch),
      cmocka_unit_test(overlap_only_swells_the_radii),
      cmocka_unit_test(aggregates_equal_those_of_the_plain_algorithm),
      cmocka_unit_test(aggregation_ends_in_one_cluster_and_none_passes_through),
      cmocka_unit_test(a_caged_cluster_is_moved_out),
      cmocka_unit_test(the_flow_of_a_step_is_the_matrix_exponential),
      cmocka_unit_test(brownian_motion_changes_the_packing_and_follows_the_seed),
      cmocka_unit_test(box_counting_gives_2_for_a_sheet_and_1_for_a_line),
      cmocka_unit_test(impossible_parameters_are_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
