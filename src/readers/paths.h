/* The files of a series, in the order in which they are read. */
#ifndef CN_READERS_PATHS_H
#define CN_READERS_PATHS_H

#include <stdbool.h>

#include "condnet.h"

typedef struct Paths {
  char **path;
  int count;
  int counter; /* which number in the names counts the files, from 0; -1 if none does */
} Paths;

/* A path that names no file but has a wildcard stands for the files that match. Names that differ
 * only in their numbers are put in numeric order; other lists keep their order. */
CondnetStatus cn_paths_collect(Paths *paths, int count, const char *const *given,
                               CondnetError *error);
void cn_paths_free(Paths *paths);

/* The number that counts file `index` in its series; false if there is none. */
bool cn_paths_number(const Paths *paths, int index, int64_t *number);
/* True if one is a pipe or standard input, which only one process can read. */
bool cn_paths_have_stream(const Paths *paths);
/* The path of the regular file that `descriptor` has open, or NULL. */
const char *cn_paths_find_descriptor(const Paths *paths, int descriptor);

#endif
