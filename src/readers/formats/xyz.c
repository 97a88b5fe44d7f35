/* XYZ, plain and extended: a count, a line of key=value pairs or of free text, and the rows. */
#include <string.h>

#include "base/number.h"
#include "readers/formats/formats.h"
#include "readers/parser/parser.h"

/* The closing quote of the value that opens at `quote`, or the end of the line. */
static const char *end_of_quoted(const char *quote) {
  const char *at = quote + 1;
  while (!cn_is_line_end(*at) && *at != *quote) {
    at += *at == '\\' && !cn_is_line_end(at[1]) ? 2 : 1;
  }
  return at;
}

/* What follows `words` where they start a key: neither within another key, nor in a quoted value.
 */
static const char *after_key(const char *line, const char *words) {
  bool starts_key = true;
  for (const char *at = line; !cn_is_line_end(*at); at++) {
    const char *rest = starts_key && !cn_is_blank(*at) ? cn_line_starts(at, words) : NULL;
    if (rest) {
      return rest;
    }
    const char *value = *at == '=' ? cn_skip_blanks(at + 1) : at;
    if (value > at && (*value == '"' || *value == '\'') && !cn_is_line_end(*end_of_quoted(value))) {
      at = end_of_quoted(value);
    }
    starts_key = strchr(" \t,;(#\"'", *at) != NULL;
  }
  return NULL;
}

static bool is_extended(const char *comment) {
  return comment && (after_key(comment, "Lattice =") || after_key(comment, "Properties ="));
}

/* The count of the next frame. */
static bool ends_rows(const char *line) {
  const char *start = cn_skip_blanks(line);
  return cn_is_digit(*start) && *cn_skip_blanks(start + strspn(start, "0123456789")) == '\n';
}

/* A count above a table's header or its first row is not XYZ. */
static bool recognise(const char *line) {
  int64_t count = 0;
  const char *end = cn_scan_integer(cn_skip_blanks(line), &count);
  const char *comment = end && *cn_skip_blanks(end) == '\n' ? cn_line_after(line) : NULL;
  if (!comment || is_extended(cn_line_filled(comment))) {
    return comment != NULL;
  }
  const char *row = cn_line_filled(cn_line_after(comment));
  if (!row || count == 0) {
    return count == 0;
  }
  Field fields[CN_MOST_COLUMNS];
  const int columns = cn_fields_split(row, ' ', fields, CN_MOST_COLUMNS);
  double values[3];
  cn_field_next(&row, ' ', &fields[0]);
  if (cn_fields_numbers(&row, values, 3) < 3) {
    return false;
  }
  if (cn_fields_split(comment, ' ', fields, CN_MOST_COLUMNS) != columns ||
      cn_line_find(comment, "Timestep:")) {
    return true;
  }
  bool is_table = cn_fields_numbers(&comment, values, 3) == 3;
  for (int i = 0; i < columns && i < CN_MOST_COLUMNS; i++) {
    is_table |= cn_name_meaning(fields[i], false).role == ROLE_Y;
  }
  return !is_table;
}

/* Plain XYZ with commas cannot be told from a table below a count. */
static bool recognise_extended(const char *line) {
  return recognise(line) && is_extended(cn_line_filled(cn_line_after(line)));
}

/* The value of `key`, without its quotes or brackets; its text is NULL if the key is missing. */
static Field value_of(const char *line, const char *key) {
  char words[CN_QUOTE_TEXT] = "";
  cn_text_append(words, sizeof words, "%s = ", key);
  const char *start = after_key(line, words);
  if (!start) {
    return (Field){NULL, 0};
  }
  const char *opening = *start ? strchr("\"'{[", *start) : NULL;
  if (!opening) {
    return (Field){start, strcspn(start, " \t\n")};
  }
  const bool is_matrix = start[0] == '[' && *cn_skip_blanks(start + 1) == '[';
  const char *ends = *start == '"' ? "\"\n" : *start == '\'' ? "'\n" : "}]\n";
  size_t length = strcspn(start + 1, ends);
  for (int row = 1; is_matrix && row < 3 && start[1 + length] == ']'; row++) {
    length += 1 + strcspn(start + 2 + length, ends);
  }
  return (Field){start + 1, length};
}

