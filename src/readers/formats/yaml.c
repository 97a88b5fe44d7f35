/* LAMMPS's dump yaml, in the layout that LAMMPS writes: one document a frame, one row a line. */
#include <inttypes.h>
#include <string.h>

#include "readers/formats/formats.h"
#include "readers/parser/parser.h"

static bool recognise(const char *line) {
  const char *second = cn_line_starts(line, "---") ? cn_line_filled(cn_line_after(line)) : NULL;
  return second && cn_line_starts(second, "creator: LAMMPS");
}

/* The items of "[ a, b, ]" at `text`; -1 if it is no list. */
static int split_list(const char *text, Field *items, int most) {
  const char *cursor = text ? cn_line_starts(text, "[") : NULL;
  int count = 0;
  for (Field item; cn_field_next(&cursor, ',', &item);) {
    const bool is_last = !cursor;
    if (is_last && (item.length == 0 || item.text[item.length - 1] != ']')) {
      return -1;
    }
    item.length -= is_last;
    while (item.length > 0 && cn_is_blank(item.text[item.length - 1])) {
      item.length--;
    }
    if (count < most) {
      items[count] = item;
    }
    count += item.length > 0 || !is_last;
  }
  return count > 0 ? count : -1;
}

static int split_entry(FrameParser *parser, Field *items, int most) {
  const char *line = cn_lines_peek_filled(&parser->input.lines);
  return split_list(line ? cn_line_starts(line, "-") : NULL, items, most);
}

/* Three pairs of bounds, and the tilts if there are any. */
static CondnetStatus read_box(FrameParser *parser) {
  double values[4][3] = {{0}};
  parser->head.box.line = parser->input.lines.number;
  cn_lines_skip(&parser->input.lines);
  for (int k = 0; k < 4; k++, cn_lines_skip(&parser->input.lines)) {
    Field items[3];
    const int count = split_entry(parser, items, 3);
    if (k == 3 && count < 0) {
      break;
    }
    bool valid = count == (k < 3 ? 2 : 3);
    for (int j = 0; valid && j < count; j++) {
      valid = cn_field_number(items[j], &values[k][j], NULL);
    }
    if (!valid) {
      return cn_parser_expected(parser, k < 3 ? "two bounds of the box" : "three tilts");
    }
  }
  double bounds[3][2];
  for (int k = 0; k < 3; k++) {
    memcpy(bounds[k], values[k], sizeof bounds[k]);
  }
  cn_box_set_enclosed(&parser->head.box, bounds, values[3]);
  return CONDNET_OK;
}

static CondnetStatus read_key(FrameParser *parser, const char *line, int64_t *count,
                              bool *has_names) {
  FrameHead *head = &parser->head;
  Field items[CN_MOST_COLUMNS];
  const char *value = NULL;
  if ((value = cn_line_starts(line, "natoms:"))) {
    CN_TRY(cn_rows_count(parser, value, count));
  } else if ((value = cn_line_starts(line, "timestep:"))) {
    head->has_step = cn_field_integer(cn_field_of_line(value), &head->step);
  } else if ((value = cn_line_starts(line, "time:"))) {
    cn_fields_numbers(&value, &head->time, 1);
  } else if ((value = cn_line_starts(line, "boundary:"))) {
    head->box.states_periodic = split_list(value, items, 6) == 6;
    for (int k = 0; k < 3 && head->box.states_periodic; k++) {
      head->box.periodic[k] = cn_field_is(items[2 * k], "p");
    }
  } else if ((value = cn_line_starts(line, "keywords:"))) {
    const int columns = split_list(value, items, CN_MOST_COLUMNS);
    *has_names = true;
    CN_TRY(columns > 0 ? cn_layout_set(parser, items, NULL, columns, ',')
                       : cn_parser_expected(parser, "a list of column names"));
  } else if (cn_line_starts(line, "box:")) {
    return read_box(parser);
  }
  cn_lines_skip(&parser->input.lines);
  return CONDNET_OK;
}

static CondnetStatus read_row(FrameParser *parser) {
  Field items[CN_MOST_COLUMNS];
  if (split_entry(parser, items, CN_MOST_COLUMNS) != parser->layout.count) {
    return cn_parser_expected(parser, "a row with a value for each keyword");
  }
  ParsedRow row = {0};
  for (int i = 0; i < parser->layout.count; i++) {
    if (parser->layout.role[i] != ROLE_NONE) {
      CN_TRY(cn_row_parse_field(parser, parser->layout.role[i], items[i], &row));
    }
  }
  return cn_row_keep(parser, &row);
}

static CondnetStatus read_frame(FrameParser *parser) {
  Lines *lines = &parser->input.lines;
  int64_t count = -1;
  bool has_names = false;
  const char *line = NULL;
  while ((line = cn_lines_peek_filled(lines)) && !cn_line_starts(line, "data:")) {
    CN_TRY(read_key(parser, line, &count, &has_names));
  }
  if (!line || count < 0 || !has_names) {
    return cn_parser_expected(parser, "'natoms:', 'keywords:' and then 'data:'");
  }
  for (cn_lines_skip(lines); parser->head.rows < count; cn_lines_skip(lines)) {
    CN_TRY(read_row(parser));
  }
  line = cn_lines_peek_filled(lines);
  if (line && cn_line_starts(line, "...")) {
    cn_lines_skip(lines);
  } else if (line && cn_line_starts(line, "- [")) {
    return cn_parser_fail(parser, "the frame states %" PRId64 " rows, but has more", count);
  }
  return CONDNET_OK;
}

const Format cn_format_yaml = {.name = "yaml",
                               .recognise_text = recognise,
                               .read = read_frame,
                               .names_attributes = true,
                               .states_count = true,
                               .is_unmistakable = true};
