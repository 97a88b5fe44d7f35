#include "readers/rows.h"

#include <inttypes.h>

#include "readers/formats/formats.h"
#include "readers/layout.h"

void cn_rows_check_last(const Scan *scan) {
  const Lines *lines = &scan->lines;
  if (cn_lines_at_tail(lines) && scan->layout.role[scan->layout.count - 1] != ROLE_NONE &&
      !cn_is_blank(lines->buffer[lines->end - 2])) {
    cn_scan_warn(scan,
                 "line %" PRId64
                 ", the last, has no line end: if the file was cut off there, its last number may "
                 "lack digits",
                 lines->number);
  }
}

CondnetStatus cn_rows_read(Scan *scan, int64_t count) {
  if (scan->stops_at_rows) {
    return CONDNET_OK;
  }
  CN_TRY(cn_rows_reserve(scan, count));
  Lines *lines = &scan->lines;
  bool (*const ends_rows)(const char *line) = scan->format->ends_rows;
  Row row = {0};
  while (scan->head.rows < count) {
    const int64_t index = scan->head.rows;
    const char *line = cn_lines_peek_filled(lines);
    line = line && *cn_skip_blanks(line) == '#' ? cn_lines_peek_content(lines, "#") : line;
    if (!line || (ends_rows && !cn_lines_at_tail(lines) && ends_rows(line))) {
      return cn_scan_fail(
          scan, "the frame at line %" PRId64 " states %" PRId64 " %s, but %s after %" PRId64,
          scan->head.line, count, scan->format == &cn_format_data ? "atoms" : "rows",
          line ? "ends" : "the file is cut short", index);
    }
    /* All ranks must agree on the numbers of type names, and on whether the last row is whole. */
    if (cn_row_is_mine(scan, scan->rows_before + index) || index == 0 || index == count - 1 ||
        scan->types_are_names || (scan->of_pairs && !scan->is_skipping) ||
        cn_lines_at_tail(lines)) {
      CN_TRY(cn_row_parse(scan, line, &row));
      CN_TRY(cn_row_keep(scan, &row));
    } else {
      scan->head.rows++;
    }
    if (index == count - 1 && scan->format->ends_every_line) {
      cn_rows_check_last(scan);
    }
    cn_lines_skip(lines);
    CN_TRY(index == 0 ? cn_rows_share_out(scan, count - 2) : CONDNET_OK);
  }
  return CONDNET_OK;
}

CondnetStatus cn_rows_read_named(Scan *scan, const char *names, int64_t count) {
  const char *row = count > 0 ? cn_lines_peek_content(&scan->lines, "#") : NULL;
  CN_TRY(cn_layout_set_start(scan, names, cn_fields_split(row ? row : names, ' ', NULL, 0), ' '));
  CN_TRY(cn_rows_read(scan, count));
  return cn_rows_expect_end(scan);
}

CondnetStatus cn_rows_expect_end(Scan *scan) {
  const char *line = scan->stops_at_rows || cn_lines_may_wait(&scan->lines)
                         ? NULL
                         : cn_lines_peek_content(&scan->lines, "#");
  Field fields[2];
  double number = 0;
  if (line && cn_fields_split(line, ' ', fields, 2) == scan->layout.count &&
      cn_field_number(fields[1], &number, NULL)) {
    return cn_scan_fail(scan, "the frame at line %" PRId64 " states %" PRId64 " rows, but has more",
                        scan->head.line, scan->head.rows);
  }
  return CONDNET_OK;
}

CondnetStatus cn_rows_count(Scan *scan, const char *text, int64_t *count) {
  Field field;
  if (!text || !cn_field_next(&text, ' ', &field) || !cn_field_integer(field, count) ||
      *count < 0) {
    return cn_scan_expected(scan, "the number of rows");
  }
  return cn_rows_check_count(scan, *count);
}
