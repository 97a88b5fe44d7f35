#include "base/suggest.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"

enum { LONGEST_WORD = 40 };

/* Case does not count, nor '_' against '-'. */
static int folded(char letter) {
  return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter == '_' ? '-' : letter;
}

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

/* Insertions, deletions, changes and swaps of neighbours that turn `a` into `b`. */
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
      const size_t change = folded(a[i - 1]) != folded(b[j - 1]);
      cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + change);
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[rows][columns];
}

/* A name is near within one edit in three letters, or else, less so, if it shares the start. */
void cn_guess_consider(Guess *guess, const char *name) {
  const char *word = guess->word + strspn(guess->word, "-");
  const char *bare = name + strspn(name, "-");
  const size_t too_far = strlen(word) / 3 + 1;
  const size_t distance = least(edit_distance(word, bare), too_far);
  const size_t shared = least(strlen(word), strlen(bare));
  const bool is_near = distance < too_far || (shared >= 3 && strncmp(word, bare, shared) == 0);
  if (is_near && (!guess->name || distance < guess->distance)) {
    guess->name = name;
    guess->distance = distance;
  }
}

CondnetStatus cn_fail_unknown(CondnetError *error, const char *what, const char *word,
                              const char *const *allowed) {
  Guess guess = {.word = word};
  char list[sizeof error->message] = "";
  for (const char *const *name = allowed; *name; name++) {
    const size_t used = strlen(list);
    snprintf(list + used, sizeof list - used, "%s%s", name == allowed ? "" : ", ", *name);
    cn_guess_consider(&guess, *name);
  }
  if (guess.name) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "unknown %s '%.80s'; did you mean '%s'?", what, word,
                   guess.name);
  }
  return cn_fail(error, CONDNET_ERROR_USAGE, "unknown %s '%.80s'. Allowed: %s", what, word, list);
}
