/* `window auto` on shapes carved out of periodic packings, whose K is the bulk value. */
#include <math.h>

#include "check.h"
#include "evaluate.h"
#include "packing.h"

enum { SEEDS = 3 };

/* Coordinates from the shape's middle, in half its width. In 2D y is 0, and z stands for y. */
typedef bool (*Shape)(double x, double y, double z);

static bool block(double x, double y, double z) {
  return fmax(fmax(fabs(x), fabs(y)), fabs(z)) < 1;
}
static bool slab(double x, double y, double z) { return block(x, y, z / 0.6); }
static bool cylinder(double x, double y, double z) { return hypot(x, y) < 1 && fabs(z) < 1; }
static bool ball(double x, double y, double z) { return x * x + y * y + z * z < 1; }
static bool bed(double x, double y, double z) {
  return cylinder(x, y, z) && z < 0.7 + 0.15 * sin(5 * x) + 0.1 * sin(9 * y + 13 * x);
}
static bool heap(double x, double y, double z) { return z > -1 && hypot(x, y) < (1 - z) / 2; }
static bool bend(double x, double y, double z) { return block(x, y, z) && (x < 0 || z < 0); }
static bool tube(double x, double y, double z) { return cylinder(x, z, y) && hypot(x, z) > 0.3; }
static bool halves(double x, double y, double z) { return block(x, y, z) && fabs(x) > 0.2; }

static bool holds(Shape shape, const double at[3], int dim, double half) {
  return dim == 3 ? shape(at[0] / half, at[1] / half, at[2] / half)
                  : shape(at[0] / half, 0, at[1] / half);
}

/* Centred on the origin, in no box. A bed gets strays in flight, and one far away. */
static Packing carve(const Packing *bulk, Shape shape, double half) {
  const int dim = bulk->frame.dim;
  const double middle = bulk->frame.cell[0][0] / 2;
  Packing packing = packing_box(1, 1, dim - 2);
  packing_set_periodic(&packing, "");
  packing.frame.has_box = 0;
  for (int64_t i = 0; i < bulk->frame.count; i++) {
    const double *from = bulk->position + 3 * i;
    const double at[3] = {from[0] - middle, from[1] - middle, dim == 3 ? from[2] - middle : 0};
    if (holds(shape, at, dim, half)) {
      packing_add(&packing, at[0], at[1], at[2], bulk->radius[i]);
    }
  }
  uint64_t seed = 5;
  for (int64_t strays = shape == bed ? packing.frame.count / 25 : 0; strays > 0; strays--) {
    double at[3] = {0, 0, 0};
    for (int k = 0; k < dim; k++) {
      at[k] = half * (2 * random_uniform(&seed) - 1);
    }
    at[dim - 1] = strays == 1 ? 1e7 : 3 * half + 2 * at[dim - 1];
    packing_add(&packing, at[0], at[1], at[2], 0.5);
  }
  return packing;
}

static void assert_window_in_shape(const CondnetResult *result, Shape shape, double half) {
  for (int point = 0; point < 9 * 9 * 9; point++) {
    const int eighths[3] = {point % 9, point / 9 % 9, point / 81};
    double at[3];
    for (int k = 0; k < 3; k++) {
      at[k] = result->window_lo[k] + eighths[k] * (result->window_hi[k] - result->window_lo[k]) / 8;
    }
    if (!holds(shape, at, result->dim, half)) {
      fail_msg("the window reaches out of the shape at %g %g %g", at[0], at[1], at[2]);
    }
  }
}

typedef struct Bulk {
  Packing packing;
  double half; /* of the shapes' width */
  CondnetResult result;
} Bulk;

