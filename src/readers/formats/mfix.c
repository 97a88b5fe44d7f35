/* MFiX's particle_input.dat and particle_output.dat. From version 2.0 on, a head says of each
 * variable whether it has columns (T) or one value for all (F). Version 1.0 is bare rows. */
#include <math.h>
#include <string.h>

#include "readers/formats/formats.h"
#include "readers/parser/parser.h"

enum { HEAD_LINES = 40, SUPERQUADRIC_COLUMNS = 9 };

typedef struct Variable {
  bool has_column;
  double value;
} Variable;

typedef struct Head {
  double dim, count, glued_count;
  Variable phase, diameter, density, velocity, semi_axes;
} Head;

/* Fortran reads commas as it reads blanks. */
static FieldCounts counts_of(const char *row) {
  const FieldCounts best = cn_table_best_counts(row);
  return best.separator == ',' ? best : cn_table_count_fields(row, ' ');
}

static bool recognise(const char *line) {
  const bool has_version = cn_line_starts_word(line, "Version") != NULL;
  for (int i = 0; has_version && line && i < HEAD_LINES;
       i++, line = cn_line_filled(cn_line_after(line))) {
    if (cn_line_starts(line, "Coordinates:")) {
      return true;
    }
  }
  return false;
}

static bool recognise_name(const char *name, const char *line) {
  const FieldCounts counts = counts_of(line);
  return cn_line_starts(name, "particle_input") && counts.words == 0 &&
         (counts.numbers == 6 || counts.numbers == 8);
}

static bool never(const char *line) { return !line; }

static CondnetStatus read_bare(FrameParser *parser, const char *line) {
  const FieldCounts counts = counts_of(line);
  CN_TRY(cn_layout_set_start(
      parser, counts.filled < 8 ? "x y radius density u v" : "x y z radius density u v w",
      counts.filled, counts.separator));
  return cn_table_read_rows(parser, never);
}

static CondnetStatus read_variable(FrameParser *parser, const char *rest, Variable *variable) {
  Field flag = {"", 0};
  if (!rest) {
    return CONDNET_OK;
  }
  cn_field_next(&rest, ' ', &flag);
  *variable = (Variable){cn_field_is(flag, "T"), NAN};
  cn_fields_numbers(&rest, &variable->value, 1);
  return variable->has_column || cn_field_is(flag, "F")
             ? CONDNET_OK
             : cn_parser_expected(parser, "T or F after the name");
}

static bool names_semi_axes(const char *line) {
  while (*line != '\n' && !cn_line_starts(line, "semi")) {
    line++;
  }
  return *line != '\n';
}

/* Leaves the current line at the first row. */
static CondnetStatus read_variables(FrameParser *parser, Head *head) {
  const char *line = NULL;
  for (double number = 0; (line = cn_lines_peek_filled(&parser->input.lines));
       cn_lines_skip(&parser->input.lines)) {
    const char first = *cn_skip_blanks(line);
    const char *cursor = line;
    if (cn_is_digit(first) || first == '-' || cn_fields_numbers(&cursor, &number, 1)) {
      break;
    }
    CN_TRY(read_variable(parser, cn_line_starts(line, "Phase_ID:"), &head->phase));
    CN_TRY(read_variable(parser, cn_line_starts(line, "Diameter:"), &head->diameter));
    CN_TRY(read_variable(parser, cn_line_starts(line, "Density:"), &head->density));
    CN_TRY(read_variable(parser, cn_line_starts(line, "Velocity:"), &head->velocity));
    const char *colon = memchr(line, ':', strcspn(line, "\n"));
    const bool is_semi_axes = names_semi_axes(line);
    if (is_semi_axes && first == '|') {
      CN_TRY(cn_layout_refuse_shape(parser, cn_field_of("superquadrics")));
    }
    if (first == '|' && cn_line_find(line, "Bounding_Diameter")) {
      CN_TRY(cn_layout_refuse_shape(parser, cn_field_of("glued spheres")));
    }
    CN_TRY(read_variable(parser, is_semi_axes && colon ? colon + 1 : NULL, &head->semi_axes));
  }
  return CONDNET_OK;
}

