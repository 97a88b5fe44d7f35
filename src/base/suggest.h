/* The message for a word that is not in a vocabulary. */
#ifndef CN_BASE_SUGGEST_H
#define CN_BASE_SUGGEST_H

#include <stddef.h>

#include "condnet.h"

/* The name nearest to `word` among those considered. Start with {.word = word}. */
typedef struct Guess {
  const char *word;
  const char *name; /* NULL while none is near */
  size_t distance;
} Guess;

void cn_guess_consider(Guess *guess, const char *name);

/* Fails with CONDNET_ERROR_USAGE: "unknown WHAT 'word'; did you mean 'x'?", or if none is near,
 * "unknown WHAT 'word'. Allowed: a, b, c". `allowed` ends with NULL. */
CondnetStatus cn_fail_unknown(CondnetError *error, const char *what, const char *word,
                              const char *const *allowed);

#endif
