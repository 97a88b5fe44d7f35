/* The table of columns: every place in the CSV and in LAMMPS is taken once, and keeps its meaning.
 */
#include <math.h>
#include <string.h>

#include "check.h"
#include "output/csv/csv.h"

static void the_csv_has_every_place_once(void **state) {
  (void)state;
  char header[4096] = "", *end = header;
  for (int place = 0; place < cn_column_count(); place++) {
    assert_non_null(cn_column_name(place));
    end = stpcpy(stpcpy(end, cn_column_name(place)), ",");
    for (int earlier = 0; earlier < place; earlier++) {
      assert_string_not_equal(cn_column_name(earlier), cn_column_name(place));
    }
  }
  assert_null(cn_column_name(cn_column_count()));
  const char *released =
      "step,time,particles,contacts,sampled,z,volume,Kxx,Kyy,Kzz,Kxy,Kxz,Kyz,Axx,Ayy,Azz,Axy,Axz,"
      "Ayz,Klatxx,Klatyy,Klatzz,Klatxy,Klatxz,Klatyz,Kaffxx,Kaffyy,Kaffzz,Kaffxy,Kaffxz,Kaffyz,"
      "spans_x,spans_y,spans_z,error,dim,K,solid_fraction,clusters,backbone,backbone_share,K1,K2,"
      "K3,A1,A2,A3,angle,plate_conductance,strain_xy,strain_xz,strain_yz,box_lx,box_ly,box_lz,"
      "box_xy,box_xz,box_yz,window_xlo,window_xhi,window_ylo,window_yhi,window_zlo,window_zhi,"
      "iterations,warnings,";
  header[strlen(released)] = '\0';
  assert_string_equal(header, released);
}

static void lammps_has_every_place_once(void **state) {
  (void)state;
  for (CondnetTable table = CONDNET_TABLE_RESULT; table <= CONDNET_TABLE_CONTACTS; table++) {
    for (int place = 1; place <= condnet_table_width(table); place++) {
      int owners = 0;
      const CondnetColumn *column = NULL;
      for (int i = 0; (column = condnet_column(table, i)); i++) {
        owners += column->place > 0 && place >= column->place &&
                  place < column->place + (int)column->layout;
      }
      assert_int_equal(owners, 1);
    }
  }
}

static void the_vector_is_that_of_the_manual(void **state) {
  (void)state;
  /* clang-format off */
  const CondnetResult result = {
      .K = {1, 2, 3, 4, 5, 6}, .A = {7, 8, 9, 10, 11, 12}, .Klat = {13, 14, 15, 16, 17, 18},
      .Kaff = {19, 20, 21, 22, 23, 24}, .z = 25, .contacts = 26, .spans = {27, 28, 29}, .error = 30,
      .solid_fraction = 31, .backbone_share = 32, .plate_conductance = 33, .K_values = {34, 35, 36},
      .A_values = {37, 38, 39}, .angle = 40, .bonds = 41, .wall_contacts = 42};
  /* clang-format on */
  double vector[256] = {0};
  condnet_table_fill(CONDNET_TABLE_RESULT, &result, NULL, vector);
  for (int k = 0; k < 42; k++) {
    assert_near(vector[k], k + 1, 0);
  }
}

static void a_blank_result_has_no_measure(void **state) {
  (void)state;
  CondnetResult result = {.time = 2.5, .solver = "none"};
  cn_result_blank(&result);
  assert_true(cn_result_failed(&result) && isnan(result.A_axes[2][2]) && result.time == 2.5);
  assert_string_equal(result.solver, "none");
  assert_string_equal(result.sample, "");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_csv_has_every_place_once),
      cmocka_unit_test(lammps_has_every_place_once),
      cmocka_unit_test(the_vector_is_that_of_the_manual),
      cmocka_unit_test(a_blank_result_has_no_measure),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
