/* Keywords from one line of text. Quotes, single or double, keep spaces within a word. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "options/options.h"

static const char SPACES[] = " \t\r\n";

/* Ends each word of `text` in place. */
static CondnetStatus split(char *text, const char **words, int *count, CondnetError *error) {
  for (text += strspn(text, SPACES); *text != '\0'; text += strspn(text, SPACES)) {
    const bool quoted = *text == '"' || *text == '\'';
    char *end = quoted ? strchr(text + 1, *text) : text + strcspn(text, SPACES);
    if (!end) {
      return cn_fail(error, CONDNET_ERROR_USAGE, "the quote in %.80s is not closed", text);
    }
    words[(*count)++] = text + quoted;
    text = *end == '\0' ? end : end + 1;
    *end = '\0';
  }
  return CONDNET_OK;
}

static CondnetStatus parse_line(CondnetOptions *options, char *text, const char **words,
                                CondnetError *error) {
  int count = 0;
  CN_TRY(split(text, words, &count, error));
  CondnetOptions changed = *options; /* a failure changes nothing */
  int used = 0;
  for (int next = 0; next < count; next += used) {
    CN_TRY(condnet_options_parse(&changed, count - next, words + next, &used, error));
  }
  *options = changed;
  return CONDNET_OK;
}

CondnetStatus condnet_options_set(CondnetOptions *options, const char *line, CondnetError *error) {
  if (!options || !line || strlen(line) > INT_MAX) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "condnet_options_set needs options and a line");
  }
  const size_t length = strlen(line);
  char *text = malloc(length + 1);
  const char **words = calloc(length / 2 + 1, sizeof *words);
  CondnetStatus status = CONDNET_OK;
  if (text && words) {
    memcpy(text, line, length + 1);
    status = parse_line(options, text, words, error);
  } else {
    status = cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory for the keywords");
  }
  free(text);
  free((void *)words);
  return status;
}
