#include <glob.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "base/number.h"
#include "base/path.h"
#include "readers/reader.h"

static const char DIGITS[] = "0123456789";

static CondnetStatus append(Paths *paths, size_t count, const char *const *more,
                            CondnetError *error) {
  char **list = count < (size_t)(INT_MAX - paths->count)
                    ? (char **)realloc((void *)paths->path, (paths->count + count) * sizeof *list)
                    : NULL;
  paths->path = list ? list : paths->path;
  for (size_t i = 0; i < count; i++) {
    if (!list || !(list[paths->count] = strdup(more[i]))) {
      return cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory for the file names");
    }
    paths->count++;
  }
  return CONDNET_OK;
}

static CondnetStatus append_matches(Paths *paths, const char *pattern, CondnetError *error) {
  if (!strpbrk(pattern, "*?[") || access(pattern, F_OK) == 0) {
    return append(paths, 1, &pattern, error);
  }
  glob_t matches = {0};
  const int outcome = glob(pattern, GLOB_NOCHECK, NULL, &matches);
  const CondnetStatus status =
      outcome == 0 ? append(paths, matches.gl_pathc, (const char *const *)matches.gl_pathv, error)
                   : cn_fail(error, CONDNET_ERROR_IO, "%s: cannot list the files", pattern);
  globfree(&matches);
  return status;
}

/* The start of number `index` in a name, or of its end. */
static const char *number_at(const char *name, int index) {
  name += strcspn(name, DIGITS);
  for (; index > 0; index--) {
    name += strspn(name, DIGITS);
    name += strcspn(name, DIGITS);
  }
  return name;
}

/* The text after the last number may differ: a series is often compressed only in part. */
static bool differ_only_in_numbers(const char *a, const char *b) {
  while (*number_at(a, 0) || *number_at(b, 0)) {
    const size_t text = strcspn(a, DIGITS);
    if (text != strcspn(b, DIGITS) || strncmp(a, b, text) != 0 || !a[text] || !b[text]) {
      return false;
    }
    a += text + strspn(a + text, DIGITS);
    b += text + strspn(b + text, DIGITS);
  }
  return strncmp(a, b, strlen(a)) == 0 || strncmp(a, b, strlen(b)) == 0;
}

static int compare_whole(const char *a, const char *b) {
  a += strspn(a, "0");
  b += strspn(b, "0");
  const size_t a_digits = strspn(a, DIGITS);
  const size_t b_digits = strspn(b, DIGITS);
  return a_digits != b_digits ? (a_digits > b_digits ? 1 : -1) : strncmp(a, b, a_digits);
}

static int compare_fractions(const char *a, const char *b) {
  const size_t a_digits = strspn(a, DIGITS);
  const size_t b_digits = strspn(b, DIGITS);
  for (size_t i = 0; i < a_digits || i < b_digits; i++) {
    const int difference = (i < a_digits ? a[i] : '0') - (i < b_digits ? b[i] : '0');
    if (difference != 0) {
      return difference;
    }
  }
  return 0;
}

typedef struct PathEntry {
  char *path;
  int fraction; /* which number is the digits after a decimal point; -1 if none */
  int piece;    /* which is compared last; -1 if none */
} PathEntry;

static int compare_entries(const void *left, const void *right) {
  const PathEntry *a = left;
  const PathEntry *b = right;
  int order = 0;
  for (int k = 0; order == 0 && *number_at(a->path, k); k++) {
    if (k != a->piece) {
      order = (k == a->fraction ? compare_fractions : compare_whole)(number_at(a->path, k),
                                                                     number_at(b->path, k));
    }
  }
  if (order == 0 && a->piece >= 0) {
    order = compare_whole(number_at(a->path, a->piece), number_at(b->path, a->piece));
  }
  return order != 0 ? order : strcmp(a->path, b->path);
}

static bool number_varies(const Paths *paths, int k) {
  for (int i = 1; i < paths->count; i++) {
    if (compare_whole(number_at(paths->path[0], k), number_at(paths->path[i], k)) != 0) {
      return true;
    }
  }
  return false;
}

/* "t0.25" and "t1.5" are decimals, but "run1.200" and "run1.1000" count steps. */
static bool is_fraction(const Paths *paths, int k) {
  const char *whole = k > 0 ? number_at(paths->path[0], k - 1) : NULL;
  const char *point = whole ? whole + strspn(whole, DIGITS) : NULL;
  return point && *point == '.' && point + 1 == number_at(paths->path[0], k) &&
         (compare_whole(whole, "0") == 0 || number_varies(paths, k - 1));
}

