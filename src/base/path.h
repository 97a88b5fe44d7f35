#ifndef CN_BASE_PATH_H
#define CN_BASE_PATH_H

#include <string.h>

/* What follows the last '/', or else the whole path. */
static inline const char *cn_path_name(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

#endif
