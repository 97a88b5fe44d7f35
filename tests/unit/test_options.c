#include <math.h>
#include <stdio.h>
#include <string.h>

#include "check.h"
#include "options/options.h"

static int create(void **state) {
  return (int)condnet_options_create((CondnetOptions **)state, NULL);
}

static int destroy(void **state) {
  condnet_options_destroy(*state);
  return 0;
}

static void defaults(void **state) {
  const CondnetOptions *options = *state;
  assert_string_equal(options->law->name, "constant");
  assert_true(options->law_values[0] == 1 && options->tol == 1e-6 && options->field[0] == 1);
  assert_true(options->boundary == BOUNDARY_BULK && options->window == WINDOW_AUTO);
  assert_true(isnan(options->radius) && isnan(options->section) && options->vtk_every == 1);
  assert_int_equal(cn_options_check(options, 2, NULL), CONDNET_OK);
}

static void every_keyword_is_stored(void **state) {
  CondnetOptions *options = *state;
  assert_int_equal(
      condnet_options_set(
          options,
          "law gas 3 2 material 2 5 material 4 0 --material 2 7 material v_k bulk 0.7 gap 1e-3\n"
          "boundary plates y window y -1 2 window box section 4 radius 0.5\tsolver cg tol 1e-14 "
          "csv 'a b.csv' vtk \"it's\" vtk_every 3 field 0 -1 0 append yes on_error warn peratom "
          "no ",
          NULL),
      CONDNET_OK);
  assert_string_equal(options->law->name, "gas");
  assert_true(options->law_values[0] == 3 && options->law_values[1] == 2);
  assert_int_equal(options->materials.count, 2);
  assert_true(cn_types_value(&options->materials, 2, 1) == 7);
  assert_true(cn_types_value(&options->materials, 4, 1) == 0);
  assert_string_equal(options->material_variable, "k");
  assert_true(options->bulk == 0.7 && options->gap == 1e-3 && options->radius == 0.5);
  assert_true(options->boundary == BOUNDARY_PLATES && options->plate_axis == 1);
  assert_true(options->window == WINDOW_BOX && options->section == 4);
  assert_true(!options->window_given[0] && options->window_given[1]);
  assert_true(options->window_lo[1] == -1 && options->window_hi[1] == 2);
  assert_true(options->solver == SOLVER_CG && options->tol == 1e-14);
  assert_string_equal(options->csv, "a b.csv");
  assert_string_equal(options->vtk, "it's");
  assert_true(options->vtk_every == 3 && options->field_given && options->field[1] == -1);
  assert_true(options->append && options->warn_on_error && options->peratom == SWITCH_NO);
}

static void a_keyword_takes_only_its_own_words(void **state) {
  const char *const words[] = {"--window", "x", "-1", "1", "file.dump"};
  int used = 0;
  assert_int_equal(condnet_options_parse(*state, 5, words, &used, NULL), CONDNET_OK);
  assert_int_equal(used, 4);
  assert_int_equal(condnet_options_parse(*state, 3, words, &used, NULL), CONDNET_ERROR_USAGE);
  assert_int_equal(condnet_options_parse(*state, 0, words, &used, NULL), CONDNET_ERROR_USAGE);
}

static void errors_name_the_word_and_what_is_allowed(void **state) {
  static const char *const CASES[][3] = {
      {"windwo box", "'windwo'", "did you mean 'window'?"},
      {"--tolerance 1e-3", "'--tolerance'", "did you mean 'tol'?"},
      {"frobnicate", "unknown keyword 'frobnicate'", "manual"},
      {"law Herz 1", "'Herz'", "did you mean 'hertz'?"},
      {"law none", "'none'", "tunnel, gas"},
      {"law", "name is missing", "Usage: law"},
      {"law tunnel 1", "XI is missing", "law tunnel RC XI"},
      {"--law hertz --gap 1", "K is missing", "--law hertz K"},
      {"law constant 0", "'0'", "positive"},
      {"law gas 1 2", "KS", "above"},
      {"gap 1 gap -1", "'-1'", "from 0"},
      {"gap 1,5", "'1,5'", "number"},
      {"gap nan", "'nan'", "number"},
      {"radius inf", "'inf'", "positive"},
      {"tol 1", "'1'", "1e-14 to below 1"},
      {"tol 1e-15", "'1e-15'", "1e-14 to below 1"},
      {"tol tight", "'tight'", "1e-14 to below 1"},
      {"tol", "T is missing", "Usage: tol T"},
      {"material 1.5 2", "'1.5'", "whole number"},
      {"material 3*2 1", "'3*2'", "range such as 1*3"},
      {"pair 1 ** 1", "JTYPES", "'**'"},
      {"bond -1* 1", "'-1*'", "Usage: bond TYPES G"},
      {"type_radius * 0", "'0'", "positive"},
      {"bodies atom", "'atom'", "molecule"},
      {"contacts near", "'near'", "c_ and the ID"},
      {"law jkr 1 2", "GAMMA is missing", "law jkr K E GAMMA"},
      {"boundary walls z 2 1", "HI", "above LO"},
      {"boundary walls z v_lo", "HI is missing", "walls x|y|z LO HI"},
      {"boundary electrodes z top top", "'top'", "overlap"},
      {"boundary electrodes z z:1 2", "'z:1'", "z:0:1.5"},
      {"boundary electrodes z 1 z:2:1", "GROUP2", "'z:2:1'"},
      {"boundary electrodes z 1 z::1,z:2:", "GROUP2", "conditions"},
      {"voltage high", "'high'", "v_name"},
      {"material v_ 2", "'v_'", "v_name"},
      {"material 1 -2", "'-2'", "from 0"},
      {"boundary plates w", "'w'", "x, y, z"},
      {"boundary periodic", "'periodic'", "linear, plates"},
      {"window x 2 2", "HI", "above LO"},
      {"solver lu", "'lu'", "cholmod"},
      {"solver amg", "'amg'", "must be cg"},
      {"vtk_every 0", "'0'", "from 1"},
      {"vtk -", "'-'", "file name"},
      {"csv ''", "PATH", "from 1 to 4095"},
      {"csv 'open", "'open", "not closed"},
      {"field 0 0 0", "field", "not all be 0"},
      {"append true", "'true'", "yes, no"},
  };
  const CondnetOptions *options = *state;
  for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
    CondnetError error;
    assert_int_equal(condnet_options_set(*state, CASES[i][0], &error), CONDNET_ERROR_USAGE);
    assert_contains(error.message, CASES[i][1]);
    assert_contains(error.message, CASES[i][2]);
  }
  assert_true(options->gap == 0 && options->law == cn_laws[0] && !options->window_given[0]);
}

