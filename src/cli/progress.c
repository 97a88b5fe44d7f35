#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "cli/cli.h"

static const double QUIET_SECONDS = 1.0, REDRAW_SECONDS = 0.2;

static int drawn_width; /* of the line now on the terminal */

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

Progress cli_progress_start(const char *unit, double share) {
  return (Progress){.unit = unit,
                    .visible = cli_rank() == 0 && isatty(STDERR_FILENO),
                    .started = now(),
                    .first_share = share};
}

static bool is_due(Progress *progress) {
  const double time = progress->visible ? now() : -INFINITY;
  if (time - progress->started < QUIET_SECONDS || time - progress->drawn < REDRAW_SECONDS) {
    return false;
  }
  progress->drawn = time;
  return true;
}

void cli_progress_of_task(void *context, const char *task, double share, int64_t count) {
  if (is_due(context)) {
    cli_progress_clear();
    drawn_width = isnan(share) ? fprintf(stderr, "%s, step %" PRId64, task, count)
                               : fprintf(stderr, "%s, %d%%", task, (int)(100 * share));
    fflush(stderr);
  }
}

void cli_progress_update(Progress *progress, int64_t done, double share) {
  if (!is_due(progress)) {
    return;
  }
  const double elapsed = progress->drawn - progress->started;
  char estimate[64] = "";
  if (share > progress->first_share && share <= 1) {
    const long left = lround(fmin(elapsed * (1 - share) / (share - progress->first_share), 1e9));
    snprintf(estimate, sizeof estimate, ", %d%%, %ld:%02ld:%02ld left", (int)(100 * share),
             left / 3600, left / 60 % 60, left % 60);
  }
  cli_progress_clear();
  drawn_width = fprintf(stderr, "%" PRId64 " %s%s", done, progress->unit, estimate);
  fflush(stderr);
}

void cli_progress_clear(void) {
  if (drawn_width > 0) {
    fprintf(stderr, "\r%*s\r", drawn_width, "");
    fflush(stderr);
    drawn_width = 0;
  }
}
