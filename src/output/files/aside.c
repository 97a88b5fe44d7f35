#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/number.h"
#include "base/path.h"
#include "output/files/files.h"

static const char INFIX[] = ".old.";

void cn_notice_add(Notice *notice, const char *format, ...) {
  char clause[sizeof notice->text];
  va_list values;
  va_start(values, format);
  vsnprintf(clause, sizeof clause, format, values);
  va_end(values);
  const size_t used = strlen(notice->text);
  snprintf(notice->text + used, sizeof notice->text - used, "%s%.1000s", used ? "; " : "", clause);
}

/* A gap that the user has made is not filled, so a higher number is always the later. */
static int64_t highest_number(const char *path) {
  const char *name = cn_path_name(path);
  const size_t length = strlen(name);
  int64_t highest = 0;
  DIR *folder = cn_folder_of(path);
  for (const struct dirent *file = NULL; folder && (file = readdir(folder));) {
    int64_t number = 0;
    if (strncmp(file->d_name, name, length) == 0 &&
        strncmp(file->d_name + length, INFIX, strlen(INFIX)) == 0 &&
        cn_scan_integer(file->d_name + length + strlen(INFIX), &number) && number > highest &&
        number < INT32_MAX) {
      highest = number;
    }
  }
  if (folder) {
    closedir(folder);
  }
  return highest;
}

static bool create(const char *path, bool is_folder, mode_t mode) {
  if (is_folder) {
    return mkdir(path, 0777) == 0;
  }
  const int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
  return descriptor >= 0 && close(descriptor) == 0;
}

CondnetStatus cn_aside_reserve(const char *path, bool is_folder, char aside[CN_OUTPUT_PATH],
                               CondnetError *error) {
  struct stat facts; /* a private file stays private */
  const mode_t mode = stat(path, &facts) == 0 ? (facts.st_mode & 0666) | 0600 : 0666;
  for (int64_t number = highest_number(path) + 1;; number++) {
    snprintf(aside, CN_OUTPUT_PATH, "%.*s%s%" PRId64, CN_OUTPUT_PATH - 32, path, INFIX, number);
    if (create(aside, is_folder, mode)) {
      return CONDNET_OK;
    }
    if (errno != EEXIST) {
      return cn_fail_file(error, "set the earlier output aside as", aside);
    }
  }
}

CondnetStatus cn_aside_copy(const char *path, int descriptor, off_t head, off_t tail,
                            char aside[CN_OUTPUT_PATH], CondnetError *error) {
  char real[PATH_MAX];
  CN_TRY(cn_aside_reserve(realpath(path, real) ? real : path, false, aside, error));
  struct stat facts;
  const int copy = open(aside, O_WRONLY | O_CLOEXEC);
  CondnetStatus status = CONDNET_OK;
  if (copy < 0 || fstat(descriptor, &facts) != 0 || !cn_file_copy(descriptor, 0, head, copy) ||
      !cn_file_copy(descriptor, tail, facts.st_size, copy) ||
      (fsync(copy) != 0 && errno != EINVAL)) {
    status = cn_fail_file(error, "set the earlier output aside as", aside);
    unlink(aside);
  }
  if (copy >= 0) {
    close(copy);
  }
  return status;
}
