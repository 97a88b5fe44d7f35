/* The data files of LAMMPS and LIGGGHTS. */
#include <string.h>

#include "base/number.h"
#include "readers/formats/formats.h"
#include "readers/formats/internal.h"
#include "readers/parser/parser.h"

enum { HEADER_LINES = 100, LEAST_COLUMNS = 5 };

/* What follows the `count` numbers that start the line, or "". */
static const char *label_after(const char *line, double *values, int count) {
  return cn_fields_numbers(&line, values, count) == count ? line : "";
}

static bool recognise(const char *line) {
  bool has_count = false;
  for (int i = 0; line && i < HEADER_LINES; i++, line = cn_line_after(line)) {
    double value = 0;
    has_count |= cn_line_starts(label_after(line, &value, 1), "atoms") != NULL;
    if (has_count && (cn_line_find(line, "xlo xhi") || cn_line_find(line, "avec") ||
                      cn_line_find(line, "atom types"))) {
      return true;
    }
  }
  return false;
}

/* A row starts with its id, and a section with its name. */
static bool ends_rows(const char *line) {
  if (cn_is_digit(*line)) {
    return false;
  }
  const char first = cn_lower(*cn_skip_blanks(line));
  return first >= 'a' && first <= 'z' && cn_fields_split(line, ' ', NULL, 0) < LEAST_COLUMNS;
}

static bool counts_atoms(const char *line) {
  double count = 0;
  return cn_data_starts_section(label_after(line, &count, 1), "atoms");
}

static void read_title(FrameHead *head, const char *line) {
  const char *step = cn_line_find(line, "timestep = ");
  head->has_step |= step && cn_scan_integer(step, &head->step);
  const char *flags = cn_line_find(line, "boundary");
  if (flags && !head->box.states_periodic) {
    cn_box_read_flags(&head->box, flags);
  }
}

static void read_box_line(FrameParser *parser, DataHeader *header, const char *line) {
  static const char *const BOUNDS[] = {"xlo xhi", "ylo yhi", "zlo zhi"};
  static const char *const VECTORS[] = {"avec", "bvec", "cvec", "abc origin"};
  FileBox *box = &parser->head.box;
  double values[3];
  for (int k = 0; k < 4; k++) {
    if (k < 3 && cn_line_starts(label_after(line, values, 2), BOUNDS[k])) {
      memcpy(header->bounds[k], values, sizeof header->bounds[k]);
    } else if (cn_line_starts(label_after(line, values, 3), VECTORS[k])) {
      memcpy(k < 3 ? box->cell[k] : box->origin, values, sizeof values);
      box->states_vectors = true;
    } else {
      continue;
    }
    box->line = box->is_known ? box->line : parser->input.lines.number;
    box->is_known = true;
  }
  if (cn_line_starts(label_after(line, values, 3), "xy xz yz")) {
    memcpy(header->tilt, values, sizeof values);
  }
}

static CondnetStatus read_counts(FrameParser *parser, DataHeader *header, const char *line) {
  static const char *const SHAPES[] = {"triangles", "bodies"};
  FrameHead *head = &parser->head;
  double number = 0;
  const char *label = label_after(line, &number, 1);
  int64_t *count = cn_line_starts(label, "atoms")        ? &header->atoms
                   : cn_line_starts(label, "bonds")      ? &header->bonds
                   : cn_line_starts(label, "ellipsoids") ? &header->ellipsoids
                   : cn_line_starts(label, "lines")      ? &header->lines
                                                         : NULL;
  for (size_t i = 0; i < sizeof SHAPES / sizeof *SHAPES; i++) {
    if (cn_line_starts(label, SHAPES[i]) && number > 0) {
      header->has_shapes = true;
      CN_TRY(cn_layout_refuse_shape(parser, cn_field_of_line(line)));
    }
  }
  const int32_t types = number >= 0 && number <= INT32_MAX ? (int32_t)number : 0;
  head->type_count = cn_line_starts(label, "atom types") ? types : head->type_count;
  head->bond_type_count = cn_line_starts(label, "bond types") ? types : head->bond_type_count;
  header->has_bond_types |= head->bond_type_count > 0 || cn_line_starts(label, "bonds");
  return count ? cn_rows_count(parser, line, count) : CONDNET_OK;
}

static CondnetStatus read_header(FrameParser *parser, DataHeader *header, TypeNames *bond_labels) {
  const char *line = cn_lines_peek(&parser->input.lines);
  /* Someone may have put a title of their own above the file's. */
  for (const char *title = line; title && !counts_atoms(title); title = cn_line_after(title)) {
    read_title(&parser->head, title);
    header->is_from_write_data |= cn_line_find(title, "via write_data") != NULL;
  }
  while ((line = cn_lines_peek_content(&parser->input.lines, "#")) &&
         !cn_data_starts_section(line, "Atoms")) {
    const bool is_title = parser->input.lines.number == parser->head.line && !counts_atoms(line);
    CN_TRY(is_title ? CONDNET_OK : read_counts(parser, header, line));
    header->has_masses |= cn_line_starts(line, "Masses") != NULL;
    read_box_line(parser, header, line);
    CN_TRY(cn_data_read_section(parser, header, bond_labels));
  }
  if (parser->head.box.is_known && !parser->head.box.states_vectors) {
    cn_box_set(&parser->head.box, header->bounds, header->tilt);
  }
  return header->atoms < 0 || (header->atoms > 0 && !line)
             ? cn_parser_expected(parser,
                                  header->atoms < 0 ? "a line 'N atoms'" : "the Atoms section")
             : CONDNET_OK;
}

static CondnetStatus read_frame(FrameParser *parser) {
  Lines *lines = &parser->input.lines;
  DataHeader header = {.atoms = -1, .bounds = {{-0.5, 0.5}, {-0.5, 0.5}, {-0.5, 0.5}}};
  TypeNames bond_labels = {0};
  parser->file.is_done = true;
  CN_TRY(read_header(parser, &header, &bond_labels));
  header.has_molecules = header.has_bond_types || parser->settings->wants_molecules;
  parser->head.is_bonded = header.bonds > 0;
  header.bonds = parser->settings->skips_bonds ? 0 : header.bonds;
  cn_layout_set_empty(parser);
  if (header.atoms > 0) {
    CN_TRY(cn_data_set_layout(parser, &header));
    CN_TRY(cn_rows_read(parser, header.atoms));
    CN_TRY(cn_rows_expect_end(parser));
  }
  for (const char *line = NULL; (line = cn_lines_peek(lines));) {
    if (cn_is_digit(*line)) {
      cn_lines_skip(lines);
    } else {
      CN_TRY(cn_data_read_section(parser, &header, &bond_labels));
    }
  }
  if (!((parser->head.extras | parser->layout.extras) & EXTRA_MOLECULE)) {
    parser->layout.extras &= ~(unsigned)EXTRA_IMAGE;
  }
  if (header.bonds > 0 || header.ellipsoids > 0 || header.lines > 0) {
    return cn_parser_expected(parser, header.bonds > 0   ? "the Bonds section"
                                      : header.lines > 0 ? "the Lines section"
                                                         : "the Ellipsoids section");
  }
  return CONDNET_OK;
}

const Format cn_format_data = {.name = "data",
                               .recognise_text = recognise,
                               .read = read_frame,
                               .ends_rows = ends_rows,
                               .states_count = true,
                               .recognise_respaced = recognise};
