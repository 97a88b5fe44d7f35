#include <inttypes.h>
#include <stdio.h>

#include "checks/checks.h"

/* A loop of very short runs would be reminded on every step. After the first few reminders, a short
 * run gets one only if the count has doubled. */
enum { FREE_REMINDERS = 3, LONG_RUN = 10 };

static Cause *find_cause(WarningTally *tally, const Warning *warning) {
  for (Cause *cause = tally->cause; cause < tally->cause + tally->count; cause++) {
    if (cause->latest.cause == warning->cause) {
      return cause;
    }
  }
  return tally->count < CN_MOST_CAUSES ? &tally->cause[tally->count++] : NULL;
}

void cn_tally_add(WarningTally *tally, int64_t step, const Warning *warnings, int count) {
  bool seen[CN_MOST_CAUSES] = {false};
  tally->evaluations++;
  for (const Warning *warning = warnings; warning < warnings + count; warning++) {
    Cause *cause = find_cause(tally, warning);
    if (cause) {
      seen[cause - tally->cause] = true;
      cause->latest = *warning;
      cause->last_step = step;
      cause->came_back |= cause->touched > 0 && !cause->holds;
      if (cause->touched++ == 0) {
        cause->is_news = true;
        cause->touched_when_said = 1;
      }
    }
  }
  for (int i = 0; i < tally->count; i++) {
    tally->cause[i].holds = seen[i];
  }
}

void cn_tally_end(WarningTally *tally, bool is_last) {
  const bool was_long = tally->evaluations - tally->evaluations_at_end >= LONG_RUN;
  tally->evaluations_at_end = tally->evaluations;
  for (Cause *cause = tally->cause; cause < tally->cause + tally->count; cause++) {
    const bool matters =
        cause->touched > cause->touched_when_said && (cause->holds || cause->came_back);
    if (matters && (is_last || was_long || cause->reminders < FREE_REMINDERS ||
                    cause->touched >= 2 * cause->touched_when_said)) {
      cause->needs_reminder = true;
      cause->came_back = false;
      cause->touched_when_said = cause->touched;
      cause->reminders++;
    }
  }
}

const char *cn_tally_next(WarningTally *tally) {
  for (Cause *cause = tally->cause; cause < tally->cause + tally->count; cause++) {
    if (cause->is_news) {
      cause->is_news = false;
      return cause->latest.text;
    }
    if (cause->needs_reminder) {
      cause->needs_reminder = false;
      snprintf(tally->text, sizeof tally->text,
               "in %" PRId64 " of %" PRId64 " evaluations, %s at step %" PRId64 ": %s",
               cause->touched, tally->evaluations, cause->holds ? "and still" : "last",
               cause->last_step, cause->latest.text);
      return tally->text;
    }
  }
  return NULL;
}