static void a_host_learns_what_the_keywords_name(void **state) {
  CondnetOptions *options = *state;
  assert_int_equal(condnet_options_needs(options), 0);
  assert_int_equal(condnet_options_set(options,
                                       "radius v_r boundary walls x 0 v_top voltage v_u contacts "
                                       "c_near bond 2* 1 bodies molecule pair 1 *3 2",
                                       NULL),
                   CONDNET_OK);
  assert_int_equal(condnet_options_needs(options), CONDNET_NEEDS_MOLECULES | CONDNET_NEEDS_BONDS);
  assert_string_equal(condnet_options_reference(options, CONDNET_REFERENCE_RADIUS), "r");
  assert_null(condnet_options_reference(options, CONDNET_REFERENCE_WALL_LO));
  assert_string_equal(condnet_options_reference(options, CONDNET_REFERENCE_WALL_HI), "top");
  assert_string_equal(condnet_options_reference(options, CONDNET_REFERENCE_VOLTAGE), "u");
  assert_string_equal(condnet_options_reference(options, CONDNET_REFERENCE_CONTACTS), "near");
  assert_int_equal(condnet_options_set(options, "boundary electrodes x left type:2", NULL), 0);
  assert_null(condnet_options_reference(options, CONDNET_REFERENCE_WALL_HI));
  assert_string_equal(condnet_options_reference(options, CONDNET_REFERENCE_ELECTRODE_1), "left");
  assert_null(condnet_options_reference(options, CONDNET_REFERENCE_ELECTRODE_2));

  static const char *const CAUSES[] = {"no molecule ids", "no bond types",
                                       "bond 2: the bond types are 1 to 1",
                                       "pair 3: the atom types are 1 to 2"};
  for (int mended = 0; mended <= 4; mended++) {
    const CondnetHost host = {.size = sizeof host,
                              .dim = 3,
                              .type_count = mended < 4 ? 2 : 3,
                              .bond_type_count = mended > 1 ? mended - 1 : 0,
                              .has_molecules = mended > 0};
    CondnetError error = {""};
    assert_int_equal(condnet_options_check(options, &host, &error) == CONDNET_OK, mended == 4);
    assert_contains(error.message, mended < 4 ? CAUSES[mended] : "");
  }
}

static void limits_are_refused(void **state) {
  char line[CN_PATH_TEXT + 8];
  for (int type = 0; type <= CN_MAX_TYPE_RULES; type++) {
    snprintf(line, sizeof line, "material %d 2", type);
    assert_int_equal(condnet_options_set(*state, line, NULL) == CONDNET_OK,
                     type < CN_MAX_TYPE_RULES);
  }
  snprintf(line, sizeof line, "csv %0*d", CN_PATH_TEXT - 1, 0);
  assert_int_equal(condnet_options_set(*state, line, NULL), CONDNET_OK);
  snprintf(line, sizeof line, "csv %0*d", CN_PATH_TEXT, 0);
  assert_int_equal(condnet_options_set(*state, line, NULL), CONDNET_ERROR_USAGE);
}

static void contradictions_are_refused(void **state) {
  static const char *const CASES[][2] = {
      {"bulk 0.7", "law constant"},   {"section 2", "boundary plates"},
      {"voltage 2", "two terminals"}, {"boundary plates x voltage 2 field 1 0 0", "give one"},
      {"boundary walls z 0 1", "2D"}, {"boundary plates z", "2D"},
      {"window z 0 1", "2D"},         {"field 1 0 1", "2D"}};
  for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
    CondnetOptions options = *(CondnetOptions *)*state;
    CondnetError error;
    assert_int_equal(condnet_options_set(&options, CASES[i][0], NULL), CONDNET_OK);
    assert_int_equal(cn_options_check(&options, 2, &error), CONDNET_ERROR_USAGE);
    assert_contains(error.message, CASES[i][1]);
    assert_int_equal(cn_options_check(&options, 3, NULL) == CONDNET_OK,
                     strcmp(CASES[i][1], "2D") == 0);
  }
}

#define WITH_OPTIONS(test) cmocka_unit_test_setup_teardown(test, create, destroy)

int main(void) {
  const struct CMUnitTest tests[] = {
      WITH_OPTIONS(defaults),
      WITH_OPTIONS(every_keyword_is_stored),
      WITH_OPTIONS(a_keyword_takes_only_its_own_words),
      WITH_OPTIONS(errors_name_the_word_and_what_is_allowed),
      WITH_OPTIONS(a_host_learns_what_the_keywords_name),
      WITH_OPTIONS(limits_are_refused),
      WITH_OPTIONS(contradictions_are_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
