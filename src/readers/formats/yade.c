/* The text exports of YADE: SpherePack.save, and export.text and textExt with their "#format". */
#include <string.h>

#include "readers/formats/formats.h"
#include "readers/parser/parser.h"

static const char *after_format_mark(const char *line) {
  const char *rest = cn_line_starts(line, "#format ");
  return rest && cn_line_find(rest, "x_y_z_r")    ? rest
         : rest && cn_line_starts(rest, "id_x_y") ? rest
                                                  : NULL;
}

static bool recognise(const char *line) {
  for (; line && cn_line_starts(line, "#"); line = cn_line_after(line)) {
    if (cn_line_starts(line, "##PERIODIC::") || after_format_mark(line)) {
      return true;
    }
  }
  return false;
}

static CondnetStatus read_cell(FrameParser *parser, const char *text) {
  double size[4];
  if (cn_fields_numbers(&text, size, 4) != 3) {
    return cn_parser_expected(parser, "the three sizes of the periodic cell");
  }
  cn_box_set_corners(&parser->head.box, (double[3]){0}, size, (int[3]){1, 1, 1});
  parser->head.box.line = parser->input.lines.number;
  return CONDNET_OK;
}

/* "x_y_z_r_matId" becomes "x y z r matId". */
static void read_names(const char *text, char names[CN_QUOTE_TEXT]) {
  Field word = {"", 0};
  cn_field_next(&text, ' ', &word);
  cn_field_quote(word, names);
  char *attributes = strstr(names, "_attrs"); /* any number of further columns */
  if (attributes) {
    *attributes = '\0';
  }
  for (char *at = names; (at = strchr(at, '_'));) {
    *at = ' ';
  }
}

/* textExt names its attributes in a comment that starts "# x y z r". They are no coordinates or
 * instants, whatever they are called. */
static void read_attributes(const char *text, char names[CN_STATEMENT_TEXT]) {
  names[0] = '\0';
  cn_text_append(names, CN_STATEMENT_TEXT, "x y z r");
  for (Field name; cn_field_next(&text, ' ', &name);) {
    const ColumnRole role = cn_name_meaning(name, false).role;
    const bool is_taken =
        (role >= ROLE_X && role <= ROLE_DIAMETER) || role == ROLE_STEP || role == ROLE_TIME;
    char quote[CN_QUOTE_TEXT];
    cn_text_append(names, CN_STATEMENT_TEXT, " %s", is_taken ? "-" : cn_field_quote(name, quote));
  }
}

static CondnetStatus read_frame(FrameParser *parser) {
  Lines *lines = &parser->input.lines;
  char names[CN_QUOTE_TEXT] = "";
  char attributes[CN_STATEMENT_TEXT] = "";
  const char *line = NULL;
  for (; (line = cn_lines_peek_filled(lines)); cn_lines_skip(lines)) {
    const char *comment = line + strcspn(line, "#\n"); /* the user's earlier lines come before it */
    const char *rest = NULL;
    if ((rest = cn_line_starts(line, "##PERIODIC::"))) {
      CN_TRY(read_cell(parser, rest));
    } else if ((rest = after_format_mark(line))) {
      read_names(rest, names);
    } else if (names[0] && (rest = cn_line_starts_word(comment, "# x y z r"))) {
      read_attributes(rest, attributes);
    } else if (!cn_table_is_comment(line) && cn_table_best_counts(line).numbers > 1) {
      break;
    }
  }
  const int count = cn_fields_split(line ? line : names[0] ? names : "x y z r", ' ', NULL, 0);
  /* An attribute that is a vector has one name for three columns. */
  const char *used = cn_fields_split(attributes, ' ', NULL, 0) == count ? attributes
                     : names[0]                                         ? names
                     : count == 5                                       ? "x y z r clumpId"
                                                                        : "x y z r";
  CN_TRY(cn_layout_set_start(parser, used, count, ' '));
  return cn_table_read_rows(parser, recognise);
}

const Format cn_format_yade = {.name = "yade",
                               .recognise_text = recognise,
                               .read = read_frame,
                               .reads_comments = true,
                               .is_unmistakable = true,
                               .recognise_respaced = recognise};