/* In 2D a shape 20 diameters across has too few particles for one sample to be within 5%. */
static int make_bulks(void **state) {
  static Bulk bulks[2 * SEEDS];
  for (int i = 0; i < 2 * SEEDS; i++) {
    bulks[i].half = i < SEEDS ? 10 : 30;
    bulks[i].packing = packing_jammed(i < SEEDS ? 3 : 2, 2 * bulks[i].half, (uint64_t)i);
    bulks[i].result = evaluate(&bulks[i].packing.frame, "tol 1e-3");
  }
  *state = bulks;
  return 0;
}

static int free_bulks(void **state) {
  for (int i = 0; i < 2 * SEEDS; i++) {
    packing_free(&((Bulk *)*state)[i].packing);
  }
  return 0;
}

static void convex_shapes_give_the_bulk_value(void **state) {
  static const Shape SHAPES[] = {block, slab, cylinder, ball, bed};
  for (int i = 0; i < 2 * SEEDS * 5; i++) {
    const Bulk *bulk = (const Bulk *)*state + i / 5;
    Packing packing = carve(&bulk->packing, SHAPES[i % 5], bulk->half);
    const Outcome outcome = try_evaluate(&packing.frame, "tol 1e-3");
    assert_near(outcome.result.scalar / bulk->result.scalar, 1, 0.05);
    assert_window_in_shape(&outcome.result, SHAPES[i % 5], bulk->half);
    assert_true(outcome.result.sampled > packing.frame.count / 5);
    assert_false(warned(&outcome, CONDNET_WARNING_EMPTY_FACE));
    assert_false(warned(&outcome, CONDNET_WARNING_NO_BULK));
    packing_free(&packing);
  }
}

static void other_shapes_get_a_window_in_their_bulk(void **state) {
  static const Shape SHAPES[] = {heap, bend, tube, halves};
  for (int i = 0; i < 2 * SEEDS * 4; i++) {
    const Bulk *bulk = (const Bulk *)*state + i / 4;
    Packing packing = carve(&bulk->packing, SHAPES[i % 4], bulk->half);
    const CondnetResult result = evaluate(&packing.frame, "tol 1e-3");
    assert_window_in_shape(&result, SHAPES[i % 4], bulk->half);
    assert_true(result.sampled > packing.frame.count / 20);
    packing_free(&packing);
  }
}

/* A bed with a rough top and periodic sides, between plates and not. */
static void a_periodic_bed_gives_the_bulk_value(void **state) {
  for (int i = 0; i < 2 * SEEDS; i++) {
    const Bulk *bulk = (const Bulk *)*state + i;
    const int dim = bulk->result.dim;
    const double side = 2 * bulk->half;
    Packing packing = packing_box(side, side, dim == 3 ? side : 0);
    packing_set_periodic(&packing, dim == 3 ? "xz" : "x");
    packing.frame.cell[1][1] *= 5;
    for (int64_t p = 0; p < bulk->packing.frame.count; p++) {
      const double *at = bulk->packing.position + 3 * p;
      if (at[1] < side - 2 + 2 * sin(4 * M_PI * at[0] / side)) {
        packing_add(&packing, at[0], at[1], at[2], bulk->packing.radius[p]);
      }
    }
    const CondnetResult open = evaluate(&packing.frame, "tol 1e-3");
    const CondnetResult plates = evaluate(&packing.frame, "tol 1e-3 boundary plates y");
    assert_near(open.scalar / bulk->result.scalar, 1, 0.05);
    assert_near(plates.scalar / bulk->result.K[1], 1, 0.05);
    assert_near(open.window_lo[1], 1.1, 0.4);
    assert_near(open.window_hi[1], side - 5, 0.9);
    assert_near(plates.window_lo[1], 1.1, 0.4);
    assert_near(plates.window_hi[1], side - 4.5, 0.9);
    packing_free(&packing);
  }
}

