/* From the text or the numbers of a row, by parser->layout, to the stores. */
#ifndef CN_READERS_PARSER_ROWS_H
#define CN_READERS_PARSER_ROWS_H

#include "readers/parser/frame_parser.h"

/* By role; only what the layout has is set. */
typedef struct ParsedRow {
  double real[ROLE_CONDUCTANCE + 1];
  int64_t whole[ROLE_COUNT];
} ParsedRow;

/* One row (row_parse.c). */

/* `line` is the current line. */
CondnetStatus cn_row_parse(FrameParser *parser, const char *line, ParsedRow *row);
/* The same for a line in another buffer, which ends at `limit`. */
CondnetStatus cn_row_parse_within(FrameParser *parser, const char *line, const char *limit,
                                  ParsedRow *row);
/* One field of it. */
CondnetStatus cn_row_parse_field(FrameParser *parser, ColumnRole role, Field field, ParsedRow *row);
/* From a number for each column. */
CondnetStatus cn_row_convert(FrameParser *parser, const double *values, ParsedRow *row);
/* Of a name among `names`, to which it is added if it is new. */
CondnetStatus cn_type_number(const FrameParser *parser, TypeNames *names, Field name,
                             int64_t *type);

/* Into the stores (row_keep.c). */

/* Counts the row, checks its values, and stores it if it is in this rank's share. */
CondnetStatus cn_row_keep(FrameParser *parser, const ParsedRow *row);
/* The same after cn_row_convert. */
CondnetStatus cn_row_keep_values(FrameParser *parser, const double *values);
/* Checks and stores particle `index` of the piece, which this rank alone has read. */
CondnetStatus cn_row_store(FrameParser *parser, const ParsedRow *row, int64_t index);
/* Whether this rank keeps the row, bond or pair of this number. */
bool cn_row_is_mine(const FrameParser *parser, int64_t number);
/* Stores bond `index` if it is in this rank's share. */
CondnetStatus cn_bond_keep(FrameParser *parser, int64_t index, int64_t first, int64_t second,
                           int64_t type);
/* Fails if a frame cannot have that many rows. */
CondnetStatus cn_rows_check_count(const FrameParser *parser, int64_t count);
/* Makes room for this rank's share of a count that the file's size bears out. */
CondnetStatus cn_rows_reserve(FrameParser *parser, int64_t count);

/* Runs of rows (rows.c). */

/* Reads the number of rows that `text` starts with; NULL is the end of the file. */
CondnetStatus cn_rows_count(FrameParser *parser, const char *text, int64_t *count);
/* Reads the `count` rows that the file states. Only the rank that keeps a row parses it. */
CondnetStatus cn_rows_read(FrameParser *parser, int64_t count);
/* The same for blank-separated rows whose first columns have these names. */
CondnetStatus cn_rows_read_named(FrameParser *parser, const char *names, int64_t count);
/* Fails if a further row follows them. */
CondnetStatus cn_rows_expect_end(FrameParser *parser);
/* Warns if the current line, a row, may have lost digits of a value that is used. */
void cn_rows_check_last(const FrameParser *parser);

/* Collective (shares.c). Each rank reads only its own stretches of the next `count` lines. Where
 * that cannot be done, or the lines are not all sound rows, nothing is read. */
CondnetStatus cn_rows_share_out(FrameParser *parser, int64_t count);

#endif
