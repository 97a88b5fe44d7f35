/* One line of progress on standard error: only on a terminal, and only for work that lasts. */
#ifndef CN_CLI_PROGRESS_H
#define CN_CLI_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct Progress {
  const char *unit;
  bool visible;
  double started, drawn; /* seconds */
  double first_share;
} Progress;

/* `unit` names what is counted, such as "frames". `share` of the work was done before this run. */
Progress cli_progress_start(const char *unit, double share);
/* `share` is the part of all the work that is done, from 0 to 1; NaN if that is not known.
 * Cheap enough to call for every item, from one thread at a time. */
void cli_progress_update(Progress *progress, int64_t done, double share);
/* Wipes the line: call it before printing, and at the end. */
void cli_progress_clear(void);

#endif