/* Early in a pour, nearly as many particles are in flight as in the bed. */
static void a_falling_cloud_does_not_move_the_window(void **state) {
  for (int i = 0; i < 2 * SEEDS; i++) {
    const Bulk *bulk = (const Bulk *)*state + i;
    Packing packing = carve(&bulk->packing, slab, bulk->half);
    packing.frame.has_pairs = 1; /* none: only the window is of interest */
    const CondnetResult alone = evaluate(&packing.frame, "trust list");
    uint64_t seed = 1;
    for (int64_t left = packing.frame.count * 3 / 4; left > 0; left--) {
      double at[3] = {0, 0, 0};
      for (int k = 0; k < alone.dim; k++) {
        at[k] = bulk->half * (k + 1 < alone.dim ? 2 * random_uniform(&seed) - 1
                                                : 0.6 + 8 * random_uniform(&seed));
      }
      packing_add(&packing, at[0], at[1], at[2], 0.5);
    }
    const CondnetResult result = evaluate(&packing.frame, "trust list");
    for (int k = 0; k < alone.dim; k++) {
      assert_near(result.window_lo[k], alone.window_lo[k], 0.5);
      assert_near(result.window_hi[k], alone.window_hi[k], 0.5);
    }
    packing_free(&packing);
  }
}

/* Each step shakes every particle by up to 1% of a diameter, and takes away a stray. */
static void the_window_does_not_jump(void **state) {
  static const Shape SHAPES[] = {ball, bed};
  for (int i = 0; i < 4; i++) {
    const Bulk *bulk = (const Bulk *)*state + (i < 2 ? 0 : SEEDS);
    Packing packing = carve(&bulk->packing, SHAPES[i % 2], 10);
    packing.frame.has_pairs = 1; /* none: only the window is of interest */
    CondnetResult before = evaluate(&packing.frame, "trust list");
    uint64_t seed = 1;
    for (int step = 0; step < 12; step++) {
      packing.frame.count -= SHAPES[i % 2] == bed && step < 8;
      for (int64_t p = 0; p < 3 * packing.frame.count; p++) {
        packing.position[p] += 0.02 * (random_uniform(&seed) - 0.5);
      }
      const CondnetResult after = evaluate(&packing.frame, "trust list");
      for (int k = 0; k < after.dim; k++) {
        assert_near(after.window_lo[k], before.window_lo[k], 0.25);
        assert_near(after.window_hi[k], before.window_hi[k], 0.25);
      }
      before = after;
    }
    packing_free(&packing);
  }
}

static void threads_change_no_bit_of_the_window(void **state) {
  static const char *const RULES[] = {"trust list", "trust list window histogram",
                                      "trust list boundary plates z"};
  const Bulk *bulk = *state;
  Packing packing = packing_repeat(&bulk->packing, (const int[3]){1, 1, 3});
  packing_set_periodic(&packing, "x");
  packing.frame.has_pairs = 1; /* none: only the window is of interest */
  for (size_t rule = 0; rule < sizeof RULES / sizeof *RULES; rule++) {
    const CondnetResult alone = evaluate(&packing.frame, RULES[rule]);
    CondnetEvaluator *evaluator = make_evaluator(RULES[rule]);
    const CondnetResult *shared = NULL;
    condnet_evaluator_set_threads(evaluator, 3);
    assert_int_equal(condnet_evaluator_run(evaluator, &packing.frame, &shared, NULL), CONDNET_OK);
    for (int k = 0; k < 3; k++) {
      assert_near(shared->window_lo[k], alone.window_lo[k], 0);
      assert_near(shared->window_hi[k], alone.window_hi[k], 0);
    }
    condnet_evaluator_destroy(evaluator);
  }
  packing_free(&packing);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(convex_shapes_give_the_bulk_value),
      cmocka_unit_test(other_shapes_get_a_window_in_their_bulk),
      cmocka_unit_test(a_periodic_bed_gives_the_bulk_value),
      cmocka_unit_test(a_falling_cloud_does_not_move_the_window),
      cmocka_unit_test(the_window_does_not_jump),
      cmocka_unit_test(threads_change_no_bit_of_the_window),
  };
  return cmocka_run_group_tests(tests, make_bulks, free_bulks);
}
