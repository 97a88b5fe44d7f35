/* A command's words and its help, both from its tables of keywords. */
#ifndef CN_CLI_ARGUMENTS_H
#define CN_CLI_ARGUMENTS_H

#include "base/keywords.h"

typedef struct Syntax {
  Vocabulary vocabulary;
  const char *opening, *closing; /* of the help, before and after the keywords */
  /* Takes a word that is no keyword into the first object. NULL: there are none. */
  CondnetStatus (*add_operand)(void *request, const char *word, CondnetError *error);
} Syntax;

/* A word that starts with '-' is a keyword, but for "-" itself and all words after "--". */
CondnetStatus cli_parse(const Syntax *syntax, void *const *objects, int count, char **words,
                        CondnetError *error);

/* Whether the command that is running takes the keyword of `length` bytes at `name`. */
bool cli_has_keyword(const char *name, size_t length);

/* True if --help or -h is among the words. */
bool cli_wants_help(int count, char *const *words);
/* Prints on rank 0, and returns the exit status. */
int cli_help(const Syntax *syntax);

#endif
