/* Refuses columns that would be left out, or read by a guess, though they may change K. */
#ifndef CN_READERS_DOUBTFUL_COLUMNS_H
#define CN_READERS_DOUBTFUL_COLUMNS_H

#include "readers/match.h"
#include "readers/scan.h"

/* After scan->layout was set from `match`, which came from these names. Notes in the layout what
 * only the rows can settle. */
CondnetStatus cn_doubtful_columns_check(Scan *scan, const Match *match, const Field *names);

#endif
