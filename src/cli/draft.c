#include "cli/draft.h"

#include <errno.h>
#include <string.h>

#include "base/error.h"

CondnetStatus draft_open(Draft *draft, const char *path, CondnetError *error) {
  *draft = (Draft){.path = path};
  if (strlen(path) >= CN_PATH_TEXT) {
    errno = ENAMETOOLONG;
    return cn_fail_file(error, "write", path);
  }
  CN_TRY(cn_path_make_parents(path, error));
  cn_path_temporary(path, draft->temporary);
  draft->file = fopen(draft->temporary, "wb");
  return draft->file ? CONDNET_OK : cn_fail_file(error, "write", path);
}

CondnetStatus draft_close(Draft *draft, CondnetStatus status, CondnetError *error) {
  const bool failed = ferror(draft->file);
  const bool whole = fclose(draft->file) == 0 && !failed;
  draft->file = NULL;
  if (status == CONDNET_OK && (!whole || rename(draft->temporary, draft->path) != 0)) {
    status = cn_fail_file(error, "write", draft->path);
  }
  if (status != CONDNET_OK) {
    remove(draft->temporary);
  }
  return status;
}
