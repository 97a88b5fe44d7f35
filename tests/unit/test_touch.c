/* The distance, depth, normal and curvature of two shapes. */
#include <stdlib.h>

#include "base/vec4.h"
#include "check.h"
#include "geometry/shapes/shapes.h"
#include "shaped.h"

typedef struct Couple {
  int dim;
  Shape shape[2];
  Vec4 branch;
} Couple;

static Touch touch_of(const Couple *couple) {
  Touch touch;
  assert_true(cn_shapes_touch(&couple->shape[0], &couple->shape[1], couple->branch, couple->dim,
                              INFINITY, &touch));
  return touch;
}

static double reduced_radius(Touch touch) {
  return 1 / (1 / touch.radius[0] + 1 / touch.radius[1]);
}

static double overlap_along(const Couple *couple, Vec4 normal) {
  return cn_shape_reach(&couple->shape[0], normal) + cn_shape_reach(&couple->shape[1], normal) -
         cn_dot3(normal, couple->branch);
}

static Vec4 random_vector(int dim, uint64_t *seed) {
  Vec4 vector = {0};
  for (int k = 0; k < dim; k++) {
    vector[k] = 2 * random_uniform(seed) - 1;
  }
  return vector;
}

/* A random walk downhill. Its start and its steps are stretched as one shape or the other is. */
static double walk_down(const Couple *couple, uint64_t *seed) {
  Vec4 normal = {0};
  double least = INFINITY;
  double stride = 1;
  for (int step = 0; step < 150; step++) {
    const Shape *shape = &couple->shape[random_uniform(seed) < 0.5];
    const double thickness = cn_shape_thickness(shape, couple->dim) + 1e-9;
    const Vec4 own = random_vector(couple->dim, seed);
    Vec4 next = normal;
    for (int k = 0; k < couple->dim; k++) {
      next += stride * own[k] * thickness / (shape->half[k] + thickness) * shape->axis[k];
    }
    const double overlap = overlap_along(couple, cn_unit(next));
    stride *= overlap < least ? 1.5 : 0.85;
    normal = overlap < least ? cn_unit(next) : normal;
    least = cn_min(least, overlap);
  }
  return least;
}

/* The second centre is near enough for every depth, and gaps too. */
static Couple random_couple(uint64_t seed, double most_aspect) {
  Couple couple = {.dim = 2 + (seed % 4 > 0)};
  Shaped shaped = shaped_random(couple.dim, 2, 1, seed);
  for (int i = 0; i < 2; i++) {
    const double size = 0.2 + random_uniform(&seed);
    const double thin = size / pow(most_aspect, random_uniform(&seed));
    const double middle[3] = {size, thin, thin + (size - thin) * random_uniform(&seed)};
    const int form = (int)(6 * random_uniform(&seed));
    if (form < 3) {
      shaped_set_ellipsoid(&shaped, i, thin, size, middle[form]);
    } else {
      shaped_set_fibre(&shaped, i, form < 5 ? 2 * size : 0, thin);
    }
    couple.shape[i] = shaped_read(&shaped, i);
    const Vec4 own = random_vector(couple.dim, &seed);
    for (int k = 0; k < couple.dim; k++) {
      const Shape *shape = &couple.shape[i];
      couple.branch += 1.2 * own[k] * (shape->half[k] + shape->radius) * shape->axis[k];
    }
  }
  couple.branch *= seed % 16 == 0 ? 0 : 1;
  shaped_free(&shaped);
  return couple;
}

static void no_direction_parts_two_shapes_sooner(void **state) {
  (void)state;
  const char *text = getenv("CONDNET_TRIALS");
  const uint64_t trials = text ? strtoull(text, NULL, 10) : 300;
  uint64_t deep = 0;
  uint64_t apart = 0;
  for (uint64_t trial = 0; trial < trials; trial++) {
    const double aspects[3] = {3, 100, 1e5};
    const Couple couple = random_couple(trial, aspects[trial % 3]);
    const Touch touch = touch_of(&couple);
    if (cn_norm(couple.branch) + couple.shape[0].half[0] + couple.shape[1].half[0] == 0) {
      assert_near(cn_norm(touch.normal), 0, 0);
      continue;
    }
    const double thickness = cn_shape_thickness(&couple.shape[0], couple.dim) +
                             cn_shape_thickness(&couple.shape[1], couple.dim);
    assert_near(cn_norm(touch.normal), 1, 1e-14);
    assert_near(overlap_along(&couple, touch.normal), touch.overlap, 1e-9 * thickness + 1e-14);
    assert_true(reduced_radius(touch) > 0 && isfinite(touch.radius[0] + touch.radius[1]));
    uint64_t seed = trial;
    for (int start = 0; start < 12; start++) {
      assert_near(cn_min(walk_down(&couple, &seed), touch.overlap), touch.overlap,
                  1e-9 * thickness + 1e-14);
    }
    deep += touch.overlap > thickness / 4;
    apart += touch.overlap < 0;
  }
  assert_true(deep > trials / 5 && apart > trials / 20);
}

