/* Checked steps towards a file that is whole or absent. */
#ifndef CN_OUTPUT_FILES_FILES_H
#define CN_OUTPUT_FILES_FILES_H

#include <dirent.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

#include "options/options.h"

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

#endif
