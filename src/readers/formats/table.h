/* Plain tables. */
#ifndef CN_READERS_FORMATS_TABLE_H
#define CN_READERS_FORMATS_TABLE_H

#include "readers/parser/frame_parser.h"

/* Columns without names are ASSUMED if there are more than two, and --columns does not list them.
 */
typedef enum Naming { NAMED, UNNAMED, ASSUMED } Naming;

/* Finds the header and the separator, sets the layout, and moves to the first row. */
CondnetStatus cn_table_read_header(FrameParser *parser, Naming *naming);
bool cn_table_names_columns(const FrameParser *parser, const char *line);
/* The same, but a comment must also have a name for each field of a row. */
bool cn_table_repeats_header(const FrameParser *parser, const char *line);

/* Reads rows up to the file's end, a new step or time, or a line that `starts_frame`. */
CondnetStatus cn_table_read_rows(FrameParser *parser, bool (*starts_frame)(const char *line));

bool cn_table_is_comment(const char *line);
/* True for "TIME:,0.5", which EDEM puts above each frame. */
bool cn_table_time_line(const char *line, double *time);

typedef enum InstantKind { INSTANT_STEP, INSTANT_TIME, INSTANT_OTHER, INSTANT_KINDS } InstantKind;

/* True for any other line that dates the rows below it (table_instants.c). */
bool cn_table_instant(const char *line, InstantKind *kind, double *value);

/* What a line holds if it is split at one separator. */
typedef struct FieldCounts {
  char separator;
  int fields;
  int filled; /* the fields up to the last that is not empty */
  int numbers, words;
} FieldCounts;

FieldCounts cn_table_count_fields(const char *line, char separator);
/* For the separator that gives the most numbers. */
FieldCounts cn_table_best_counts(const char *line);
static inline bool cn_table_is_row(FieldCounts counts) {
  return counts.numbers >= 2 && counts.numbers >= counts.words;
}

#endif
