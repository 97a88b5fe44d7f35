/* Which rows of a run count, and how much. Where two readings differ, the user must choose. */
#ifndef CN_SERIES_CHOICE_H
#define CN_SERIES_CHOICE_H

#include "series/run.h"

CondnetStatus series_choose_rows(SeriesRun *run, const SeriesChoice *choice, CondnetError *error);
/* Once the run has its derived columns. */
CondnetStatus series_choose_weights(SeriesRun *run, SeriesWeight weight, CondnetError *error);

#endif
