/* Reads the values of one keyword, with messages that name the keyword, the word and the rule. */
#ifndef CN_BASE_WORDS_H
#define CN_BASE_WORDS_H

#include <stdbool.h>

#include "base/error.h"

typedef struct Words {
  const struct Keyword *row;
  const char *keyword;  /* as it was written, without a value */
  const char *usage;    /* its values, such as "TYPE VALUE" */
  const char *attached; /* the value of "--keyword=value", until it is taken */
  const char *last;     /* the value taken last */
  const char *const *word;
  int count, used;
  CondnetError *error;
} Words;

/* No number of a keyword is larger than 1e100, and none that must be positive below 1e-100. */
typedef enum NumberRange { RANGE_ANY, RANGE_NOT_NEGATIVE, RANGE_POSITIVE } NumberRange;

/* The next word without taking it; NULL at the end or before a "--keyword". */
const char *cn_words_peek(const Words *words);

/* Each takes one word. `name` is what the usage calls it. */
CondnetStatus cn_words_take(Words *words, const char *name, const char **word);
CondnetStatus cn_words_number(Words *words, const char *name, NumberRange range, double *value);
CondnetStatus cn_words_integer(Words *words, const char *name, int64_t least, int64_t most,
                               int64_t *value);
/* `rule` says in words that it is from `least` to `most`. */
CondnetStatus cn_words_within(Words *words, const char *name, double least, double most,
                              const char *rule, double *value);
/* `allowed` ends with NULL. */
CondnetStatus cn_words_choice(Words *words, const char *name, const char *const *allowed,
                              int *choice);
CondnetStatus cn_words_text(Words *words, const char *name, char *text, size_t size);

/* Takes the next word only if it is `word`. */
bool cn_words_accept(Words *words, const char *word);

/* Fails with "KEYWORD: NAME must be RULE, not 'the word last taken'". */
CondnetStatus cn_words_refuse(const Words *words, const char *name, const char *rule);

#endif
