/* Lines of a file's head that are a keyword and its numbers. */
#ifndef CN_READERS_PARSER_ENTRIES_H
#define CN_READERS_PARSER_ENTRIES_H

#include "readers/parser/frame_parser.h"

typedef struct HeadEntry {
  const char *words; /* as for cn_line_starts; NULL ends a list */
  int count;
  double *values;
} HeadEntry;

/* If the current line starts with one of the entries, takes its numbers. */
CondnetStatus cn_entries_read(FrameParser *parser, const HeadEntry *entries);
/* Reads entries up to the line that starts with the word `last`, and gives the rest of that. */
CondnetStatus cn_entries_read_until(FrameParser *parser, const HeadEntry *entries, const char *last,
                                    const char **rest);

/* Takes `count` whole numbers from the start of `text`, in the current line. NULL is the end. */
CondnetStatus cn_entries_integers(FrameParser *parser, const char *text, const char *what,
                                  int64_t *values, int count);

#endif
