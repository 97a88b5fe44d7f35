#include "base/suggest.h"

#include <stdio.h>
#include <string.h>

#include "base/error.h"

enum { LONGEST_WORD = 40 };

static int lower_case(char letter) {
  return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

/* Insertions, deletions, changes and swaps of neighbours that turn `a` into `b`, in any case. */
static size_t edit_distance(const char *a, const char *b) {
  const size_t rows = strnlen(a, LONGEST_WORD);
  const size_t columns = strnlen(b, LONGEST_WORD);
  size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
  for (size_t i = 0; i <= rows; i++) {
    for (size_t j = 0; j <= columns; j++) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      const size_t change = lower_case(a[i - 1]) != lower_case(b[j - 1]);
      cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + change);
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[rows][columns];
}

/* The allowed word within one edit in three letters, or else one that shares its start. */
static const char *nearest(const char *word, const char *const *allowed) {
  word += strspn(word, "-");
  const size_t length = strlen(word);
  const char *best = NULL;
  size_t best_distance = length / 3 + 1;
  for (const char *const *name = allowed; *name; name++) {
    const size_t distance = edit_distance(word, *name + strspn(*name, "-"));
    if (distance < best_distance) {
      best = *name;
      best_distance = distance;
    }
  }
  for (const char *const *name = allowed; *name && !best; name++) {
    const char *bare = *name + strspn(*name, "-");
    const size_t shared = least(length, strlen(bare));
    if (shared >= 3 && strncmp(word, bare, shared) == 0) {
      best = *name;
    }
  }
  return best;
}

CondnetStatus cn_fail_unknown(CondnetError *error, const char *what, const char *word,
                              const char *const *allowed) {
  char list[sizeof error->message] = "";
  for (const char *const *name = allowed; *name; name++) {
    const size_t used = strlen(list);
    snprintf(list + used, sizeof list - used, "%s%s", name == allowed ? "" : ", ", *name);
  }
  const char *guess = nearest(word, allowed);
  if (guess) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "unknown %s '%.80s'; did you mean '%s'? Allowed: %s",
                   what, word, guess, list);
  }
  return cn_fail(error, CONDNET_ERROR_USAGE, "unknown %s '%.80s'. Allowed: %s", what, word, list);
}
