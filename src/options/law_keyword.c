#include <ctype.h>
#include <stdio.h>

#include "options/gases.h"
#include "options/internal.h"
#include "options/options.h"

/* Until a frame gives the temperature, a gas has the first conductivity of its table. */
static CondnetStatus read_fluid(CondnetOptions *options, Words *words) {
  const char *next = cn_words_peek(words);
  if (!next || !isalpha((unsigned char)next[0])) {
    return cn_words_number(words, "KF", RANGE_NOT_NEGATIVE, &options->fluid);
  }
  const char *names[CN_GASES + 1] = {NULL};
  for (int k = 0; k < CN_GASES; k++) {
    names[k] = cn_gases[k].name;
  }
  int choice = 0;
  CN_TRY(cn_words_choice(words, "KF, if no number,", names, &choice));
  options->gas = &cn_gases[choice];
  options->fluid = options->gas->conductivity[0];
  return CONDNET_OK;
}

static CondnetStatus read_continuum(CondnetOptions *options, Words *words) {
  Words values = *words;
  values.usage = "continuum KS KF";
  options->medium = MEDIUM_CONTINUUM;
  options->law = cn_laws[0];
  options->law_values[0] = 1;
  CN_TRY(cn_words_number(&values, "KS", RANGE_NOT_NEGATIVE, &options->solid));
  CN_TRY(read_fluid(options, &values));
  words->used = values.used;
  if (options->solid == 0 && options->fluid == 0) {
    return cn_fail(words->error, CONDNET_ERROR_USAGE,
                   "%s %s: KS and KF are both 0, so nothing conducts", words->keyword,
                   values.usage);
  }
  return CONDNET_OK;
}

static CondnetStatus read_contact_law(CondnetOptions *options, const Law *law, Words *words) {
  char usage[CN_NAME_TEXT];
  int length = snprintf(usage, sizeof usage, "%s", law->name);
  for (int i = 0; i < CN_LAW_VALUES && law->value_names[i]; i++) {
    length += snprintf(usage + length, sizeof usage - (size_t)length, " %s", law->value_names[i]);
  }
  Words values = *words;
  values.usage = usage;
  options->medium = MEDIUM_CONTACTS;
  options->solid = options->fluid = 0;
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

CondnetStatus cn_law_read(void *target, Words *words) {
  const char *names[CN_MAX_LAWS + 1] = {NULL};
  int count = 0;
  for (; cn_laws[count]; count++) {
    names[count] = cn_laws[count]->name;
  }
  names[count] = "continuum";
  ((CondnetOptions *)target)->gas = NULL;
  int choice = 0;
  CN_TRY(cn_words_choice(words, "name", names, &choice));
  return choice < count ? read_contact_law(target, cn_laws[choice], words)
                        : read_continuum(target, words);
}
