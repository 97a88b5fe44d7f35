/* From the text of a row, by scan->layout, to the stores. */
#ifndef CN_READERS_ROWS_H
#define CN_READERS_ROWS_H

#include "readers/scan.h"

/* By role; only what the layout has is set. */
typedef struct Row {
  double real[ROLE_CONDUCTANCE + 1];
  int64_t whole[ROLE_COUNT];
} Row;

/* `line` is the current line. */
CondnetStatus cn_row_parse(Scan *scan, const char *line, Row *row);
/* One field of it. */
CondnetStatus cn_row_parse_field(Scan *scan, Role role, Field field, Row *row);
/* Counts the row, checks its values, and stores it if it is in this rank's share. */
CondnetStatus cn_row_keep(Scan *scan, const Row *row);

/* Reads the `count` rows that the file states. Only the rank that keeps a row parses it. */
CondnetStatus cn_rows_read(Scan *scan, int64_t count);
/* Fails if a further row follows them. */
CondnetStatus cn_rows_expect_end(Scan *scan);
/* Warns if the current line, a row, may have lost digits of a value that is used. */
void cn_rows_check_last(const Scan *scan);

/* Reads the number of rows that `text` starts with; NULL is the end of the file. */
CondnetStatus cn_rows_count(Scan *scan, const char *text, int64_t *count);

#endif
