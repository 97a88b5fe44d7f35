/* Files that are whole or absent, and that destroy no earlier one. */
#ifndef CN_OUTPUT_FILES_FILES_H
#define CN_OUTPUT_FILES_FILES_H

#include <dirent.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

#include "base/error.h"
#include "condnet.h"
#include "options/options.h"

/* ---- Files ----
 * Checked steps towards a file that is whole or absent. */

/* Holds a path of the options with any suffix of ours. */
enum { CN_OUTPUT_PATH = CN_PATH_TEXT + 128 };

/* Fails with "cannot VERB 'path': " and the text of errno. */
CondnetStatus cn_fail_file(CondnetError *error, const char *verb, const char *path);

/* So that a host may change its directory in mid-run. */
CondnetStatus cn_path_absolute(const char *path, char absolute[CN_PATH_TEXT], CondnetError *error);
/* Where a file grows until it is complete and renamed. */
void cn_path_temporary(const char *path, char temporary[CN_OUTPUT_PATH]);
CondnetStatus cn_path_make_parents(const char *path, CondnetError *error);
/* The folder that holds `path`; NULL on failure. */
DIR *cn_folder_of(const char *path);

/* True if both paths lead to one regular file, through whatever links. */
bool cn_same_file(const char *first, const char *second);

/* Keeps every other recorder off the file while it is open, where the file system has locks. */
CondnetStatus cn_file_lock(int descriptor, const char *path, CondnetError *error);

/* These return false and set errno. An offset of -1 is the descriptor's own. */
bool cn_file_write(int descriptor, const void *data, size_t bytes, off_t offset);
/* Copies the bytes [start, end) of `from` to the own offset of `to`. */
bool cn_file_copy(int from, off_t start, off_t end, int to);
/* Brings out the failure that a network file system reports only on closing. */
bool cn_file_confirm(int descriptor);

/* Tells this file, with these bytes before `end`, from others. 0 on failure. */
uint64_t cn_file_mark(int descriptor, off_t end);

/* A stream over the file from `offset`; closing it leaves the descriptor open. NULL on failure. */
FILE *cn_file_lines(int descriptor, off_t offset);

/* Between these two a write past the file-size limit fails with EFBIG, where it would end the
 * process. Pass the first's result to the second. */
bool cn_size_signal_hold(void);
void cn_size_signal_release(bool held);

/* ---- Aside ----
 * What an output takes the place of is kept as NAME.old.1, NAME.old.2, ... */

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

/* ---- Kind ----
 * An output takes the place only of a file of its own kind. */

/* Told by a file's first 16 KiB. Any member but the name may be left out. */
typedef struct FileKind {
  const char *name; /* such as "a PNG picture" */
  const char *start, *holds, *lacks;
  bool starts_once; /* no later line of the whole file is the same as the first */
} FileKind;

/* Passes a file that is absent, empty or of this kind, and a pipe or a device. */
CondnetStatus cn_kind_check(const FileKind *kind, const char *path, CondnetError *error);
CondnetStatus cn_kind_refuse(const char *name, const char *path, CondnetError *error);

/* ---- Draft ----
 * A file that takes its name only once it is whole. An earlier file of its kind is then set aside,
 * unless the two are the same; any other is refused. A device, a pipe or a link of that name stays
 * what it is, and is written through. */

typedef struct Draft {
  const char *path;               /* the caller's, until cn_draft_close */
  char temporary[CN_OUTPUT_PATH]; /* empty if `file` has no name */
  FILE *file;
  Notice notice; /* after cn_draft_close */
} Draft;

/* Makes missing folders. After a success cn_draft_close must follow. */
CondnetStatus cn_draft_open(Draft *draft, const char *path, const FileKind *kind,
                            CondnetError *error);
/* Keeps the file if `status` is CONDNET_OK and every write succeeded; otherwise what was at the
 * path stays. */
CondnetStatus cn_draft_close(Draft *draft, CondnetStatus status, CondnetError *error);
/* Fails as cn_draft_open would. For use before long work. */
CondnetStatus cn_draft_check(const char *path, const FileKind *kind, CondnetError *error);

#endif
