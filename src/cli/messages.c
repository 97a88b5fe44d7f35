#include "cli/messages.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/launch.h"
#include "cli/progress.h"

static void say(const char *kind, const char *text) {
  if (cli_rank() == 0) {
    cli_progress_clear();
    fflush(stdout); /* keeps the order where both streams go to one file */
    fprintf(stderr, "condnet: %s: %s\n", kind, text);
  }
}

int cli_exit_status(CondnetStatus status, const CondnetError *error) {
  if (status == CONDNET_OK) {
    return EXIT_OK;
  }
  say("error", error->message);
  return status == CONDNET_ERROR_USAGE ? EXIT_USAGE : EXIT_FAILED;
}

int cli_usage_error(const char *format, ...) {
  CondnetError error;
  va_list values;
  va_start(values, format);
  vsnprintf(error.message, sizeof error.message, format, values);
  va_end(values);
  return cli_exit_status(CONDNET_ERROR_USAGE, &error);
}

void cli_warn(const char *format, ...) {
  char text[2048];
  va_list values;
  va_start(values, format);
  vsnprintf(text, sizeof text, format, values);
  va_end(values);
  say("warning", text);
}

void cli_note(const char *text) {
  if (text && text[0]) {
    say("note", text);
  }
}

CondnetStatus cli_close_draft(Draft *draft, CondnetStatus status, CondnetError *error) {
  status = cn_draft_close(draft, status, error);
  cli_note(draft->notice.text);
  return status;
}

bool cli_wants_help(int count, char *const *words) {
  for (int i = 0; i < count; i++) {
    if (strcmp(words[i], "--help") == 0 || strcmp(words[i], "-h") == 0) {
      return true;
    }
  }
  return false;
}