static CondnetStatus sort_series(Paths *paths, CondnetError *error) {
  int fraction = -1;
  int varying = 0;
  for (int k = 0; *number_at(paths->path[0], k); k++) {
    if (k != paths->piece && number_varies(paths, k)) {
      varying++;
      paths->counter = k;
      fraction = k - 1 != paths->piece && is_fraction(paths, k) ? k : -1;
    }
  }
  paths->counter = varying == 1 && fraction < 0 ? paths->counter : -1;
  if (varying == 0 && paths->piece < 0) {
    return CONDNET_OK;
  }
  PathEntry *entries = malloc(paths->count * sizeof *entries);
  if (!entries) {
    return cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory for the file names");
  }
  for (int i = 0; i < paths->count; i++) {
    entries[i] = (PathEntry){paths->path[i], fraction, paths->piece};
  }
  qsort(entries, paths->count, sizeof *entries, compare_entries);
  for (int i = 0; i < paths->count; i++) {
    paths->path[i] = entries[i].path;
  }
  free(entries);
  return CONDNET_OK;
}

/* Beside each VTK file of particles, LIGGGHTS and LAMMPS write one of the box. */
static bool is_bounding_box(const char *path) {
  const char *mark = strstr(cn_path_name(path), "_boundingBox");
  return mark && strstr(mark, "vt");
}

static void drop_bounding_boxes(Paths *paths) {
  int boxes = 0;
  for (int i = 0; i < paths->count; i++) {
    boxes += is_bounding_box(paths->path[i]);
  }
  if (boxes == paths->count) {
    return;
  }
  int kept = 0;
  for (int i = 0; i < paths->count; i++) {
    if (is_bounding_box(paths->path[i])) {
      free(paths->path[i]);
    } else {
      paths->path[kept++] = paths->path[i];
    }
  }
  paths->count = kept;
}

CondnetStatus cn_paths_collect(Paths *paths, int count, const char *const *given,
                               CondnetError *error) {
  *paths = (Paths){.counter = -1, .piece = -1};
  for (int i = 0; i < count; i++) {
    CN_TRY(append_matches(paths, given[i], error));
  }
  drop_bounding_boxes(paths);
  bool is_series = paths->count > 1 && !cn_paths_have_stream(paths);
  for (int i = 1; is_series && i < paths->count; i++) {
    is_series = differ_only_in_numbers(paths->path[0], paths->path[i]);
  }
  paths->is_series = is_series;
  return is_series ? sort_series(paths, error) : CONDNET_OK;
}

CondnetStatus cn_paths_join(Paths *paths, int piece, CondnetError *error) {
  paths->has_pieces = true;
  paths->piece = piece;
  paths->counter = -1;
  return piece >= 0 ? sort_series(paths, error) : CONDNET_OK;
}

bool cn_paths_agree_but_in(const Paths *paths, int a, int b, int k) {
  bool agree = true;
  for (int other = 0; agree && *number_at(paths->path[a], other); other++) {
    agree = other == k ||
            compare_whole(number_at(paths->path[a], other), number_at(paths->path[b], other)) == 0;
  }
  return agree;
}

int cn_paths_piece_count(const Paths *paths, int index) {
  int end = index + 1;
  while (paths->has_pieces && end < paths->count &&
         (paths->piece < 0 || cn_paths_agree_but_in(paths, index, end, paths->piece))) {
    end++;
  }
  return end - index;
}

bool cn_paths_renumber(const Paths *paths, int index, int k, int64_t number, char *name,
                       size_t size) {
  const char *path = paths->path[index];
  const char *old = number_at(path, k);
  const int digits = (int)strspn(old, DIGITS);
  return (size_t)snprintf(name, size, "%.*s%0*" PRId64 "%s", (int)(old - path), path,
                          *old == '0' ? digits : 1, number, old + digits) < size;
}

bool cn_paths_number_follows(const Paths *paths, int k, const char *word) {
  const char *number = number_at(paths->path[0], k);
  const size_t length = strlen(word);
  return (size_t)(number - paths->path[0]) >= length && strncmp(number - length, word, length) == 0;
}

bool cn_paths_number_at(const Paths *paths, int index, int k, int64_t *number) {
  return k >= 0 && cn_scan_integer(number_at(paths->path[index], k), number) != NULL;
}

void cn_paths_free(Paths *paths) {
  for (int i = 0; i < paths->count; i++) {
    free(paths->path[i]);
  }
  free((void *)paths->path);
  *paths = (Paths){.counter = -1, .piece = -1};
}

bool cn_paths_number(const Paths *paths, int index, int64_t *number) {
  return cn_paths_number_at(paths, index, paths->counter, number);
}

bool cn_paths_have_stream(const Paths *paths) {
  for (int i = 0; i < paths->count; i++) {
    const char *path = paths->path[i];
    struct stat facts;
    if (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdin") == 0 ||
        (stat(path, &facts) == 0 && !S_ISREG(facts.st_mode))) {
      return true;
    }
  }
  return false;
}

const char *cn_paths_find_descriptor(const Paths *paths, int descriptor) {
  struct stat opened;
  if (fstat(descriptor, &opened) != 0 || !S_ISREG(opened.st_mode)) {
    return NULL;
  }
  for (int i = 0; i < paths->count; i++) {
    struct stat named;
    if (stat(paths->path[i], &named) == 0 && named.st_dev == opened.st_dev &&
        named.st_ino == opened.st_ino) {
      return paths->path[i];
    }
  }
  return NULL;
}
