/* Figures through gnuplot. The script, with its data in `$name << EOD` blocks, goes to gnuplot's
 * standard input and the picture comes back on its standard output, so neither a shell nor gnuplot
 * ever sees a file name. */
#ifndef CN_CLI_PLOT_PLOT_H
#define CN_CLI_PLOT_PLOT_H

#include <stdio.h>

#include "base/error.h"

typedef struct Plot {
  const char *path; /* the caller's, until plot_close */
  FILE *script;
} Plot;

/* Fails unless `path` ends in .png, .svg or .pdf and gnuplot runs. For use before long work. */
CondnetStatus plot_check(const char *path, CondnetError *error);
/* After that: fails if the path holds a file of another kind. */
CondnetStatus plot_check_file(const char *path, CondnetError *error);

/* Starts a figure of this size in pixels, with a grid and colour-blind safe line types 1 to 8.
 * After a success plot_close must follow. */
CondnetStatus plot_open(Plot *plot, const char *path, int width, int height, CondnetError *error);

/* Adds to the script. Text from outside the program goes through plot_text instead. */
void plot_printf(Plot *plot, const char *format, ...) CN_PRINTF(2, 3);

/* Adds `"text" noenhanced`, for a title or a label that shows any text as it is. */
void plot_text(Plot *plot, const char *text);

/* Draws the figure. An earlier one is set aside once this one is whole. */
CondnetStatus plot_close(Plot *plot, CondnetError *error);

#endif
