/* Which rows of a run count, and how much. Where two readings differ, the user must choose. */
#ifndef CN_CLI_SERIES_CHOICE_H
#define CN_CLI_SERIES_CHOICE_H

#include "cli/series/run.h"

CondnetStatus series_choose_rows(SeriesRun *run, const SeriesChoice *choice, CondnetError *error);
/* Once the run has its derived columns. */
CondnetStatus series_choose_weights(SeriesRun *run, SeriesWeight weight, CondnetError *error);

#endif
