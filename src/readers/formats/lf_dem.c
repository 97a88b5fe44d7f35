/* LF_DEM: its configurations, and its series of particles (par_) and of interactions (int_). The
 * box is periodic, and the image above along z is shifted by the shear. In 2D, Ly is 0 and z stands
 * for y. */
#include <math.h>

#include "base/number.h"
#include "readers/formats/formats.h"
#include "readers/parser/parser.h"

enum { MOST_COLUMNS = 64, MOST_KEYS = 24, FIXED_COLUMNS = 7 };

/* What the head of the file says. */
typedef struct LfDemSeries {
  double count, size[3], shift[2];
  bool is_configuration, is_extension, is_described;
  const char *name[MOST_COLUMNS]; /* NULL: not used */
  int state;                      /* the column that is 0 for a pair that is only near; 0 if none */
} LfDemSeries;

static bool recognise(const char *line) {
  return cn_line_starts(line, "# LF_DEM version") || cn_line_starts_word(line, "# np1 np2");
}

/* "# np1 np2 vf lx ly lz ...", and below it the values. */
static CondnetStatus read_keys(FrameParser *parser, LfDemSeries *series, const char *line) {
  static const char *const KEYS[] = {"lx", "ly", "lz", "dispx", "dispy", "disp", "np1", "np2"};
  double counts[2] = {0};
  double *const places[] = {&series->size[0],  &series->size[1],  &series->size[2],
                            &series->shift[0], &series->shift[1], &series->shift[0],
                            &counts[0],        &counts[1]};
  Field keys[MOST_KEYS];
  double *target[MOST_KEYS] = {NULL};
  const int count = cn_fields_split(cn_line_starts(line, "#"), ' ', keys, MOST_KEYS);
  for (int i = 0; i < count && i < MOST_KEYS; i++) {
    for (size_t k = 0; k < sizeof KEYS / sizeof *KEYS; k++) {
      target[i] = cn_field_is(keys[i], KEYS[k]) ? places[k] : target[i];
    }
  }
  cn_lines_skip(&parser->input.lines);
  line = cn_lines_peek_filled(&parser->input.lines);
  const char *text = line ? cn_line_starts(line, "#") : NULL;
  double values[MOST_KEYS];
  const int given = cn_fields_numbers(&text, values, MOST_KEYS);
  for (int i = 0; i < given; i++) {
    *(target[i] ? target[i] : &values[i]) = values[i];
  }
  series->is_configuration = true;
  series->count = counts[0] + counts[1];
  return given >= 6 ? CONDNET_OK
                    : cn_parser_expected(parser, "'#' and the values of np1 np2 vf lx ly lz");
}

/* "#2: radius", or "#3-5: position (x, y, z)". False if the line describes no column. */
static bool read_description(LfDemSeries *series, const char *text) {
  static const char *const AXES[] = {"x", "y", "z"};
  int64_t column = 0;
  int64_t last = 0;
  const char *rest = cn_scan_integer(cn_skip_blanks(text), &column);
  const bool is_range = rest && *rest == '-';
  rest = is_range ? cn_scan_integer(rest + 1, &last) : rest;
  if (!rest || *rest++ != ':') {
    return false;
  }
  if (column < 1 || column + 2 > MOST_COLUMNS) {
    return true;
  }
  const char **name = &series->name[column - 1];
  const char *axis = cn_line_starts_word(rest, "position");
  for (int k = 0; axis && k < 3; k++) {
    if (is_range || cn_line_starts_word(axis, AXES[k])) {
      name[is_range ? k : 0] = AXES[k];
    }
  }
  *name = cn_line_starts_word(rest, "radius") ? "radius" : *name;
  series->state = cn_line_starts(rest, "contact state") ? (int)column - 1 : series->state;
  return series->is_described = true;
}

/* Each frame starts with its strain. Old versions have a line of bare numbers: the strain, the
 * shift, the rate, the stress and the time. */
static bool gives_strain(const char *text, double *strain) {
  const char *rest = cn_line_starts(text, "cumulated strain :");
  rest = rest ? rest : cn_line_starts(text, "curvilinear strain :");
  double numbers[2];
  const bool gives =
      rest ? cn_fields_numbers(&rest, numbers, 1) == 1 : cn_fields_numbers(&text, numbers, 2) == 2;
  *strain = gives ? numbers[0] : *strain;
  return gives;
}

/* Reads the '#' lines up to the frame's first row, or to the next frame if it has none. */
static CondnetStatus read_head(FrameParser *parser, LfDemSeries *series) {
  const HeadEntry entries[] = {{"# np", 1, &series->count},
                               {"# Lx", 1, &series->size[0]},
                               {"# Ly", 1, &series->size[1]},
                               {"# Lz", 1, &series->size[2]},
                               {"# shear disp :", 1, series->shift},
                               {"# time :", 1, &parser->head.time},
                               {NULL, 0, NULL}};
  int strains = 0;
  for (const char *line = NULL, *text = NULL;
       (line = cn_lines_peek_filled(&parser->input.lines)) && cn_table_is_comment(line) &&
       (text = cn_line_starts(line, "#"));
       cn_lines_skip(&parser->input.lines)) {
    double numbers[5] = {0, 0, 0, 0, NAN};
    double strain = parser->head.strain;
    strains += gives_strain(text, &strain);
    if (strains > 1) {
      break;
    }
    parser->head.strain = strain;
    series->is_extension |= cn_line_starts(text, "flow_type extension") != NULL;
    if (cn_line_starts_word(text, "np1")) {
      CN_TRY(read_keys(parser, series, line));
    } else if (!read_description(series, text) && cn_fields_numbers(&text, numbers, 5) >= 2) {
      series->shift[0] = numbers[1];
      parser->head.time = numbers[4];
    } else {
      CN_TRY(cn_entries_read(parser, entries));
    }
  }
  return CONDNET_OK;
}

