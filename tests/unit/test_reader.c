/* condnet_reader_* as a library: its calls, a host's locale, and failing allocations. */
#include <glob.h>
#include <locale.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "check.h"
#include "condnet.h"

#define INPUTS CONDNET_SOURCE_DIR "/tests/fuzz/inputs/"

static int allocations_left = -1; /* the one that finds 0 fails */

static bool may_allocate(void) { return allocations_left < 0 || allocations_left-- > 0; }

#define WRAP(type, name, parameters, arguments) \
  type __real_##name parameters;                \
  type __wrap_##name parameters { return may_allocate() ? __real_##name arguments : NULL; }

// NOLINTBEGIN(bugprone-macro-parentheses)
WRAP(void *, malloc, (size_t size), (size))
WRAP(void *, calloc, (size_t count, size_t size), (count, size))
WRAP(void *, realloc, (void *block, size_t size), (block, size))
WRAP(char *, strdup, (const char *text), (text))
WRAP(char *, strndup, (const char *text, size_t size), (text, size))
// NOLINTEND(bugprone-macro-parentheses)

/* Sums every length and id of every frame. */
static CondnetStatus read_sum(const char *path, const char *contacts, double *sum) {
  CondnetReader *reader = NULL;
  CondnetStatus status = condnet_reader_create(&reader, NULL);
  if (status == CONDNET_OK && contacts) {
    status = condnet_reader_parse(reader, 2, (const char *[]){"contacts", contacts}, NULL, NULL);
  }
  status = status == CONDNET_OK ? condnet_reader_open(reader, 1, &path, NULL) : status;
  *sum = 0;
  const CondnetFrame *frame = NULL;
  while (status == CONDNET_OK &&
         (status = condnet_reader_next(reader, &frame, NULL)) == CONDNET_OK && frame) {
    for (int64_t i = 0; i < 3 * frame->count; i++) {
      *sum += frame->position[i] + (frame->radius ? frame->radius[i / 3] : 0) + frame->cell[0][0];
    }
    for (int64_t i = 0; i < 2 * frame->pair_count; i++) {
      *sum += (double)frame->pair_ids[i];
    }
  }
  condnet_reader_destroy(reader);
  return status;
}

static glob_t particle_files(void) {
  glob_t files;
  assert_int_equal(glob(INPUTS "{binary,cfg,data,dump,edem,gsd,kratos,lf_dem,mercury,mfix,musen,"
                               "mercury_restart,table,xyz,xyzd,yade,yaml}/seed*",
                        GLOB_BRACE, NULL, &files),
                   0);
  return files;
}

static void assert_survives_failures(const char *path, const char *contacts) {
  double expected = 0;
  assert_int_equal(read_sum(path, contacts, &expected), CONDNET_OK);
  for (int allowed = 0;; allowed++) {
    double sum = 0;
    allocations_left = allowed;
    const CondnetStatus status = read_sum(path, contacts, &sum);
    const bool one_failed = allocations_left < 0;
    allocations_left = -1;
    assert_int_equal(status, one_failed ? CONDNET_ERROR_MEMORY : CONDNET_OK);
    if (!one_failed) {
      assert_true(allowed > 5 && sum == expected);
      return;
    }
  }
}

static void each_failing_allocation_is_an_error(void **state) {
  (void)state;
  glob_t files = particle_files();
  for (size_t i = 0; i < files.gl_pathc; i++) {
    assert_survives_failures(files.gl_pathv[i], NULL);
  }
  globfree(&files);
  assert_survives_failures(INPUTS "yade/seed-*", INPUTS "contacts/seed-table");
  if (CONDNET_HAVE_LIBARCHIVE) {
    assert_survives_failures(INPUTS "auto/seed-gzip", NULL);
  }
}

static void a_decimal_comma_in_the_locale_changes_no_number(void **state) {
  (void)state;
  setenv("LOCPATH", CONDNET_LOCALES, 1);
  glob_t files = particle_files();
  for (size_t i = 0; i < files.gl_pathc; i++) {
    double expected = 0;
    double sum = 0;
    double tiny = 0;
    char text[CN_NUMBER_TEXT];
    assert_int_equal(read_sum(files.gl_pathv[i], NULL, &expected), CONDNET_OK);
    if (!setlocale(LC_NUMERIC, "de_DE")) {
      globfree(&files);
      skip(); /* the build makes it from the package locales */
    }
    snprintf(text, sizeof text, "%g", 0.5);
    assert_string_equal(text, "0,5");
    assert_int_equal(read_sum(files.gl_pathv[i], NULL, &sum), CONDNET_OK);
    assert_string_equal(cn_format_double(-1.25e-90, text), "-1.25e-90");
    assert_true(cn_parse_double("1.5e-200", &tiny) && tiny == 1.5e-200);
    setlocale(LC_NUMERIC, "C");
    assert_true(sum == expected);
  }
  globfree(&files);
}

static void calls_out_of_order_are_refused(void **state) {
  (void)state;
  CondnetReader *reader = NULL;
  const CondnetFrame *frame = NULL;
  const char *path = INPUTS "dump/seed-tilted";
  CondnetError error;
  assert_int_equal(condnet_reader_create(NULL, NULL), CONDNET_ERROR_USAGE);
  assert_int_equal(condnet_reader_create(&reader, NULL), CONDNET_OK);
  assert_int_equal(condnet_reader_next(reader, &frame, NULL), CONDNET_ERROR_USAGE);
  assert_int_equal(condnet_reader_parse(reader, 1, (const char *[]){"frame"}, NULL, &error),
                   CONDNET_ERROR_USAGE);
  assert_contains(error.message, "did you mean 'frames'");
  assert_int_equal(condnet_reader_open(reader, 1, &path, NULL), CONDNET_OK);
  assert_int_equal(condnet_reader_open(reader, 1, &path, NULL), CONDNET_ERROR_USAGE);
  assert_int_equal(condnet_reader_set_comm(reader, NULL, NULL), CONDNET_ERROR_USAGE);
  assert_int_equal(condnet_reader_parse(reader, 2, (const char *[]){"dim", "2"}, NULL, NULL),
                   CONDNET_ERROR_USAGE);
  assert_null(condnet_reader_source(reader));
  for (int call = 0; call < 4; call++) {
    assert_int_equal(condnet_reader_next(reader, &frame, NULL), CONDNET_OK);
    assert_int_equal(frame != NULL, call < 2);
  }
  assert_int_equal(condnet_reader_source(reader)->line, 16);
  condnet_reader_destroy(reader);
  condnet_reader_destroy(NULL);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_failing_allocation_is_an_error),
      cmocka_unit_test(a_decimal_comma_in_the_locale_changes_no_number),
      cmocka_unit_test(calls_out_of_order_are_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
