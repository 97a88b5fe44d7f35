/* The gnuplot process. */
#ifndef CN_CLI_PLOT_INTERNAL_H
#define CN_CLI_PLOT_INTERNAL_H

#include <stdio.h>

#include "condnet.h"

/* Runs `script` from its start, and copies what gnuplot draws to `picture` unless that is NULL.
 * The caller checks `picture` for write errors. */
CondnetStatus gnuplot_run(FILE *script, FILE *picture, CondnetError *error);

#endif