static int split_at(const char *marks, Field value, Field *items, int most) {
  int count = 0;
  for (size_t i = 0; i < value.length; i++) {
    const size_t length = strcspn(value.text + i, marks);
    if (length > 0 && count++ < most) {
      items[count - 1] = (Field){value.text + i, length};
    }
    i += length;
  }
  return count;
}

/* Commas that would give too many items are decimal marks. */
static int split_value(Field value, Field *items, int wanted) {
  static const char MARKS[] = ", \t[]{}\"'\n";
  const int count = split_at(MARKS, value, items, wanted);
  return count > wanted ? split_at(MARKS + 1, value, items, wanted) : count;
}

static CondnetStatus read_numbers(FrameParser *parser, const char *line, const char *key,
                                  double *numbers, int count) {
  const Field value = value_of(line, key);
  Field items[9];
  bool valid = split_value(value, items, count) == count;
  for (int i = 0; valid && i < count; i++) {
    valid = cn_field_number(items[i], &numbers[i], NULL);
  }
  return valid || !value.text
             ? CONDNET_OK
             : cn_parser_fail(parser, "%s must be %d number%s", key, count, count == 1 ? "" : "s");
}

static CondnetStatus read_box(FrameParser *parser, const char *line) {
  FileBox *box = &parser->head.box;
  double cell[9] = {0};
  CN_TRY(read_numbers(parser, line, "Lattice", cell, 9));
  memcpy(box->cell, cell, sizeof cell);
  for (int i = 0; i < 9; i++) {
    box->is_known |= cell[i] != 0;
  }
  if (!box->is_known) {
    return CONDNET_OK;
  }
  CN_TRY(read_numbers(parser, line, "Origin", box->origin, 3));
  box->lacks_origin = !value_of(line, "Origin").text;
  box->line = parser->input.lines.number;
  box->states_vectors = box->states_periodic = true;
  const Field pbc = value_of(line, "pbc");
  Field flags[3] = {{"T", 1}, {"T", 1}, {"T", 1}}; /* the format's default beside a Lattice */
  const bool has_three = !pbc.text || split_value(pbc, flags, 3) == 3;
  for (int k = 0; k < 3; k++) {
    const char flag = cn_lower(flags[k].text[0]);
    if (!has_three || !strchr("tf10", flag)) {
      return cn_parser_fail(parser, "pbc must be three of T and F");
    }
    const bool has_edge = cell[3 * k] != 0 || cell[3 * k + 1] != 0 || cell[3 * k + 2] != 0;
    box->periodic[k] = (flag == 't' || flag == '1') && (has_edge || pbc.text);
  }
  return CONDNET_OK;
}

/* "species:S:1:pos:R:3" becomes "species pos:0 pos:1 pos:2". */
static CondnetStatus expand_properties(FrameParser *parser, Field properties,
                                       char names[CN_NAMES_TEXT]) {
  char list[CN_NAMES_TEXT] = "";
  cn_text_append(list, sizeof list, "%.*s", (int)properties.length, properties.text);
  const char *cursor = list;
  for (Field name; cn_field_next(&cursor, ':', &name);) {
    Field kind;
    Field width;
    int64_t count = 0;
    if (!cn_field_next(&cursor, ':', &kind) || !cn_field_next(&cursor, ':', &width) ||
        !cn_field_integer(width, &count) || count < 1 || count > CN_MOST_COLUMNS) {
      return cn_parser_fail(parser, "Properties must be a list of name:type:count");
    }
    char text[CN_QUOTE_TEXT];
    /* Z is the atomic number here. */
    const char *shown = cn_field_is(name, "Z") ? "atomic_number" : cn_field_quote(name, text);
    if (count == 4 && cn_field_is(name, "orientation")) { /* in OVITO's order */
      cn_text_append(names, CN_NAMES_TEXT, " quati quatj quatk quatw");
      continue;
    }
    for (int k = 0; k < count; k++) {
      cn_text_append(names, CN_NAMES_TEXT, count == 1 ? " %s" : " %s:%d", shown, k);
    }
  }
  return CONDNET_OK;
}

