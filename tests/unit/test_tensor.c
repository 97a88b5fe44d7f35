#include <math.h>

#include "base/tensor.h"
#include "check.h"
#include "packing.h"

static void principal_axes_rebuild_the_tensor(void **state) {
  (void)state;
  static const int ROW[6] = {0, 1, 2, 0, 0, 1};
  static const int COLUMN[6] = {0, 1, 2, 1, 2, 2};
  uint64_t seed = 1;
  for (int trial = 0; trial < 200; trial++) {
    const int dim = 2 + trial % 2;
    const double unit = pow(10, trial % 9 * 20 - 80);
    double tensor[6];
    for (int k = 0; k < 6; k++) {
      tensor[k] = COLUMN[k] < dim ? unit * (random_uniform(&seed) - 0.3) : 0;
    }
    double values[3];
    double axes[3][3];
    cn_tensor_principal(tensor, dim, values, axes);
    double rebuilt[6] = {0};
    for (int i = 0; i < 18; i++) {
      rebuilt[i % 6] += values[i / 6] * axes[i / 6][ROW[i % 6]] * axes[i / 6][COLUMN[i % 6]];
    }
    assert_tensor(rebuilt, tensor, 1e-14);
    assert_true(values[0] >= values[1] && (dim == 2 ? values[2] == 0 : values[1] >= values[2]));
    assert_near(cn_tensor_determinant(tensor, dim),
                values[0] * values[1] * (dim == 3 ? values[2] : 1), 1e-14 * pow(unit, dim));
  }
}

static void angles_between_major_axes(void **state) {
  (void)state;
  const double along_x[6] = {2, 1, 1, 0, 0, 0};
  const double along_y[6] = {1, 2, 1, 0, 0, 0};
  const double rising[6] = {2, 2, 1, 1, 0, 0};
  const double falling[6] = {2, 2, 1, -1, 0, 0};
  assert_near(cn_tensor_angle(along_x, rising, 2), 45, 1e-12);
  assert_near(cn_tensor_angle(along_x, falling, 2), -45, 1e-12);
  assert_near(cn_tensor_angle(along_y, falling, 2), 45, 1e-12);
  assert_near(cn_tensor_angle(along_y, along_x, 2), 90, 1e-12);
  assert_near(cn_tensor_angle(along_x, falling, 3), 45, 1e-12);
  assert_true(isnan(cn_tensor_angle(along_x, (const double[6]){1, 1, 0.5, 0, 0, 0}, 3)));
  assert_true(isnan(cn_tensor_angle(along_x, (const double[6]){0}, 2)));
  assert_true(isnan(cn_tensor_angle((const double[6]){1, NAN}, along_x, 2)));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(principal_axes_rebuild_the_tensor),
      cmocka_unit_test(angles_between_major_axes),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
