#include "output/files/files.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "base/path.h"
#include "base/scramble.h"

CondnetStatus cn_fail_file(CondnetError *error, const char *verb, const char *path) {
  const int cause = errno;
  char text[128] = "";
  if (cause == 0 || strerror_r(cause, text, sizeof text) != 0) {
    snprintf(text, sizeof text, "the system gave no cause");
  }
  return cn_fail(error, cause == ENOMEM ? CONDNET_ERROR_MEMORY : CONDNET_ERROR_IO,
                 "cannot %s '%.800s': %s", verb, path, text);
}

CondnetStatus cn_path_absolute(const char *path, char absolute[CN_PATH_TEXT], CondnetError *error) {
  absolute[0] = '\0';
  if (path[0] != '/' && !getcwd(absolute, CN_PATH_TEXT)) {
    return cn_fail_file(error, "find the folder of", path);
  }
  const size_t used = strlen(absolute);
  const int length = snprintf(absolute + used, CN_PATH_TEXT - used, "%s%s", used ? "/" : "", path);
  if (used + (size_t)length >= CN_PATH_TEXT) {
    errno = ENAMETOOLONG;
    return cn_fail_file(error, "write", path);
  }
  return CONDNET_OK;
}

void cn_path_temporary(const char *path, char temporary[CN_OUTPUT_PATH]) {
  snprintf(temporary, CN_OUTPUT_PATH, "%.*s.part", CN_OUTPUT_PATH - 8, path);
}

CondnetStatus cn_path_make_parents(const char *path, CondnetError *error) {
  char folder[CN_OUTPUT_PATH];
  snprintf(folder, sizeof folder, "%s", path);
  for (char *slash = strchr(folder + (folder[0] == '/'), '/'); slash;
       slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    struct stat facts;
    if (stat(folder, &facts) != 0 && mkdir(folder, 0777) != 0 && errno != EEXIST) {
      const int cause = errno;
      char verb[256];
      snprintf(verb, sizeof verb, "create the folder '%.200s' for", folder);
      errno = cause;
      return cn_fail_file(error, verb, path);
    }
    *slash = '/';
  }
  return CONDNET_OK;
}

DIR *cn_folder_of(const char *path) {
  char folder[CN_OUTPUT_PATH];
  snprintf(folder, sizeof folder, "%.*s.", (int)(cn_path_name(path) - path), path);
  return opendir(folder);
}

bool cn_same_file(const char *first, const char *second) {
  struct stat a, b;
  return stat(first, &a) == 0 && stat(second, &b) == 0 && S_ISREG(a.st_mode) &&
         a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

CondnetStatus cn_file_lock(int descriptor, const char *path, CondnetError *error) {
  if (flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    return cn_fail(error, CONDNET_ERROR_IO,
                   "'%s' is already being written by another series; give each its own path", path);
  }
  return CONDNET_OK;
}

bool cn_file_write(int descriptor, const void *data, size_t bytes, off_t offset) {
  for (size_t done = 0; done < bytes;) {
    const char *rest = (const char *)data + done;
    errno = 0;
    const ssize_t written = offset < 0
                                ? write(descriptor, rest, bytes - done)
                                : pwrite(descriptor, rest, bytes - done, offset + (off_t)done);
    if (written > 0) {
      done += (size_t)written;
    } else if (errno != EINTR) {
      return false;
    }
  }
  return true;
}

bool cn_file_copy(int from, off_t start, off_t end, int to) {
  char block[16384];
  while (start < end) {
    const size_t wanted = end - start < (off_t)sizeof block ? (size_t)(end - start) : sizeof block;
    errno = 0;
    const ssize_t got = pread(from, block, wanted, start);
    if (got <= 0 || !cn_file_write(to, block, (size_t)got, -1)) {
      return false;
    }
    start += got;
  }
  return true;
}

bool cn_file_confirm(int descriptor) {
  const int twin = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
  return twin < 0 || close(twin) == 0;
}

uint64_t cn_file_mark(int descriptor, off_t end) {
  uint64_t tail[128] = {0};
  const size_t bytes = end < (off_t)sizeof tail ? (size_t)end : sizeof tail;
  struct stat facts;
  if (fstat(descriptor, &facts) != 0 || pread(descriptor, tail, bytes, end - (off_t)bytes) < 0) {
    return 0;
  }
  uint64_t mark = cn_scramble(cn_scramble(facts.st_dev) ^ facts.st_ino) ^ (uint64_t)end;
  for (size_t i = 0; i < sizeof tail / sizeof *tail; i++) {
    mark = cn_scramble(mark) ^ tail[i];
  }
  return mark;
}

FILE *cn_file_lines(int descriptor, off_t offset) {
  if (lseek(descriptor, offset, SEEK_SET) < 0) {
    return NULL;
  }
  const int twin = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
  FILE *file = twin < 0 ? NULL : fdopen(twin, "r");
  if (!file && twin >= 0) {
    close(twin);
  }
  return file;
}

static sigset_t size_signal(void) {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGXFSZ);
  return signals;
}

bool cn_size_signal_hold(void) {
  const sigset_t signals = size_signal();
  sigset_t before;
  return pthread_sigmask(SIG_BLOCK, &signals, &before) == 0 && !sigismember(&before, SIGXFSZ);
}

void cn_size_signal_release(bool held) {
  if (!held) {
    return;
  }
  const sigset_t signals = size_signal();
  sigset_t pending;
  int taken = 0;
  if (sigpending(&pending) == 0 && sigismember(&pending, SIGXFSZ)) {
    sigwait(&signals, &taken);
  }
  pthread_sigmask(SIG_UNBLOCK, &signals, NULL);
}