static void read_instant(FrameHead *head, const char *line) {
  static const char *const STEP_KEYS[] = {"Timestep", "Step"};
  const char *step = after_key(line, "Timestep: "); /* LAMMPS's dump xyz */
  head->has_step = step && cn_scan_integer(step, &head->step);
  for (int i = 0; i < 2 && !head->has_step; i++) {
    const Field value = value_of(line, STEP_KEYS[i]);
    head->has_step = value.text && cn_field_integer(value, &head->step);
  }
  const char *time = after_key(line, "Time: ");
  time = time ? time : value_of(line, "Time").text;
  if (time && !cn_field_number((Field){time, strcspn(time, " \t\n")}, &head->time, NULL)) {
    cn_scan_double(time, &head->time);
  }
}

/* Without Properties the rows are "species x y z"; a fraction is no species. */
static CondnetStatus set_plain_layout(FrameParser *parser, int64_t count) {
  const char *row = count > 0 ? cn_lines_peek_filled(&parser->input.lines) : NULL;
  if (!row) {
    cn_layout_set_empty(parser);
    return CONDNET_OK;
  }
  Field first = {"", 0};
  const int columns = cn_fields_split(row, ' ', &first, 1);
  double number = 0;
  int64_t type = 0;
  const bool has_species = !cn_field_number(first, &number, NULL) ||
                           cn_scan_integer(first.text, &type) == first.text + first.length;
  if (columns > 4 && !cn_layout_choice(parser)->list[0]) {
    cn_parser_warn(parser,
                   "the columns after x, y and z have no names and are not used. If one is the "
                   "radius, give --columns, such as type,x,y,z,radius");
  }
  return cn_layout_set_start(parser, has_species ? "species x y z" : "", columns, ' ');
}

static CondnetStatus read_frame(FrameParser *parser) {
  Lines *lines = &parser->input.lines;
  const char *line = cn_lines_peek_filled(lines);
  int64_t count = 0;
  CN_TRY(cn_fields_split(line, ' ', NULL, 0) == 1
             ? cn_rows_count(parser, line, &count)
             : cn_parser_expected(parser, "the number of rows"));
  cn_lines_skip(lines);
  if (!(line = cn_lines_peek(lines))) {
    return cn_parser_expected(parser, "the comment line");
  }
  /* An empty line is the comment, unless one that cannot be a row follows. */
  const bool has_comment = *cn_skip_blanks(line) != '\n' ||
                           (count > 0 && is_extended(line = cn_lines_peek_filled(lines)));
  line = has_comment ? line : "\n";
  read_instant(&parser->head, line);
  CN_TRY(read_box(parser, line));
  const Field properties = value_of(line, "Properties");
  if (properties.text) {
    char names[CN_NAMES_TEXT] = "";
    CN_TRY(expand_properties(parser, properties, names));
    CN_TRY(cn_layout_set_line(parser, names));
  }
  if (has_comment || count == 0) {
    cn_lines_skip(lines);
  }
  if (!properties.text) {
    CN_TRY(set_plain_layout(parser, count));
  }
  CN_TRY(cn_rows_read(parser, count));
  return cn_rows_expect_end(parser);
}

const Format cn_format_xyz = {.name = "xyz",
                              .recognise_text = recognise,
                              .recognise_respaced = recognise_extended,
                              .read = read_frame,
                              .ends_rows = ends_rows,
                              .states_count = true,
                              .ends_every_line = true,
                              .is_unmistakable = true};
