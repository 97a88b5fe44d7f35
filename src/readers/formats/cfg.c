/* LAMMPS's dump cfg, which is the extended CFG format of AtomEye. */
#include <string.h>

#include "readers/formats/formats.h"
#include "readers/parser/parser.h"

enum { NAMES_TEXT = 4096 };

static const char *after_opening(const char *line) {
  return line ? cn_line_starts(line, "Number of particles =") : NULL;
}

static bool recognise(const char *line) {
  const char *second = after_opening(line) ? cn_line_filled(cn_line_after(line)) : NULL;
  return second && (cn_line_starts(second, "A =") || cn_line_starts(second, "H0("));
}

static CondnetStatus read_setting(FrameParser *parser, const char *line, char names[NAMES_TEXT]) {
  FileBox *box = &parser->head.box;
  const char *value = line + strcspn(line, "=\n");
  value += *value == '=';
  const char *index = cn_line_starts(line + (*line == '"'), "H0("); /* a CSV quotes its comma */
  double number = 0;
  Field name;
  if (cn_line_starts(line, "A =") && !(cn_fields_numbers(&value, &number, 1) && number == 1)) {
    return cn_parser_fail(parser, "the length scale is not 1: dump xs ys zs, not xsu ysu zsu");
  }
  if (index) {
    if (index[0] < '1' || index[0] > '3' || (index[1] != ',' && index[1] != ' ') ||
        index[2] < '1' || index[2] > '3' ||
        !cn_fields_numbers(&value, &box->cell[index[0] - '1'][index[2] - '1'], 1)) {
      return cn_parser_expected(parser, "'H0(i,j) = number'");
    }
    box->line = box->is_known ? box->line : parser->input.lines.number;
    box->is_known = box->states_vectors = true;
  } else if (cn_line_starts(line, "auxiliary[") && cn_field_next(&value, ' ', &name)) {
    char text[CN_QUOTE_TEXT];
    cn_text_append(names, NAMES_TEXT, " %s", cn_field_quote(name, text));
  }
  return CONDNET_OK;
}

static CondnetStatus read_frame(FrameParser *parser) {
  Lines *lines = &parser->input.lines;
  int64_t count = 0;
  CN_TRY(cn_rows_count(parser, after_opening(cn_lines_peek_filled(lines)), &count));
  char names[NAMES_TEXT] = "xs ys zs";
  const char *line = NULL;
  for (cn_lines_skip(lines); (line = cn_lines_peek_filled(lines)) && !after_opening(line) &&
                             (line[strcspn(line, "=\n")] == '=' || cn_line_starts(line, ".NO_"));
       cn_lines_skip(lines)) {
    CN_TRY(read_setting(parser, line, names));
  }
  CN_TRY(cn_layout_set_line(parser, names));
  for (; parser->head.rows < count; cn_lines_skip(lines)) {
    if (!(line = cn_lines_peek_content(lines, "#"))) {
      return cn_parser_expected(parser, "the last row of the frame");
    }
    if (cn_fields_split(line, ' ', NULL, 0) > 1) { /* the others give a mass or an element */
      ParsedRow row = {0};
      CN_TRY(cn_row_parse(parser, line, &row));
      CN_TRY(cn_row_keep(parser, &row));
      cn_rows_check_last(parser);
    }
  }
  line = cn_lines_peek_content(lines, "#");
  return !line || after_opening(line) || cn_lines_at_tail(lines)
             ? CONDNET_OK
             : cn_parser_expected(parser, "the end of the frame, after the rows that it states");
}

const Format cn_format_cfg = {.name = "cfg",
                              .recognise_text = recognise,
                              .recognise_respaced = recognise,
                              .read = read_frame,
                              .names_attributes = true,
                              .states_count = true,
                              .has_pieces = true,
                              .is_unmistakable = true};
