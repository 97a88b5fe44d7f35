#include "cli/flags.h"

#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "base/suggest.h"

static CondnetStatus find_flag(const Flag *flags, const char *name, int *flag,
                               CondnetError *error) {
  const char *names[CLI_MAX_FLAGS + 1] = {NULL};
  for (*flag = 0; flags[*flag].name; ++*flag) {
    names[*flag] = flags[*flag].name;
    if (strcmp(names[*flag], strcmp(name, "-o") == 0 ? "--output" : name) == 0) {
      return CONDNET_OK;
    }
  }
  return cn_fail_unknown(error, "option", name, names);
}

CondnetStatus cli_next_flag(const Flag *flags, int count, char **words, int *at, int *flag,
                            char **value, CondnetError *error) {
  char *word = *value = words[(*at)++];
  *flag = CLI_OPERAND;
  if (word[0] != '-' || word[1] == '\0') {
    return CONDNET_OK;
  }
  char name[80], *equals = strchr(word, '=');
  snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
  CN_TRY(find_flag(flags, name, flag, error));
  const char *needed = flags[*flag].value;
  if (!needed) {
    return equals ? cn_fail(error, CONDNET_ERROR_USAGE, "%s takes no value", name) : CONDNET_OK;
  }
  if (!equals && (*at == count || strncmp(words[*at], "--", 2) == 0)) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "%s needs a value: %s", name, needed);
  }
  *value = equals ? equals + 1 : words[(*at)++];
  return CONDNET_OK;
}