/* A variable of a model that is switched off has no columns, whatever its flag says. */
static CondnetStatus set_layout(FrameParser *parser, const Head *head) {
  const char *row = cn_lines_peek_filled(&parser->input.lines);
  char names[CN_QUOTE_TEXT] = "";
  cn_text_append(names, sizeof names, "x y%s%s%s", head->dim == 3 ? " z" : "",
                 head->phase.has_column ? " Phase_ID" : "",
                 head->diameter.has_column ? " diameter" : "");
  const FieldCounts counts = counts_of(row ? row : names);
  const int named = cn_fields_split(names, ' ', NULL, 0);
  const int known =
      named + head->density.has_column + (head->velocity.has_column ? (int)head->dim : 0);
  if (head->semi_axes.has_column && counts.filled >= known + SUPERQUADRIC_COLUMNS) {
    CN_TRY(cn_layout_refuse_shape(parser, cn_field_of("superquadrics")));
  }
  if (row && counts.filled < known) {
    return cn_parser_fail(parser, "the row has %d fields, but the variables marked T need %d",
                          counts.filled, known);
  }
  CN_TRY(cn_layout_set_start(parser, names, row ? counts.filled : named, counts.separator));
  if (!head->diameter.has_column && head->diameter.value > 0 && isfinite(head->diameter.value)) {
    cn_layout_set_diameter(parser, head->diameter.value);
  }
  if (!head->phase.has_column && head->phase.value >= 1 && head->phase.value <= INT32_MAX) {
    parser->layout.common_type = (int32_t)head->phase.value;
  }
  return CONDNET_OK;
}

static CondnetStatus read_frame(FrameParser *parser) {
  parser->file.is_done = true;
  const char *line = cn_lines_peek_filled(&parser->input.lines);
  if (!cn_line_starts_word(line, "Version")) {
    return read_bare(parser, line);
  }
  /* The instructions at the top start with the same words. */
  Head head = {.dim = NAN, .count = NAN, .glued_count = NAN};
  const HeadEntry entries[] = {{"Dimension:", 1, &head.dim},
                               {"Particles:", 1, &head.count},
                               {"TotalComponentSpheres:", 1, &head.glued_count},
                               {NULL, 0, NULL}};
  for (;
       (line = cn_lines_peek_filled(&parser->input.lines)) && !cn_line_starts(line, "Coordinates:");
       cn_lines_skip(&parser->input.lines)) {
    CN_TRY(cn_fields_split(line, ' ', NULL, 0) <= 2 ? cn_entries_read(parser, entries)
                                                    : CONDNET_OK);
  }
  /* A row is then a whole glued particle, with the diameter that bounds it. */
  const bool is_glued = head.glued_count >= 0;
  CN_TRY(is_glued ? cn_layout_refuse_shape(parser, cn_field_of("glued spheres")) : CONDNET_OK);
  const double count = is_glued ? head.glued_count : head.count;
  if (!line || !(head.dim == 2 || head.dim == 3) || !(count >= 0 && count < 0x1p53)) {
    return cn_parser_expected(parser,
                              "'Dimension: 2' or 3 and 'Particles: N', and then 'Coordinates:'");
  }
  CN_TRY(cn_rows_check_count(parser, (int64_t)count));
  CN_TRY(read_variables(parser, &head));
  CN_TRY(set_layout(parser, &head));
  if (is_glued) { /* the count is that of their spheres */
    return cn_table_read_rows(parser, never);
  }
  CN_TRY(cn_rows_read(parser, (int64_t)count));
  return cn_lines_peek_content(&parser->input.lines, "#")
             ? cn_parser_expected(parser, "the end, after the particles that it states")
             : CONDNET_OK;
}

const Format cn_format_mfix = {.name = "mfix",
                               .recognise_text = recognise,
                               .recognise_name = recognise_name,
                               .read = read_frame,
                               .ends_every_line = true,
                               .is_unmistakable = true,
                               .recognise_respaced = recognise};
