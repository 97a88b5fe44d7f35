#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "cli/cli.h"
#include "cli/commands.h"

/* The library writes `bodies molecule`, where the user of a command types `--bodies molecule`. */
static void print_with_dashes(const char *text) {
  for (bool is_quoted = false; *text; text++) {
    fputc(*text, stderr);
    is_quoted ^= *text == '`';
    if (*text == '`' && is_quoted && cli_has_keyword(text + 1, strcspn(text + 1, " `"))) {
      fputs("--", stderr);
    }
  }
}

static void say(const char *kind, const char *text) {
  if (cli_rank() == 0) {
    cli_progress_clear();
    fflush(stdout); /* keeps the order where both streams go to one file */
    fprintf(stderr, "condnet: %s: ", kind);
    print_with_dashes(text);
    fputc('\n', stderr);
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
