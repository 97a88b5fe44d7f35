/* Series drawn in panels over one x axis. */
#ifndef CN_CLI_SERIES_FIGURE_H
#define CN_CLI_SERIES_FIGURE_H

#include "cli/series/run.h"

enum { SERIES_MAX_PANELS = 12 };

/* `columns` ends with NULL and gives a panel each; if it is empty, the usual six are drawn.
 * Several runs are overlaid, one colour each. Every run has the column `x`. */
CondnetStatus series_figure(const char *path, const SeriesRun *runs, int run_count, const char *x,
                            const char *const *columns, CondnetError *error);

#endif
