/* The text dumps of LAMMPS and LIGGGHTS: atom and custom for particles, local for contacts. */
#include "readers/formats/formats.h"
#include "readers/formats/internal.h"
#include "readers/parser/parser.h"
#include "readers/reader.h"

static bool recognise(const char *line) { return cn_line_starts(line, "ITEM:") != NULL; }

static bool ends_rows(const char *line) { return *line == 'I' && recognise(line); }

/* Moves to the next line, and takes the `count` numbers that it must hold. */
static CondnetStatus read_numbers(FrameParser *parser, const char *what, double *values,
                                  int count) {
  cn_lines_skip(&parser->input.lines);
  const char *line = cn_lines_peek_filled(&parser->input.lines);
  Field more;
  return line && cn_fields_numbers(&line, values, count) == count &&
                 !cn_field_next(&line, ' ', &more)
             ? CONDNET_OK
             : cn_parser_expected(parser, what);
}

static CondnetStatus read_step(FrameParser *parser) {
  cn_lines_skip(&parser->input.lines);
  const char *line = cn_lines_peek_filled(&parser->input.lines);
  Field field;
  parser->head.has_step =
      line && cn_field_next(&line, ' ', &field) && cn_field_integer(field, &parser->head.step);
  return parser->head.has_step ? CONDNET_OK : cn_parser_expected(parser, "the step");
}

/* "abc origin" gives the edge vectors, and "xy xz yz" a tilt after each pair of bounds. */
static CondnetStatus read_box(FrameParser *parser, const char *words) {
  FileBox *box = &parser->head.box;
  const bool is_tilted = cn_line_find(words, "xy") != NULL;
  box->states_vectors = cn_line_find(words, "abc") != NULL;
  box->line = parser->input.lines.number;
  if (!cn_box_read_flags(box, words)) {
    return cn_parser_expected(parser, "three boundary flags, such as 'pp pp ff'");
  }
  double bounds[3][2];
  double tilt[3] = {0};
  for (int k = 0; k < 3; k++) {
    double values[4] = {0};
    if (box->states_vectors) {
      CN_TRY(read_numbers(parser, "an edge of the box and a coordinate of its origin", values, 4));
    } else if (is_tilted) {
      CN_TRY(read_numbers(parser, "two bounds of the box and a tilt", values, 3));
    } else {
      CN_TRY(read_numbers(parser, "two bounds of the box", values, 2));
    }
    for (int j = 0; j < 3; j++) {
      box->cell[k][j] = values[j];
    }
    bounds[k][0] = values[0];
    bounds[k][1] = values[1];
    tilt[k] = values[2];
    box->origin[k] = values[3];
  }
  box->is_known = true;
  if (!box->states_vectors) {
    cn_box_set_enclosed(box, bounds, tilt);
  }
  return CONDNET_OK;
}

/* Leaves the current line at the item's last. */
static CondnetStatus read_item(FrameParser *parser, const char *item, int64_t *count) {
  const char *rest = NULL;
  if (cn_line_starts(item, "TIMESTEP")) {
    return parser->head.has_step ? cn_parser_expected(parser, "the rows of the step before")
                                 : read_step(parser);
  }
  if (cn_field_is(cn_field_of_line(item), "TIME")) {
    return read_numbers(parser, "the time", &parser->head.time, 1);
  }
  if (cn_line_starts(item, "NUMBER OF")) {
    cn_lines_skip(&parser->input.lines);
    return cn_rows_count(parser, cn_lines_peek_filled(&parser->input.lines), count);
  }
  if ((rest = cn_line_starts(item, "BOX BOUNDS"))) {
    return read_box(parser, rest);
  }
  const bool is_units = cn_line_starts(item, "UNITS") != NULL;
  cn_lines_skip(&parser->input.lines); /* any other item has one line too */
  const char *value = cn_lines_peek_filled(&parser->input.lines);
  if (value && is_units) {
    char style[CN_QUOTE_TEXT];
    parser->file.length_unit =
        condnet_lammps_length_unit(cn_field_quote(cn_field_of_line(value), style));
  }
  return value && !recognise(value) ? CONDNET_OK : cn_parser_expected(parser, "the item's value");
}

/* A dump local may have any label in place of ENTRIES. */
static const char *column_names(const char *item, int64_t count) {
  static const char *const OTHER_ITEMS[] = {"TIME", "NUMBER OF", "BOX", "UNITS"};
  for (size_t i = 0; i < sizeof OTHER_ITEMS / sizeof *OTHER_ITEMS; i++) {
    if (cn_line_starts(item, OTHER_ITEMS[i])) {
      return NULL;
    }
  }
  Field label;
  return count >= 0 && cn_field_next(&item, ' ', &label) ? item : NULL;
}

static CondnetStatus read_names(FrameParser *parser, const char *item, int64_t count) {
  if (!parser->request.of_pairs && !cn_line_starts(item, "ATOMS")) {
    return cn_parser_fail(
        parser,
        "this is a dump local, not a dump of particles. If it lists contacts, give "
        "it with --contacts (in quotes, if it has a wildcard)");
  }
  const char *names = column_names(item, count);
  if (parser->request.of_pairs) {
    cn_local_set_names(parser, names);
    cn_lines_skip(&parser->input.lines);
    return cn_local_set_layout(parser, count);
  }
  if (cn_field_of_line(names).length > 0) {
    CN_TRY(cn_layout_set_line(parser, names));
    cn_lines_skip(&parser->input.lines);
    return CONDNET_OK;
  }
  cn_lines_skip(&parser->input.lines); /* old dumps name no columns */
  const char *row = count > 0 ? cn_lines_peek_filled(&parser->input.lines) : NULL;
  cn_layout_set_empty(parser);
  return row ? cn_layout_set(parser, NULL, NULL, cn_fields_split(row, ' ', NULL, 0), ' ')
             : CONDNET_OK;
}

static CondnetStatus read_frame(FrameParser *parser) {
  int64_t count = -1;
  for (;; cn_lines_skip(&parser->input.lines)) {
    const char *line = cn_lines_peek_filled(&parser->input.lines);
    const char *item = line ? cn_line_starts(line, "ITEM:") : NULL;
    if (!item) {
      return cn_parser_expected(parser, "an 'ITEM:' line");
    }
    if (column_names(item, count)) {
      CN_TRY(read_names(parser, item, count));
      break;
    }
    if (cn_line_starts(item, "ATOMS")) {
      return cn_parser_expected(parser, "'ITEM: NUMBER OF ATOMS'");
    }
    CN_TRY(read_item(parser, item, &count));
  }
  CN_TRY(cn_shapes_note_frame(parser));
  CN_TRY(cn_rows_read(parser, count));
  return cn_rows_expect_end(parser);
}

const Format cn_format_dump = {.name = "dump",
                               .recognise_text = recognise,
                               .read = read_frame,
                               .ends_rows = ends_rows,
                               .names_attributes = true,
                               .states_count = true,
                               .ends_every_line = true,
                               .has_pieces = true,
                               .is_unmistakable = true,
                               .recognise_respaced = recognise};
