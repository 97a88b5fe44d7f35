/* The warnings of a reader, which wait for the host to take them. */
#ifndef CN_READERS_WARNINGS_H
#define CN_READERS_WARNINGS_H

#include "condnet.h"

enum { CN_MOST_READER_WARNINGS = 48 };

typedef struct Warnings {
  int given_count, waiting_count, taken_count;
  const char *given[CN_MOST_READER_WARNINGS]; /* by their format strings */
  CondnetError waiting[CN_MOST_READER_WARNINGS];
} Warnings;

/* Warns every time, with the text as it is. */
void cn_warnings_add(Warnings *warnings, const char *text);

#endif
