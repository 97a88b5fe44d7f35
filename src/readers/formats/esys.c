/* ESyS-Particle: the .geo files of GenGeo, and the snapshots of a CheckPointer, whose file "_0"
 * has the step and the box and names one file of particles for each worker. */
#include <math.h>

#include "readers/formats/formats.h"
#include "readers/parser/parser.h"

enum { LINES_BEFORE_BOX = 6 };

static const char COLUMNS[] = "x y z radius id type";

static bool is_signature(const char *line) {
  return cn_line_starts_word(line, "LSMGeometry") || cn_line_starts(line, "ESyS-Particle");
}

static bool recognise(const char *line) {
  for (int i = 0; line && i < LINES_BEFORE_BOX; i++) {
    const char *next = cn_line_filled(cn_line_after(line));
    if (is_signature(line) && next && cn_line_starts_word(next, "BoundingBox")) {
      return true;
    }
    line = next;
  }
  return false;
}

/* A snapshot starts with its version, the number of steps, their size, and its own step. */
static void read_instant(FrameParser *parser) {
  double numbers[3] = {NAN, NAN, NAN};
  int count = 0;
  for (const char *line = NULL;
       (line = cn_lines_peek_filled(&parser->input.lines)) && !is_signature(line);
       cn_lines_skip(&parser->input.lines)) {
    count += count < 3 ? cn_fields_numbers(&line, numbers + count, 1) : 0;
  }
  parser->head.has_step = fabs(numbers[2]) < 0x1p53;
  parser->head.step = parser->head.has_step ? (int64_t)numbers[2] : 0;
  parser->head.time = numbers[1] * numbers[2];
  cn_lines_skip(&parser->input.lines);
}

/* Leaves the current line at the first that is not about the box. */
static CondnetStatus read_box(FrameParser *parser) {
  double corners[6] = {NAN};
  double flags[3] = {0};
  const HeadEntry entries[] = {
      {"BoundingBox", 6, corners}, {"PeriodicBoundaries", 3, flags}, {NULL, 0, NULL}};
  parser->head.box.line = parser->input.lines.number;
  for (const char *line = NULL;
       (line = cn_lines_peek_filled(&parser->input.lines)) &&
       (cn_line_starts_word(line, "BoundingBox") ||
        cn_line_starts_word(line, "PeriodicBoundaries") || cn_line_starts_word(line, "Dimension") ||
        cn_line_starts_word(line, "Dimensions") || cn_line_starts_word(line, "GengeoVersion"));
       cn_lines_skip(&parser->input.lines)) {
    CN_TRY(cn_entries_read(parser, entries));
  }
  cn_box_set_corners(&parser->head.box, corners, corners + 3,
                     (int[3]){flags[0] != 0, flags[1] != 0, flags[2] != 0});
  return isnan(corners[0]) ? cn_parser_expected(parser, "'BoundingBox'") : CONDNET_OK;
}

static CondnetStatus read_count(FrameParser *parser, int64_t *count) {
  CN_TRY(cn_rows_count(parser, cn_lines_peek_filled(&parser->input.lines), count));
  cn_lines_skip(&parser->input.lines);
  return CONDNET_OK;
}

/* A count and its rows. Tags count from 0 and bond types from 1. */
static CondnetStatus read_bond_list(FrameParser *parser) {
  Lines *lines = &parser->input.lines;
  int64_t count = 0;
  CN_TRY(read_count(parser, &count));
  parser->head.is_bonded |= count > 0;
  for (int64_t i = 0; i < count; i++, cn_lines_skip(lines)) {
    int64_t bond[3];
    CN_TRY(cn_entries_integers(parser, cn_lines_peek_filled(lines), "two ids and a tag", bond, 3));
    CN_TRY(cn_bond_keep(parser, i, bond[0], bond[1], bond[2] + (bond[2] < INT64_MAX)));
  }
  return CONDNET_OK;
}

static CondnetStatus read_bonds(FrameParser *parser) {
  for (const char *line = NULL; (line = cn_lines_peek_filled(&parser->input.lines));) {
    const bool starts_bonds = cn_line_starts_word(line, "BeginConnect") != NULL;
    cn_lines_skip(&parser->input.lines);
    CN_TRY(starts_bonds ? read_bond_list(parser) : CONDNET_OK);
  }
  return CONDNET_OK;
}

/* A worker's file goes on with the number of its groups of bonds. Each may have a name. */
static CondnetStatus read_bond_groups(FrameParser *parser) {
  int64_t groups = 0;
  CN_TRY(cn_lines_peek_filled(&parser->input.lines) ? read_count(parser, &groups) : CONDNET_OK);
  for (; groups > 0; groups--) {
    const char *line = cn_lines_peek_filled(&parser->input.lines);
    if (line && !cn_is_digit(*cn_skip_blanks(line))) {
      cn_lines_skip(&parser->input.lines);
    }
    CN_TRY(read_bond_list(parser));
  }
  return CONDNET_OK;
}

static bool ends_rows(const char *line) { return cn_line_starts(line, "EndParticles") != NULL; }

static CondnetStatus read_geometry(FrameParser *parser) {
  int64_t count = 0;
  cn_lines_skip(&parser->input.lines);
  cn_lines_peek_filled(&parser->input.lines); /* the kind of particle */
  cn_lines_skip(&parser->input.lines);
  CN_TRY(read_count(parser, &count));
  CN_TRY(cn_rows_read_named(parser, COLUMNS, count));
  return read_bonds(parser);
}

static CondnetStatus read_worker(FrameParser *parser, void *total) {
  int64_t count = 0;
  CN_TRY(read_count(parser, &count));
  parser->head.rows = 0;
  CN_TRY(cn_rows_read_named(parser, COLUMNS, count));
  parser->piece.rows_before += count;
  *(int64_t *)total += count;
  return read_bond_groups(parser);
}

/* The names are as seen from where the run was started, but the files lie together. */
static CondnetStatus read_workers(FrameParser *parser, const char *names) {
  int64_t total = 0;
  for (Field name; cn_field_next(&names, ' ', &name);) {
    for (size_t i = name.length; i-- > 0;) {
      if (name.text[i] == '/') {
        name = (Field){name.text + i + 1, name.length - i - 1};
        break;
      }
    }
    char path[CN_PATH_TEXT];
    if (!cn_sidecar_find(parser, name, path)) {
      return cn_parser_fail(parser, "the file of particles '%s' does not lie beside it",
                            cn_field_quote(name, path));
    }
    CN_TRY(cn_sidecar_read(parser, path, true, read_worker, &total));
  }
  parser->piece.rows_before -= total;
  parser->head.rows = total;
  return CONDNET_OK;
}

static CondnetStatus read_frame(FrameParser *parser) {
  parser->file.is_done = true;
  cn_layout_set_empty(parser);
  read_instant(parser);
  CN_TRY(read_box(parser));
  const char *line = cn_lines_peek_filled(&parser->input.lines);
  if (line && cn_line_starts_word(line, "BeginParticles")) {
    return read_geometry(parser);
  }
  return line && parser->head.has_step ? read_workers(parser, line)
                                       : cn_parser_expected(parser, "'BeginParticles'");
}

const Format cn_format_esys = {.name = "esys",
                               .recognise_text = recognise,
                               .read = read_frame,
                               .ends_rows = ends_rows,
                               .recognise_respaced = recognise};
