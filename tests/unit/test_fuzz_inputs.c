/* Replays tests/fuzz/inputs: the seeds, which must be read, and what the fuzzer has found. */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../fuzz/targets.h"
#include "check.h"
#include "scratch_folder.h"

static CondnetStatus replay(const FuzzTarget *target, const char *path) {
  static uint8_t bytes[1 << 16];
  FILE *file = fopen(path, "rb");
  assert_non_null(file);
  const size_t size = fread(bytes, 1, sizeof bytes, file);
  fclose(file);
  return target->run(target->name, bytes, size);
}

static int may_lack_a_library(const FuzzTarget *target) {
  return !CONDNET_HAVE_LIBARCHIVE || strcmp(target->name, "vtk") == 0 ||
         (!CONDNET_HAVE_JSON && strcmp(target->name, "bpx") == 0);
}

static void every_stored_input_is_survived(void **state) {
  (void)state;
  for (const FuzzTarget *target = fuzz_targets; target->name; target++) {
    char pattern[4096];
    snprintf(pattern, sizeof pattern, CONDNET_SOURCE_DIR "/tests/fuzz/inputs/%s/*", target->name);
    glob_t inputs;
    assert_int_equal(glob(pattern, 0, NULL, &inputs), 0);
    for (size_t i = 0; i < inputs.gl_pathc; i++) {
      const char *path = inputs.gl_pathv[i];
      const CondnetStatus status = replay(target, path);
      if (status == CONDNET_ERROR_UNSUPPORTED && may_lack_a_library(target)) {
        print_message("skipped, since this build cannot read it: %s\n", path);
      } else if (strstr(strrchr(path, '/'), "seed") && status != CONDNET_OK) {
        fail_msg("%s was refused", path);
      }
    }
    globfree(&inputs);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(every_stored_input_is_survived)};
  return cmocka_run_group_tests(tests, scratch_folder_enter, scratch_folder_leave);
}