/* Built backwards: the branch is where two surface points with opposite normals are `gap` apart. */
static void a_gap_and_its_normal_are_found_again(void **state) {
  (void)state;
  for (uint64_t trial = 0; trial < 2000; trial++) {
    Couple couple = random_couple(trial, 100);
    uint64_t seed = trial;
    const Vec4 normal = cn_unit(random_vector(couple.dim, &seed));
    const double gap = trial % 5 ? pow(1e-6, random_uniform(&seed)) : 0;
    couple.branch = gap * normal;
    for (const Shape *shape = couple.shape; shape < couple.shape + 2; shape++) {
      const Vec4 stretched = cn_shape_halves(shape) * cn_shape_own(shape, normal);
      couple.branch += shape->radius * normal;
      for (int k = 0; k < 3 && shape->half[0] > 0; k++) {
        couple.branch += shape->half[k] * stretched[k] / cn_norm(stretched) * shape->axis[k];
      }
    }
    const Touch touch = touch_of(&couple);
    assert_near(touch.overlap, -gap, 1e-13);
    assert_near(cn_norm(touch.normal - normal), 0, 1e-9);
  }
}

static Touch touch_at(Shaped *shaped, Vec4 branch) {
  return touch_of(&(Couple){
      shaped->packing.frame.dim, {shaped_read(shaped, 0), shaped_read(shaped, 1)}, branch});
}

static Shaped unturned_couple(int dim) {
  Shaped shaped = shaped_random(dim, 2, 1, 1);
  shaped_turn(&shaped, 0, 2, 0);
  shaped_turn(&shaped, 1, 2, 0);
  return shaped;
}

static void ellipsoids_have_the_curvature_of_their_poles(void **state) {
  (void)state;
  Shaped shaped = unturned_couple(3);
  shaped_set_ellipsoid(&shaped, 0, 3, 2, 1);
  shaped_set_ellipsoid(&shaped, 1, 3, 2, 1);
  assert_near(reduced_radius(touch_at(&shaped, (Vec4){5.9, 0, 0})), 2.0 / 3 / 2, 1e-12);
  assert_near(reduced_radius(touch_at(&shaped, (Vec4){0, 0, -1.9})), 6.0 / 2, 1e-12);
  shaped_turn(&shaped, 1, 2, 90);
  assert_near(reduced_radius(touch_at(&shaped, (Vec4){0, 0, 1.9})), 1 / (1.0 / 9 + 0.25), 1e-12);
  /* Deep along x, the way out is along z. */
  const Touch deep = touch_at(&shaped, (Vec4){0.1, 0, 0});
  assert_true(deep.overlap < 2 && deep.overlap > 1.999 && fabs(deep.normal[2]) > 0.999);

  const Shape shape = shaped_read(&shaped, 0);
  const Touch wall = cn_shape_touch_wall(&shape, (Vec4){0, -1, 0, 0}, 1.75, 3);
  assert_near(wall.overlap, 0.25, 1e-15);
  assert_near(reduced_radius(wall), 3.0 / 2, 1e-14);

  shaped.packing.frame.dim = 2;
  const Touch flat = touch_at(&shaped, (Vec4){4.9, 0, 0});
  assert_near(flat.radius[0], 4.0 / 3, 1e-12);
  assert_near(flat.radius[1], 9.0 / 2, 1e-12);
  shaped_free(&shaped);
}

static void fibres_meet_by_their_sides_and_caps(void **state) {
  (void)state;
  Shaped shaped = unturned_couple(3);
  shaped_set_fibre(&shaped, 0, 20, 0.5);
  shaped_set_fibre(&shaped, 1, 10, 0.5);
  assert_near(reduced_radius(touch_at(&shaped, (Vec4){15.9, 0, 0})), 0.25, 1e-14);
  const Touch parallel = touch_at(&shaped, (Vec4){11, 0.9, 0});
  assert_near(reduced_radius(parallel), 0.25 + 5, 1e-14);
  assert_near(parallel.along[0], 8, 1e-14);
  assert_near(parallel.along[1], -3, 1e-14);
  shaped_turn(&shaped, 1, 2, 30);
  const Touch crossed = touch_at(&shaped, (Vec4){2, 1, 0.9});
  assert_near(crossed.overlap, 0.1, 1e-14);
  assert_near(reduced_radius(crossed), 0.5 / 0.5, 1e-14);
  assert_near(crossed.along[0], 2 - sqrt(3), 1e-14);
  assert_near(crossed.along[1], -2, 1e-14);
  assert_near(fabs(touch_at(&shaped, (Vec4){2, 1, 0}).normal[2]), 1, 1e-14);

  shaped.packing.frame.dim = 2;
  const Touch in_plane = touch_at(&shaped, (Vec4){2, 1, 0});
  assert_near(in_plane.overlap, 1 + 2.5 - 1, 1e-14);
  assert_near(in_plane.normal[1], 1, 1e-14);
  assert_near(reduced_radius(in_plane), 0.5, 1e-11);
  shaped_free(&shaped);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(no_direction_parts_two_shapes_sooner),
                                     cmocka_unit_test(a_gap_and_its_normal_are_found_again),
                                     cmocka_unit_test(ellipsoids_have_the_curvature_of_their_poles),
                                     cmocka_unit_test(fibres_meet_by_their_sides_and_caps)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