static CondnetStatus set_layout(FrameParser *parser, const LfDemSeries *series, const char *row) {
  static const char *const CONFIGURATION[MOST_COLUMNS] = {"x", "y", "z", "radius"};
  static const char *const OLD_SERIES[MOST_COLUMNS] = {"id", "radius", "x", "y", "z"};
  const char *const *given = series->is_configuration ? CONFIGURATION
                             : series->is_described   ? series->name
                                                      : OLD_SERIES;
  const int count = row ? cn_fields_split(row, ' ', NULL, 0) : MOST_COLUMNS;
  char names[CN_STATEMENT_TEXT] = "";
  for (int i = 0; i < count && i < MOST_COLUMNS; i++) {
    const char *name = given[i] ? given[i] : i == 0 ? "id" : "-";
    if (series->size[1] == 0 && (*name == 'y' || *name == 'z')) {
      name = *name == 'z' ? "y" : "-";
    }
    cn_text_append(names, sizeof names, " %s", name);
  }
  if (parser->request.of_pairs &&
      (series->is_configuration || (series->is_described && given[1]))) {
    return cn_parser_fail(parser, "it lists particles; the interactions are in the file int_*");
  }
  CN_TRY(cn_layout_set_start(parser, parser->request.of_pairs ? "id1 id2" : names, count, ' '));
  if (series->is_configuration) { /* the rows of fixed particles go on with their velocity */
    parser->layout.count = MOST_COLUMNS;
    parser->layout.least = 4;
  }
  return CONDNET_OK;
}

static void set_box(FrameParser *parser, const LfDemSeries *series) {
  const double *size = series->size;
  const bool is_flat = size[1] == 0;
  const double edges[3] = {size[0], size[is_flat ? 2 : 1], is_flat ? 0 : size[2]};
  const double start = series->is_configuration ? 0 : -0.5;
  FileBox *box = &parser->head.box;
  double lower[3];
  double upper[3];
  for (int k = 0; k < 3; k++) {
    lower[k] = start * edges[k];
    upper[k] = lower[k] + edges[k];
  }
  cn_box_set_corners(box, lower, upper, (int[3]){1, 1, 1});
  for (int k = 0; k < (is_flat ? 1 : 2); k++) {
    box->cell[is_flat ? 1 : 2][k] = remainder(series->shift[k], edges[k]);
  }
  box->line = parser->head.line;
}

static bool is_contact(const LfDemSeries *series, const char *line) {
  const int column = series->is_described ? series->state : 2;
  double values[MOST_COLUMNS];
  return column == 0 || cn_fields_numbers(&line, values, column + 1) <= column ||
         values[column] != 0;
}

/* In a configuration only the rows of fixed particles are longer than the first. */
static CondnetStatus check_width(const FrameParser *parser, const char *line, int first_width) {
  const int width = cn_fields_split(line, ' ', NULL, 0);
  return width == first_width || width == FIXED_COLUMNS
             ? CONDNET_OK
             : cn_parser_fail(parser, "the row has %d fields, but the first has %d", width,
                              first_width);
}

static CondnetStatus read_frame(FrameParser *parser) {
  LfDemSeries *series = cn_file_state(parser, sizeof *series);
  if (!series) {
    return cn_parser_lack_memory(parser);
  }
  CN_TRY(read_head(parser, series));
  const char *line = cn_lines_peek_filled(&parser->input.lines);
  line = line && cn_table_is_comment(line) && cn_line_starts(line, "#") ? NULL : line;
  CN_TRY(set_layout(parser, series, line));
  const int first_width = line ? cn_fields_split(line, ' ', NULL, 0) : 0;
  parser->head.first_id = 0;
  if (series->is_extension && parser->settings->box_axes == 0) {
    cn_parser_warn(parser,
                   "the cell of an extensional flow is not in the file, so there is no box. --box "
                   "and --tilt give one");
  } else if (!series->is_extension) {
    set_box(parser, series);
  }
  for (; (line = cn_lines_peek_filled(&parser->input.lines)); cn_lines_skip(&parser->input.lines)) {
    if (cn_line_starts(line, "#") && cn_table_is_comment(line)) {
      if (!series->is_configuration || recognise(line)) {
        break;
      }
      continue;
    }
    ParsedRow row = {0};
    CN_TRY(cn_row_parse(parser, line, &row));
    CN_TRY(series->is_configuration ? check_width(parser, line, first_width) : CONDNET_OK);
    for (int role = ROLE_ID1; role <= ROLE_ID2; role++) {
      row.whole[role] += row.whole[role] < INT64_MAX ? parser->request.first_id : 0;
    }
    CN_TRY(!parser->request.of_pairs || is_contact(series, line) ? cn_row_keep(parser, &row)
                                                                 : CONDNET_OK);
  }
  const double surplus = (double)parser->head.rows - series->count; /* fixed particles may follow */
  return parser->request.of_pairs || surplus == 0 || (series->is_configuration && surplus > 0)
             ? CONDNET_OK
             : cn_parser_fail(parser,
                              "the head states %.0f particles, but the frame ends here with %.0f",
                              series->count, (double)parser->head.rows);
}

const Format cn_format_lf_dem = {.name = "lf_dem",
                                 .recognise_text = recognise,
                                 .read = read_frame,
                                 .reads_comments = true,
                                 .states_count = true,
                                 .is_unmistakable = true,
                                 .recognise_respaced = recognise};
