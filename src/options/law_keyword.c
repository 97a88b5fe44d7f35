#include "options/law_keyword.h"

#include <stdio.h>

#include "options/law_table.h"
#include "options/options.h"

CondnetStatus cn_law_read(void *target, Words *words) {
  CondnetOptions *options = target;
  const char *names[CN_MAX_LAWS] = {NULL};
  for (int i = 0; cn_laws[i]; i++) {
    names[i] = cn_laws[i]->name;
  }
  int choice = 0;
  CN_TRY(cn_words_choice(words, "name", names, &choice));
  const Law *law = cn_laws[choice];
  char usage[CN_NAME_TEXT];
  int length = snprintf(usage, sizeof usage, "%s", law->name);
  for (int i = 0; i < CN_LAW_VALUES && law->value_names[i]; i++) {
    length += snprintf(usage + length, sizeof usage - (size_t)length, " %s", law->value_names[i]);
  }
  Words values = *words;
  values.usage = usage;
  options->law = law;
  for (int i = 0; i < CN_LAW_VALUES && law->value_names[i]; i++) {
    const NumberRange range = law->may_be_zero >> i & 1 ? RANGE_NOT_NEGATIVE : RANGE_POSITIVE;
    CN_TRY(cn_words_number(&values, law->value_names[i], range, &options->law_values[i]));
  }
  words->used = values.used;
  const char *objection = law->objection ? law->objection(options->law_values) : NULL;
  if (objection) {
    return cn_fail(words->error, CONDNET_ERROR_USAGE, "%s %s: %s", words->keyword, usage,
                   objection);
  }
  return CONDNET_OK;
}
