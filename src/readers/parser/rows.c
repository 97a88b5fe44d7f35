#include <inttypes.h>

#include "readers/formats/formats.h"
#include "readers/parser/parser.h"

void cn_rows_check_last(const FrameParser *parser) {
  const Lines *lines = &parser->input.lines;
  if (cn_lines_at_tail(lines) && parser->layout.role[parser->layout.count - 1] != ROLE_NONE &&
      !cn_is_blank(lines->buffer[lines->end - 2])) {
    cn_parser_warn(
        parser,
        "line %" PRId64
        ", the last, has no line end: if the file was cut off there, its last number may "
        "lack digits",
        lines->number);
  }
}

CondnetStatus cn_rows_read(FrameParser *parser, int64_t count) {
  if (parser->request.stops_at_rows) {
    return CONDNET_OK;
  }
  CN_TRY(cn_rows_reserve(parser, count));
  Lines *lines = &parser->input.lines;
  bool (*const ends_rows)(const char *line) = parser->file.format->ends_rows;
  ParsedRow row = {0};
  while (parser->head.rows < count) {
    const int64_t index = parser->head.rows;
    const char *line = cn_lines_peek_filled(lines);
    line = line && *cn_skip_blanks(line) == '#' ? cn_lines_peek_content(lines, "#") : line;
    if (!line || (ends_rows && !cn_lines_at_tail(lines) && ends_rows(line))) {
      return cn_parser_fail(
          parser, "the frame at line %" PRId64 " states %" PRId64 " %s, but %s after %" PRId64,
          parser->head.line, count, parser->file.format == &cn_format_data ? "atoms" : "rows",
          line ? "ends" : "the file is cut short", index);
    }
    /* All ranks must agree on the numbers of type names, and on whether the last row is whole. */
    if (cn_row_is_mine(parser, parser->piece.rows_before + index) || index == 0 ||
        index == count - 1 || parser->head.types_are_names ||
        (parser->request.of_pairs && !parser->request.is_skipping) || cn_lines_at_tail(lines)) {
      CN_TRY(cn_row_parse(parser, line, &row));
      CN_TRY(cn_row_keep(parser, &row));
    } else {
      parser->head.rows++;
    }
    if (index == count - 1 && parser->file.format->ends_every_line) {
      cn_rows_check_last(parser);
    }
    cn_lines_skip(lines);
    CN_TRY(index == 0 ? cn_rows_share_out(parser, count - 2) : CONDNET_OK);
  }
  return CONDNET_OK;
}

CondnetStatus cn_rows_read_named(FrameParser *parser, const char *names, int64_t count) {
  const char *row = count > 0 ? cn_lines_peek_content(&parser->input.lines, "#") : NULL;
  CN_TRY(cn_layout_set_start(parser, names, cn_fields_split(row ? row : names, ' ', NULL, 0), ' '));
  CN_TRY(cn_rows_read(parser, count));
  return cn_rows_expect_end(parser);
}

CondnetStatus cn_rows_expect_end(FrameParser *parser) {
  const char *line = parser->request.stops_at_rows || cn_lines_may_wait(&parser->input.lines)
                         ? NULL
                         : cn_lines_peek_content(&parser->input.lines, "#");
  Field fields[2];
  double number = 0;
  if (line && cn_fields_split(line, ' ', fields, 2) == parser->layout.count &&
      cn_field_number(fields[1], &number, NULL)) {
    return cn_parser_fail(parser,
                          "the frame at line %" PRId64 " states %" PRId64 " rows, but has more",
                          parser->head.line, parser->head.rows);
  }
  return CONDNET_OK;
}

CondnetStatus cn_rows_count(FrameParser *parser, const char *text, int64_t *count) {
  Field field;
  if (!text || !cn_field_next(&text, ' ', &field) || !cn_field_integer(field, count) ||
      *count < 0) {
    return cn_parser_expected(parser, "the number of rows");
  }
  return cn_rows_check_count(parser, *count);
}
