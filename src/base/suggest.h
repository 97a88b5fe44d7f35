/* The message for a word that is not in a vocabulary. */
#ifndef CN_BASE_SUGGEST_H
#define CN_BASE_SUGGEST_H

#include "condnet.h"

/* Fails with CONDNET_ERROR_USAGE: "unknown WHAT 'word'; did you mean 'x'? Allowed: a, b, c".
 * `allowed` ends with NULL. */
CondnetStatus cn_fail_unknown(CondnetError *error, const char *what, const char *word,
                              const char *const *allowed);

#endif
