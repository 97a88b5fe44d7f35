/* An output must never replace an input. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/path.h"
#include "output/files/files.h"
#include "output/vtk/vtk.h"

/* True if `input` is the series' index, or has the folder and the name of one of its pieces. */
static bool in_series(const char *prefix, int series, const char *input) {
  char stem[CN_OUTPUT_PATH], path[CN_OUTPUT_PATH + PATH_MAX], real[PATH_MAX];
  snprintf(stem, sizeof stem, "%s_%s", prefix, cn_vtk_series_name(series));
  cn_vtk_index_path(prefix, series, path);
  if (cn_same_file(path, input)) {
    return true;
  }
  const size_t length = strlen(cn_path_name(stem));
  if (!realpath(input, real) || strncmp(cn_path_name(real), cn_path_name(stem), length) != 0) {
    return false;
  }
  const char *rest = cn_path_name(real) + length, *extension = strrchr(rest, '.');
  snprintf(path, sizeof path, "%s%s", stem, rest);
  return rest[0] == '_' && extension && cn_vtk_is_extension(series, extension) &&
         cn_same_file(path, input);
}

CondnetStatus condnet_options_spare(const CondnetOptions *options, const char *input,
                                    CondnetError *error) {
  if (strcmp(options->csv, "-") != 0 && cn_same_file(options->csv, input)) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "csv '%s' would overwrite the input '%s'",
                   options->csv, input);
  }
  for (int series = 0; series < SERIES_COUNT && options->vtk[0]; series++) {
    if (in_series(options->vtk, series, input)) {
      return cn_fail(error, CONDNET_ERROR_USAGE, "vtk '%s' would overwrite the input '%s'",
                     options->vtk, input);
    }
  }
  return CONDNET_OK;
}
