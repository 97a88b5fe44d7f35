/* The recorder through the library's interface, where a host goes on after a failure. */
#include <ftw.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "check.h"
#include "evaluate.h"
#include "output/vtk/vtk.h"
#include "packing.h"

typedef struct Run {
  char folder[32];
  Packing packing;
  CondnetEvaluator *evaluator;
  CondnetRecorder *recorder;
  CondnetError error;
} Run;

/* The linker sends the library's calloc here; it fails once, when the count runs out. */
static int callocs_left = -1;
void *__real_calloc(size_t count, size_t size);
void *__wrap_calloc(size_t count, size_t size) {
  return callocs_left >= 0 && callocs_left-- == 0 ? NULL : __real_calloc(count, size);
}

static int enter(void **state) {
  Run *run = *state = must_allocate(1, sizeof *run);
  *run = (Run){.folder = "recorder-XXXXXX",
               .packing = packing_random(2, 400, 6, 1),
               .evaluator = make_evaluator("")};
  return mkdtemp(run->folder) ? chdir(run->folder) : -1;
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *place) {
  (void)facts, (void)kind, (void)place;
  return remove(path);
}

static int leave(void **state) {
  Run *run = *state;
  condnet_recorder_destroy(run->recorder);
  condnet_evaluator_destroy(run->evaluator);
  packing_free(&run->packing);
  const int failed = chdir("..") || nftw(run->folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
  free(run);
  return failed;
}

static CondnetStatus create(Run *run, CondnetRecorder **recorder, const char *keywords) {
  CondnetOptions *options = make_options(keywords);
  const CondnetStatus status = condnet_recorder_create(recorder, options, NULL, &run->error);
  condnet_options_destroy(options);
  return status;
}

static CondnetStatus record(Run *run, int64_t step) {
  const CondnetResult *result = NULL;
  run->packing.frame.step = step;
  condnet_evaluator_run(run->evaluator, &run->packing.frame, &result, NULL);
  return condnet_recorder_write(run->recorder, run->evaluator, &run->packing.frame, result,
                                &run->error);
}

/* Under a limit on the size of files. Its signal is left to end the process, as in a host. */
static CondnetStatus record_within(Run *run, int64_t step, off_t bytes) {
  struct rlimit before;
  getrlimit(RLIMIT_FSIZE, &before);
  setrlimit(RLIMIT_FSIZE, &(struct rlimit){(rlim_t)bytes, before.rlim_max});
  const CondnetStatus status = record(run, step);
  setrlimit(RLIMIT_FSIZE, &before);
  return status;
}

static off_t size_of(const char *path) {
  struct stat facts;
  return stat(path, &facts) == 0 ? facts.st_size : -1;
}

static int count_lines(const char *path, const char *part) {
  FILE *file = fopen(path, "r");
  assert_non_null(file);
  char *line = NULL;
  size_t capacity = 0;
  int count = 0;
  while (getline(&line, &capacity, file) > 0) {
    count += strstr(line, part) != NULL;
  }
  free(line);
  fclose(file);
  return count;
}

static void a_row_that_does_not_fit_is_taken_back(void **state) {
  Run *run = *state;
  assert_int_equal(create(run, &run->recorder, "csv k.csv"), CONDNET_OK);
  assert_int_equal(record(run, 1), CONDNET_OK);
  const off_t whole = size_of("k.csv");
  assert_int_equal(record_within(run, 2, whole + 40), CONDNET_ERROR_IO);
  assert_contains(run->error.message, "k.csv");
  assert_int_equal(size_of("k.csv"), whole);
  assert_int_equal(record(run, 3), CONDNET_OK);
  assert_int_equal(count_lines("k.csv", "\n"), 3);
}

static void a_piece_that_does_not_fit_is_not_named(void **state) {
  Run *run = *state;
  assert_int_equal(create(run, &run->recorder, "vtk net"), CONDNET_OK);
  assert_int_equal(record(run, 1), CONDNET_OK);
  const off_t whole = size_of("net_contacts_1.vtp");
  for (off_t missing = 1; missing < whole; missing *= 3) {
    assert_int_equal(record_within(run, 2, whole - missing), CONDNET_ERROR_IO);
    assert_contains(run->error.message, "File too large");
    assert_int_equal(size_of("net_contacts_2.vtp"), -1);
    assert_int_equal(size_of("net_contacts_2.vtp.part"), -1);
  }
  assert_int_equal(record(run, 3), CONDNET_OK);
  assert_int_equal(count_lines("net_particles.pvd", "<DataSet"), 2);
}

static void a_failed_run_gives_a_row_of_nan_and_no_piece(void **state) {
  Run *run = *state;
  assert_int_equal(create(run, &run->recorder, "csv k.csv vtk net"), CONDNET_OK);
  run->packing.position[0] = NAN;
  assert_int_equal(record(run, 7), CONDNET_OK);
  assert_int_equal(count_lines("k.csv", "7,0,nan,nan,nan,nan,nan,nan,"), 1);
  assert_int_equal(size_of("net_particles_7.vtp"), -1);
}

static void one_path_has_one_recorder(void **state) {
  Run *run = *state;
  const char *const keywords[] = {"csv a/k.csv", "vtk a/net"};
  for (int i = 0; i < 2; i++) {
    CondnetRecorder *second = NULL;
    assert_int_equal(create(run, &run->recorder, keywords[i]), CONDNET_OK);
    assert_int_equal(record(run, 1), CONDNET_OK);
    assert_int_equal(create(run, &second, keywords[i]), CONDNET_ERROR_IO);
    assert_contains(run->error.message, "already being written");
    assert_null(second);
    condnet_recorder_destroy(run->recorder);
    assert_int_equal(create(run, &second, keywords[i]), CONDNET_OK);
    condnet_recorder_destroy(second);
    run->recorder = NULL;
  }
  assert_int_equal(count_lines("a/k.csv", "\n"), 2);
}

static void the_host_may_change_its_directory(void **state) {
  Run *run = *state;
  assert_int_equal(create(run, &run->recorder, "vtk out/net"), CONDNET_OK);
  assert_int_equal(chdir("out"), 0);
  const CondnetStatus status = record(run, 5);
  assert_int_equal(chdir(".."), 0);
  assert_int_equal(status, CONDNET_OK);
  assert_true(size_of("out/net_tensors_5.vtp") > 0);
}

static void every_allocation_may_fail(void **state) {
  Run *run = *state;
  CondnetOptions *options = make_options("csv k.csv vtk net");
  const CondnetResult *result = NULL;
  run->packing.frame.id = NULL;
  run->packing.frame.type = NULL;
  assert_int_equal(condnet_evaluator_run(run->evaluator, &run->packing.frame, &result, NULL),
                   CONDNET_OK);
  int failures = 0;
  for (bool reached = true; reached; failures += reached) {
    CondnetRecorder *recorder = NULL;
    callocs_left = failures;
    CondnetStatus status = condnet_recorder_create(&recorder, options, NULL, NULL);
    if (status == CONDNET_OK) {
      status = condnet_recorder_write(recorder, run->evaluator, &run->packing.frame, result, NULL);
    }
    reached = callocs_left < 0;
    callocs_left = -1;
    condnet_recorder_destroy(recorder);
    assert_int_equal(status, reached ? CONDNET_ERROR_MEMORY : CONDNET_OK);
  }
  condnet_options_destroy(options);
  assert_true(failures > 10);
}

static void a_decimal_comma_in_the_locale_changes_no_number(void **state) {
  Run *run = *state;
  setenv("LOCPATH", CONDNET_LOCALES, 1);
  if (!setlocale(LC_NUMERIC, "de_DE")) {
    skip();
  }
  run->packing.frame.time = 0.25;
  const CondnetStatus created = create(run, &run->recorder, "csv k.csv vtk net");
  const CondnetStatus written = record(run, 1000);
  setlocale(LC_NUMERIC, "C");
  assert_true(created == CONDNET_OK && written == CONDNET_OK);
  assert_int_equal(count_lines("k.csv", "1000,0.25,400,"), 1);
  assert_int_equal(count_lines("net_tensors.pvd", "timestep=\"1000\""), 1);
}

/* The text is that of release 2.0.0, which users' restart files hold. */
static void a_stored_bookmark_finds_its_row(void **state) {
  Run *run = *state;
  static const double position[] = {0, 0, 0, 1, 0, 0};
  CondnetFrame frame = {.size = sizeof frame,
                        .dim = 2,
                        .has_box = 1,
                        .periodic = {1, 1},
                        .cell = {{2}, {0, 4}},
                        .count = 2,
                        .position = position,
                        .radius = (const double[]){0.55, 0.55}};
  for (frame.step = 10; frame.step <= 20; frame.step += 10) {
    const CondnetResult *result = NULL;
    CondnetEvaluator *evaluator = make_evaluator("window box");
    condnet_recorder_destroy(run->recorder);
    assert_int_equal(create(run, &run->recorder, "csv k.csv"), CONDNET_OK);
    condnet_recorder_resume(run->recorder,
                            frame.step == 10 ? "1 2" : "0 0 0 10 2 2 0.25 0 -1 0 0 ");
    assert_int_equal(condnet_evaluator_run(evaluator, &frame, &result, NULL), CONDNET_OK);
    assert_int_equal(condnet_recorder_write(run->recorder, NULL, &frame, result, NULL), CONDNET_OK);
    condnet_evaluator_destroy(evaluator);
  }
  assert_null(condnet_recorder_notice(run->recorder));
  assert_int_equal(count_lines("k.csv", "\n"), 3);
  assert_string_equal(condnet_recorder_bookmark(run->recorder), "0 0 0 20 2 2 0.25 0 -1 0 0 ");
}

/* Each copy of the index is counted by the change of its descriptor. */
static void a_long_index_is_copied_a_few_times_over(void **state) {
  (void)state;
  Pvd pvd;
  assert_int_equal(cn_pvd_open(&pvd, "long.pvd", NULL), CONDNET_OK);
  off_t copied = 0;
  for (int64_t step = 0; step < 100000; step++) {
    const int before = pvd.descriptor;
    assert_int_equal(
        cn_pvd_add(&pvd, &(PvdEntry){.timestep = step, .stamp.step = step}, "a.vtp", NULL),
        CONDNET_OK);
    copied += pvd.descriptor != before ? pvd.limit : 0;
  }
  cn_pvd_close(&pvd);
  assert_int_in_range(copied, pvd.end, 7 * pvd.end);
  assert_int_equal(count_lines("long.pvd", "<DataSet"), 100000);

  assert_int_equal(cn_pvd_open(&pvd, "long.pvd", NULL), CONDNET_OK);
  assert_int_equal(cn_pvd_cut(&pvd, 60000, NULL), CONDNET_OK);
  cn_pvd_close(&pvd);
  assert_int_equal(count_lines("long.pvd", "<DataSet"), 60000);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_setup_teardown(a_row_that_does_not_fit_is_taken_back, enter, leave),
      cmocka_unit_test_setup_teardown(a_piece_that_does_not_fit_is_not_named, enter, leave),
      cmocka_unit_test_setup_teardown(a_failed_run_gives_a_row_of_nan_and_no_piece, enter, leave),
      cmocka_unit_test_setup_teardown(one_path_has_one_recorder, enter, leave),
      cmocka_unit_test_setup_teardown(the_host_may_change_its_directory, enter, leave),
      cmocka_unit_test_setup_teardown(every_allocation_may_fail, enter, leave),
      cmocka_unit_test_setup_teardown(a_decimal_comma_in_the_locale_changes_no_number, enter,
                                      leave),
      cmocka_unit_test_setup_teardown(a_stored_bookmark_finds_its_row, enter, leave),
      cmocka_unit_test_setup_teardown(a_long_index_is_copied_a_few_times_over, enter, leave),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
