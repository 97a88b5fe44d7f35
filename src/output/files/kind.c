#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "base/error.h"
#include "output/files/files.h"

enum { HEAD_BYTES = 1 << 14 };

static bool repeats_first_line(FILE *file) {
  char first[256], line[sizeof first];
  bool repeats = false;
  if (fseek(file, 0, SEEK_SET) == 0 && fgets(first, sizeof first, file)) {
    while (!repeats && fgets(line, sizeof line, file)) {
      repeats = strcmp(line, first) == 0;
    }
  }
  return repeats;
}

static bool is_of_kind(const FileKind *kind, FILE *file) {
  char head[HEAD_BYTES + 1] = "";
  return fread(head, 1, HEAD_BYTES, file) > 0 &&
         (!kind->start || strncmp(head, kind->start, strlen(kind->start)) == 0) &&
         (!kind->holds || strstr(head, kind->holds)) &&
         (!kind->lacks || !strstr(head, kind->lacks)) &&
         !(kind->starts_once && repeats_first_line(file));
}

CondnetStatus cn_kind_refuse(const char *name, const char *path, CondnetError *error) {
  return cn_fail(error, CONDNET_ERROR_DATA,
                 "will not write over '%.800s': it is not %s. Give the output another name, or "
                 "remove that file",
                 path, name);
}

CondnetStatus cn_kind_check(const FileKind *kind, const char *path, CondnetError *error) {
  struct stat facts;
  if (stat(path, &facts) != 0) {
    return CONDNET_OK;
  }
  if (S_ISDIR(facts.st_mode)) {
    errno = EISDIR;
    return cn_fail_file(error, "write", path);
  }
  if (!S_ISREG(facts.st_mode) || facts.st_size == 0) {
    return CONDNET_OK;
  }
  FILE *file = fopen(path, "rbe");
  if (!file) {
    return cn_fail_file(error, "read, before writing over it,", path);
  }
  const bool matches = is_of_kind(kind, file);
  fclose(file);
  return matches ? CONDNET_OK : cn_kind_refuse(kind->name, path, error);
}
