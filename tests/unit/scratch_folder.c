#include "scratch_folder.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int scratch_folder_enter(void **state) {
  char name[] = "scratch.XXXXXX";
  *state = mkdtemp(name) && chdir(name) == 0 ? strdup(name) : NULL;
  return *state ? 0 : -1;
}

int scratch_folder_leave(void **state) {
  glob_t files;
  if (*state && glob("*", 0, NULL, &files) == 0) {
    for (size_t i = 0; i < files.gl_pathc; i++) {
      unlink(files.gl_pathv[i]);
    }
    globfree(&files);
  }
  const int outcome = *state && chdir("..") == 0 ? rmdir(*state) : -1;
  free(*state);
  return outcome;
}
