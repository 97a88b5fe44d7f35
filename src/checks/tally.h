/* The warnings of a series: each is said when first seen, and again at the end if it still matters.
 */
#ifndef CN_CHECKS_TALLY_H
#define CN_CHECKS_TALLY_H

#include "parallel/part.h"

enum { CN_MOST_CAUSES = 64 };

typedef struct Cause {
  Warning latest;
  int64_t last_step;
  int64_t touched, touched_when_said; /* evaluations */
  int reminders;
  bool holds, came_back;
  bool is_news, needs_reminder; /* waiting to be handed out */
} Cause;

/* Starts as zeros. */
typedef struct WarningTally {
  int64_t evaluations, evaluations_at_end;
  int count;
  Cause cause[CN_MOST_CAUSES];
  char text[CN_WARNING_TEXT + 128];
} WarningTally;

void cn_tally_add(WarningTally *tally, int64_t step, const Warning *warnings, int count);
void cn_tally_end(WarningTally *tally, bool is_last);
/* The next text to say, or NULL. */
const char *cn_tally_next(WarningTally *tally);

#endif
