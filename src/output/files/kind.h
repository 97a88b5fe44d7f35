/* An output takes the place only of a file of its own kind. */
#ifndef CN_OUTPUT_FILES_KIND_H
#define CN_OUTPUT_FILES_KIND_H

#include <stdbool.h>

#include "condnet.h"

/* Told by a file's first 16 KiB. Any member but the name may be left out. */
typedef struct FileKind {
  const char *name; /* such as "a PNG picture" */
  const char *start, *holds, *lacks;
  bool starts_once; /* no later line of the whole file is the same as the first */
} FileKind;

/* Passes a file that is absent, empty or of this kind, and a pipe or a device. */
CondnetStatus cn_kind_check(const FileKind *kind, const char *path, CondnetError *error);
CondnetStatus cn_kind_refuse(const char *name, const char *path, CondnetError *error);

#endif
