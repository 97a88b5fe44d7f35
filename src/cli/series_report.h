/* What condnet series prints for one run. `columns` are averaged besides, and end with NULL. */
#ifndef CN_CLI_SERIES_REPORT_H
#define CN_CLI_SERIES_REPORT_H

#include "cli/series/run.h"

void cli_series_text(const SeriesRun *run, const char *const *columns);
/* One object on one line, with the mean of every column. */
void cli_series_json(const SeriesRun *run);

#endif
