/* What all the condnet_*_parse functions have in common. */
#include "analyses/electrode/handle.h"
#include "check.h"
#include "generators/recipe.h"
#include "readers/reader.h"

#define WORDS(...) \
  (int)(sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *)), (const char *[]) { __VA_ARGS__ }

static void options_take_each_spelling(void **state) {
  (void)state;
  CondnetOptions *options = NULL;
  assert_int_equal(condnet_options_create(&options, NULL), CONDNET_OK);
  int used = 0;
  assert_int_equal(condnet_options_parse(options, WORDS("--field=-1", "2", "3", "x"), &used, NULL),
                   CONDNET_OK);
  assert_true(used == 3 && options->field[0] == -1 && options->field[2] == 3);
  assert_int_equal(condnet_options_parse(options, WORDS("vtk-every", "4"), NULL, NULL), CONDNET_OK);
  assert_int_equal(condnet_options_set(options, "on-error=warn csv=a=b tol=1e-3", NULL),
                   CONDNET_OK);
  assert_true(options->vtk_every == 4 && options->warn_on_error && options->tol == 1e-3);
  assert_string_equal(options->csv, "a=b");
  assert_int_equal(condnet_options_parse(options, WORDS("field=5", "5"), &used, NULL),
                   CONDNET_ERROR_USAGE);
  assert_true(used == 0 && options->field[0] == -1);
  condnet_options_destroy(options);
}

static void a_reader_takes_each_spelling(void **state) {
  (void)state;
  CondnetReader *reader = NULL;
  assert_int_equal(condnet_reader_create(&reader, NULL), CONDNET_OK);
  assert_int_equal(condnet_reader_parse(reader, WORDS("scale_radii=2"), NULL, NULL), CONDNET_OK);
  assert_true(reader->settings.radius_factor == 2);
  int used = 0;
  assert_int_equal(condnet_reader_parse(reader, WORDS("--rounding=auto", "1"), &used, NULL),
                   CONDNET_OK);
  assert_int_equal(used, 1);
  condnet_reader_destroy(reader);
}

static void a_generator_takes_each_spelling(void **state) {
  (void)state;
  CondnetGenerator *generator = NULL;
  assert_int_equal(condnet_generator_create(&generator, "dense", NULL), CONDNET_OK);
  assert_int_equal(condnet_generator_parse(generator, WORDS("--n=50"), NULL, NULL), CONDNET_OK);
  assert_int_equal(cn_generator_recipe(generator)->count, 50);
  condnet_generator_destroy(generator);
}

static void an_electrode_takes_each_spelling(void **state) {
  (void)state;
  CondnetElectrode *electrode = NULL;
  assert_int_equal(condnet_electrode_create(&electrode, NULL), CONDNET_OK);
  assert_int_equal(condnet_electrode_parse(electrode, WORDS("length_unit=2"), NULL, NULL),
                   CONDNET_OK);
  assert_int_equal(condnet_electrode_parse(electrode, WORDS("tol", "0.5"), NULL, NULL), CONDNET_OK);
  assert_true(electrode->settings.length_unit == 2 && electrode->settings.options.tol == 0.5);
  assert_int_equal(condnet_electrode_parse(electrode, WORDS("active", "1,x"), NULL, NULL),
                   CONDNET_ERROR_USAGE);
  assert_int_equal(electrode->settings.active.count, 0);
  assert_int_equal(condnet_electrode_parse(electrode, 1, NULL, NULL, NULL), CONDNET_ERROR_USAGE);
  condnet_electrode_destroy(electrode);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(options_take_each_spelling),
                                     cmocka_unit_test(a_reader_takes_each_spelling),
                                     cmocka_unit_test(a_generator_takes_each_spelling),
                                     cmocka_unit_test(an_electrode_takes_each_spelling)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
