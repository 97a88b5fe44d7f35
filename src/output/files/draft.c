#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "output/files/files.h"

static FILE *open_temporary(Draft *draft) {
  for (int number = 1;; number++) {
    snprintf(draft->temporary, sizeof draft->temporary, "%s.%d.part", draft->path, number);
    FILE *file = fopen(draft->temporary, "w+bxe");
    if (file || errno != EEXIST) {
      return file;
    }
  }
}

CondnetStatus cn_draft_open(Draft *draft, const char *path, const FileKind *kind,
                            CondnetError *error) {
  *draft = (Draft){.path = path};
  if (strlen(path) >= CN_PATH_TEXT) {
    errno = ENAMETOOLONG;
    return cn_fail_file(error, "write", path);
  }
  CN_TRY(cn_kind_check(kind, path, error));
  CN_TRY(cn_path_make_parents(path, error));
  struct stat facts;
  const bool writes_through = lstat(path, &facts) == 0 && !S_ISREG(facts.st_mode);
  draft->file = writes_through ? tmpfile() : open_temporary(draft);
  return draft->file ? CONDNET_OK : cn_fail_file(error, "write", path);
}

static bool same_bytes(int first, int second) {
  char a[8192], b[sizeof a];
  for (off_t at = 0;;) {
    const ssize_t count = pread(first, a, sizeof a, at);
    if (count < 0 || pread(second, b, sizeof b, at) != count || memcmp(a, b, (size_t)count) != 0) {
      return false;
    }
    if (count == 0) {
      return true;
    }
    at += count;
  }
}

/* By a copy, so that the path is never without a whole file. */
static CondnetStatus set_aside(Draft *draft, CondnetError *error) {
  struct stat facts;
  if (stat(draft->path, &facts) != 0 || !S_ISREG(facts.st_mode) || facts.st_size == 0) {
    return CONDNET_OK;
  }
  const int earlier = open(draft->path, O_RDONLY | O_CLOEXEC);
  if (earlier < 0) {
    return cn_fail_file(error, "set aside", draft->path);
  }
  char aside[CN_OUTPUT_PATH];
  const bool differs = !same_bytes(earlier, fileno(draft->file));
  const CondnetStatus status =
      differs ? cn_aside_copy(draft->path, earlier, 0, 0, aside, error) : CONDNET_OK;
  close(earlier);
  if (differs && status == CONDNET_OK) {
    cn_notice_add(&draft->notice, "the earlier '%s' is set aside as '%s'", draft->path, aside);
  }
  return status;
}

static bool write_through(const Draft *draft) {
  const int to = open(draft->path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  const int from = fileno(draft->file);
  const bool copied = to >= 0 && cn_file_copy(from, 0, lseek(from, 0, SEEK_END), to);
  return to >= 0 && close(to) == 0 && copied;
}

static CondnetStatus publish(Draft *draft, CondnetError *error) {
  if (fflush(draft->file) != 0 || ferror(draft->file) || !cn_file_confirm(fileno(draft->file))) {
    return cn_fail_file(error, "write", draft->path);
  }
  CN_TRY(set_aside(draft, error));
  const bool is_placed =
      draft->temporary[0] ? rename(draft->temporary, draft->path) == 0 : write_through(draft);
  return is_placed ? CONDNET_OK : cn_fail_file(error, "write", draft->path);
}

CondnetStatus cn_draft_close(Draft *draft, CondnetStatus status, CondnetError *error) {
  status = status == CONDNET_OK ? publish(draft, error) : status;
  fclose(draft->file);
  draft->file = NULL;
  if (status != CONDNET_OK && draft->temporary[0]) {
    remove(draft->temporary);
  }
  return status;
}

CondnetStatus cn_draft_check(const char *path, const FileKind *kind, CondnetError *error) {
  Draft trial;
  CN_TRY(cn_draft_open(&trial, path, kind, error));
  cn_draft_close(&trial, CONDNET_ERROR_IO, NULL);
  return CONDNET_OK;
}
