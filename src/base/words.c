#include "base/words.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "base/suggest.h"

enum { RULE_TEXT = 96 };

static const double LARGEST = 1e100;
static const double SMALLEST = 1e-100;

const char *cn_words_peek(const Words *words) {
  if (words->attached) {
    return words->attached;
  }
  const char *next = words->used < words->count ? words->word[words->used] : NULL;
  return next && strncmp(next, "--", 2) != 0 ? next : NULL;
}

CondnetStatus cn_words_take(Words *words, const char *name, const char **word) {
  *word = cn_words_peek(words);
  if (!*word) {
    cn_fail(words->error, CONDNET_ERROR_USAGE, "%s: %s is missing. Usage: %s %s", words->keyword,
            name, words->keyword, words->usage);
    return CONDNET_ERROR_USAGE;
  }
  words->used += !words->attached;
  words->attached = NULL;
  words->last = *word;
  return CONDNET_OK;
}

bool cn_words_accept(Words *words, const char *word) {
  const char *next = cn_words_peek(words);
  return next && strcmp(next, word) == 0 && cn_words_take(words, word, &next) == CONDNET_OK;
}

CondnetStatus cn_words_refuse(const Words *words, const char *name, const char *rule) {
  return cn_fail(words->error, CONDNET_ERROR_USAGE, "%s: %s must be %s, not '%.80s'. Usage: %s %s",
                 words->keyword, name, rule, words->last, words->keyword, words->usage);
}

CondnetStatus cn_words_number(Words *words, const char *name, NumberRange range, double *value) {
  static const char *const RULES[] = {[RANGE_ANY] = "a number from -1e100 to 1e100",
                                      [RANGE_NOT_NEGATIVE] = "a number from 0 to 1e100",
                                      [RANGE_POSITIVE] = "a positive number, from 1e-100 to 1e100"};
  const double least[] = {
      [RANGE_ANY] = -LARGEST, [RANGE_NOT_NEGATIVE] = 0, [RANGE_POSITIVE] = SMALLEST};
  const char *word = NULL;
  CN_TRY(cn_words_take(words, name, &word));
  double number = NAN;
  if (!cn_parse_double(word, &number) || !(number >= least[range] && number <= LARGEST)) {
    return cn_words_refuse(words, name, RULES[range]);
  }
  *value = number + 0.0; /* no -0 */
  return CONDNET_OK;
}

CondnetStatus cn_words_within(Words *words, const char *name, double least, double most,
                              const char *rule, double *value) {
  CN_TRY(cn_words_number(words, name, RANGE_ANY, value));
  return *value >= least && *value <= most ? CONDNET_OK : cn_words_refuse(words, name, rule);
}

CondnetStatus cn_words_integer(Words *words, const char *name, int64_t least, int64_t most,
                               int64_t *value) {
  const char *word = NULL;
  CN_TRY(cn_words_take(words, name, &word));
  int64_t number = 0;
  if (!cn_parse_integer(word, &number) || number < least || number > most) {
    char rule[RULE_TEXT];
    snprintf(rule, sizeof rule, "a whole number from %" PRId64 " to %" PRId64, least, most);
    return cn_words_refuse(words, name, rule);
  }
  *value = number;
  return CONDNET_OK;
}

CondnetStatus cn_words_choice(Words *words, const char *name, const char *const *allowed,
                              int *choice) {
  const char *word = NULL;
  CN_TRY(cn_words_take(words, name, &word));
  for (int i = 0; allowed[i]; i++) {
    if (strcmp(word, allowed[i]) == 0) {
      *choice = i;
      return CONDNET_OK;
    }
  }
  char what[RULE_TEXT];
  snprintf(what, sizeof what, "%s %s", words->keyword, name);
  return cn_fail_unknown(words->error, what, word, allowed);
}

CondnetStatus cn_words_text(Words *words, const char *name, char *text, size_t size) {
  const char *word = NULL;
  CN_TRY(cn_words_take(words, name, &word));
  const size_t length = strlen(word);
  if (length == 0 || length >= size) {
    char rule[RULE_TEXT];
    snprintf(rule, sizeof rule, "from 1 to %zu bytes long", size - 1);
    return cn_words_refuse(words, name, rule);
  }
  memcpy(text, word, length + 1);
  return CONDNET_OK;
}
