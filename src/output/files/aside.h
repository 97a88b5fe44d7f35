/* What an output takes the place of is kept as NAME.old.1, NAME.old.2, ... */
#ifndef CN_OUTPUT_FILES_ASIDE_H
#define CN_OUTPUT_FILES_ASIDE_H

#include "base/error.h"
#include "output/files/files.h"

/* One line for the user on what has been set aside; empty if nothing was. */
typedef struct Notice {
  char text[2048];
} Notice;

void cn_notice_add(Notice *notice, const char *format, ...) CN_PRINTF(2, 3);

/* Creates an empty file or folder `aside`, numbered above all that `path` has. */
CondnetStatus cn_aside_reserve(const char *path, bool is_folder, char aside[CN_OUTPUT_PATH],
                               CondnetError *error);

/* Copies an open file, without the bytes [head, tail), to a new `aside` beside what `path` leads
 * to. The copy is on the disk on return. */
CondnetStatus cn_aside_copy(const char *path, int descriptor, off_t head, off_t tail,
                            char aside[CN_OUTPUT_PATH], CondnetError *error);

#endif
