/* The words of a subcommand whose flags each take at most one value. */
#ifndef CN_CLI_FLAGS_H
#define CN_CLI_FLAGS_H

#include "condnet.h"

enum { CLI_MAX_FLAGS = 16, CLI_OPERAND = -1 };

typedef struct Flag {
  const char *name;  /* with its dashes; NULL ends a table */
  const char *value; /* its name in messages; NULL if it takes none */
} Flag;

/* Reads words[*at] and moves past it. *flag is its row in `flags` or CLI_OPERAND, and *value its
 * value or the operand. "--name=value" is understood, and "-o" is "--output". */
CondnetStatus cli_next_flag(const Flag *flags, int count, char **words, int *at, int *flag,
                            char **value, CondnetError *error);

#endif
