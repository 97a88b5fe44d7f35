/* The shear strain of a box that flips as LAMMPS's fix deform flips it. */
#include <math.h>

#include "check.h"
#include "output/resume.h"

static const double LX = 4, LY = 5, LZ = 7;

static CondnetFrame flipped_box(double strain_xy, double strain_xz, double strain_yz) {
  double xy = strain_xy * LY, xz = strain_xz * LZ, yz = strain_yz * LZ;
  const double turns = round(yz / LY);
  yz -= turns * LY;
  xz -= turns * xy;
  xy -= round(xy / LX) * LX;
  xz -= round(xz / LX) * LX;
  return (CondnetFrame){
      .dim = 3, .has_box = 1, .periodic = {1, 1, 1}, .cell = {{LX}, {xy, LY}, {xz, yz, LZ}}};
}

static void assert_strain(const Shear *shear, double xy, double xz, double yz) {
  double strain[3];
  cn_shear_strain(shear, strain);
  assert_near(strain[0], xy, 1e-12);
  assert_near(strain[1], xz, 1e-12);
  assert_near(strain[2], yz, 1e-12);
}

static void follow(Shear *shear, CondnetFrame frame) { cn_shear_follow(shear, &frame); }

static void strain_is_continuous_on_all_three_tilts(void **state) {
  (void)state;
  Shear shear = {0};
  for (int i = 0; i <= 200; i++) {
    const double t = 0.05 * (i <= 120 ? i : 240 - i); /* there and part of the way back */
    follow(&shear, flipped_box(t, -0.7 * t, 0.4 * t));
    assert_strain(&shear, t, -0.7 * t, 0.4 * t);
  }
}

static void a_box_that_does_not_flip_may_jump(void **state) {
  (void)state;
  Shear shear = {0};
  CondnetFrame frame = flipped_box(0, 0, 0);
  for (int i = 0; i < 4; i++) {
    frame.cell[1][0] = 0.7 * i * LX;
    follow(&shear, frame);
    assert_strain(&shear, 0.7 * i * LX / LY, 0, 0);
  }
}

static void a_turned_cell_has_the_same_strain(void **state) {
  (void)state;
  CondnetFrame frame = flipped_box(0.3, 0.1, -0.2);
  for (int k = 0; k < 3; k++) {
    const double x = frame.cell[k][0], y = frame.cell[k][1];
    frame.cell[k][0] = 0.6 * x - 0.8 * y;
    frame.cell[k][1] = 0.8 * x + 0.6 * y;
  }
  Shear shear = {0};
  follow(&shear, frame);
  assert_strain(&shear, 0.3, 0.1, -0.2);
  follow(&shear, (CondnetFrame){.dim = 3});
  assert_strain(&shear, 0, 0, 0);
}

static void a_later_run_takes_up_the_earlier_flips(void **state) {
  (void)state;
  Shear earlier = {0}, later = {0};
  follow(&earlier, flipped_box(5.1, 0, 0));
  for (int i = 0; i <= 20; i++) {
    follow(&later, flipped_box(5.3 + 0.1 * i, 0, 0));
  }
  cn_shear_resume(&later, &earlier.box, (double[]){5.1, 0, 0}, false);
  assert_strain(&later, 7.3, 0, 0);

  Shear again = {0};
  follow(&again, flipped_box(7.3, 0, 0));
  cn_shear_resume(&again, &later.box, (double[]){7.3, 0, 0}, true);
  assert_strain(&again, 7.3, 0, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(strain_is_continuous_on_all_three_tilts),
      cmocka_unit_test(a_box_that_does_not_flip_may_jump),
      cmocka_unit_test(a_turned_cell_has_the_same_strain),
      cmocka_unit_test(a_later_run_takes_up_the_earlier_flips),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
