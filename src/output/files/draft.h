/* A file that takes its name only once it is whole. An earlier file of its kind is then set aside,
 * unless the two are the same; any other is refused. A device, a pipe or a link of that name stays
 * what it is, and is written through. */
#ifndef CN_OUTPUT_FILES_DRAFT_H
#define CN_OUTPUT_FILES_DRAFT_H

#include "output/files/aside.h"
#include "output/files/kind.h"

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
