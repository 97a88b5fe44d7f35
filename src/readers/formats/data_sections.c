#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "readers/formats/internal.h"
#include "readers/frame/frame.h"
#include "readers/parser/parser.h"

enum { ELLIPSOID_COLUMNS = 8, LINE_COLUMNS = 5, SPINLESS_COLUMNS = 4 };

/* A particle of this rank. */
typedef struct IdIndex {
  int64_t id, index;
} IdIndex;

bool cn_data_starts_section(const char *line, const char *name) {
  const char *rest = cn_line_starts(line, name);
  return rest && (*cn_skip_blanks(rest) == '\n' || *cn_skip_blanks(rest) == '#');
}

static const char *next_row(FrameParser *parser) {
  cn_lines_skip(&parser->input.lines);
  return cn_lines_peek_content(&parser->input.lines, "#");
}

static CondnetStatus read_labels(FrameParser *parser, TypeNames *labels, int count) {
  labels->count = count < CN_MOST_TYPE_NAMES ? count : 0;
  for (int i = 0; i < labels->count; i++) {
    const char *row = next_row(parser);
    Field fields[2];
    int64_t type = 0;
    if (cn_fields_split(row, ' ', fields, 2) != 2 || !cn_field_integer(fields[0], &type) ||
        type < 1 || type > count) {
      return cn_parser_expected(parser, "a type and its label");
    }
    cn_field_quote(fields[1], labels->name[type - 1]);
  }
  return CONDNET_OK;
}

/* The current line is the last row that the header states. */
static CondnetStatus expect_end(FrameParser *parser, const char *what) {
  const char *line = next_row(parser);
  return line && cn_is_digit(*cn_skip_blanks(line))
             ? cn_parser_fail(parser, "there are more %s than the header states", what)
             : CONDNET_OK;
}

static CondnetStatus read_bonds(FrameParser *parser, DataHeader *header, TypeNames *labels) {
  for (int64_t i = 0; i < header->bonds; i++) {
    Field fields[4];
    int64_t type = 0;
    int64_t ends[2];
    if (cn_fields_split(next_row(parser), ' ', fields, 4) < 4 ||
        !cn_field_integer(fields[2], &ends[0]) || !cn_field_integer(fields[3], &ends[1])) {
      return cn_parser_expected(parser, "a bond: its id, its type and two atoms");
    }
    CN_TRY(cn_field_integer(fields[1], &type) ? CONDNET_OK
                                              : cn_type_number(parser, labels, fields[1], &type));
    CN_TRY(cn_bond_keep(parser, i, ends[0], ends[1], type));
  }
  header->bonds = 0;
  if (parser->settings->skips_bonds && parser->head.is_bonded) {
    cn_lines_skip(&parser->input.lines);
    return CONDNET_OK;
  }
  return expect_end(parser, "bonds");
}

/* Takes the numbers of a row for particle i, which is -1 if another rank has it. */
typedef CondnetStatus KeepRow(FrameParser *parser, const double *values, int count, int64_t i);

static CondnetStatus keep_ellipsoid(FrameParser *parser, const double *values, int count,
                                    int64_t i) {
  CN_TRY(count < ELLIPSOID_COLUMNS
             ? cn_parser_expected(parser, "an id, three diameters and a quaternion")
             : CONDNET_OK);
  CN_TRY(count > ELLIPSOID_COLUMNS ? cn_layout_refuse_shape(parser, cn_field_of("superellipsoids"))
                                   : CONDNET_OK);
  if (i >= 0) {
    for (int k = 0; k < 3; k++) {
      parser->rows->particles.semi_axes[3 * i + k] = values[1 + k] / 2;
    }
    memcpy(&parser->rows->particles.quaternion[4 * i], values + 4, 4 * sizeof *values);
  }
  return CONDNET_OK;
}

static CondnetStatus keep_line(FrameParser *parser, const double *values, int count, int64_t i) {
  if (count != LINE_COLUMNS || (values[1] == values[3] && values[2] == values[4])) {
    return cn_parser_expected(parser, "an id, and x and y of two different ends");
  }
  if (i >= 0) {
    double *axis = &parser->rows->particles.axis[3 * i];
    axis[0] = values[3] - values[1];
    axis[1] = values[4] - values[2];
    parser->rows->particles.length[i] = hypot(axis[0], axis[1]);
    parser->rows->particles.radius[i] = 0;
  }
  return CONDNET_OK;
}

static CondnetStatus keep_molecule(FrameParser *parser, const double *values, int count,
                                   int64_t i) {
  if (count < 2 || values[1] != floor(values[1]) || !(fabs(values[1]) < 0x1p53)) {
    return cn_parser_expected(parser, "an atom's id and its molecule");
  }
  if (i >= 0) {
    parser->rows->particles.molecule[i] = values[1] > 0 ? (int64_t)values[1] : 0;
  }
  return CONDNET_OK;
}

/* The section of fix property/atom is "Molecules", or has a comment that names its values. How
 * many stand before the molecule; -1 if the line starts no such section. */
static int find_molecule(const char *line) {
  if (cn_data_starts_section(line, "Molecules") || cn_data_starts_section(line, "Molecule")) {
    return 0;
  }
  const char *hint = line + strcspn(line, "#\n");
  const bool has_hint =
      *hint++ == '#' && *cn_skip_blanks(line) != '#' && cn_fields_split(line, ' ', NULL, 0) == 1;
  Field name;
  for (int place = 0; has_hint && cn_field_next(&hint, ' ', &name); place++) {
    if (cn_field_is(name, "mol")) {
      return place;
    }
  }
  return -1;
}

/* Each row starts with an atom's id. The `skipped` values after it are not wanted. */
static CondnetStatus read_by_id(FrameParser *parser, int64_t *rows, const char *what,
                                unsigned extras, int skipped, KeepRow *keep) {
  ParticleStore *store = &parser->rows->particles;
  cn_array_free(&parser->file.scratch);
  IdIndex *places = cn_array_extend(&parser->file.scratch, store->count, sizeof *places);
  if (!places || !cn_particles_add_extras(store, extras)) {
    return cn_parser_lack_memory(parser);
  }
  for (int64_t i = 0; i < store->count; i++) {
    places[i] = (IdIndex){store->id[i], i};
  }
  qsort(places, (size_t)store->count, sizeof *places, cn_compare_integers);
  parser->head.extras |= extras;
  for (; *rows > 0; --*rows) {
    const char *row = next_row(parser);
    IdIndex key = {0, 0};
    double values[ELLIPSOID_COLUMNS + 1] = {0};
    CN_TRY(cn_entries_integers(parser, row, what, &key.id, 1));
    Field passed;
    for (int k = 0; k <= skipped; k++) {
      cn_field_next(&row, ' ', &passed);
    }
    const int count = 1 + cn_fields_numbers(&row, values + 1, ELLIPSOID_COLUMNS);
    const IdIndex *place =
        bsearch(&key, places, (size_t)store->count, sizeof *places, cn_compare_integers);
    CN_TRY(keep(parser, values, count, place ? place->index : -1));
  }
  return expect_end(parser, "rows in this section");
}

/* Spheres have a spin after their velocity. */
static CondnetStatus check_spin(FrameParser *parser) {
  return cn_fields_split(next_row(parser), ' ', NULL, 0) != SPINLESS_COLUMNS
             ? CONDNET_OK
             : cn_parser_fail(
                   parser,
                   "these atoms have no spin, so no column of Atoms is a diameter. Name the "
                   "sub-styles there, as in 'Atoms # hybrid bond charge'");
}

CondnetStatus cn_data_read_section(FrameParser *parser, DataHeader *header,
                                   TypeNames *bond_labels) {
  const char *line = cn_lines_peek(&parser->input.lines);
  const bool has_atoms = parser->head.rows > 0;
  if (cn_data_starts_section(line, "Bonds")) {
    return read_bonds(parser, header, bond_labels);
  }
  if (has_atoms && cn_data_starts_section(line, "Ellipsoids")) {
    return read_by_id(parser, &header->ellipsoids, "an ellipsoid",
                      EXTRA_SEMI_AXES | EXTRA_QUATERNION, 0, keep_ellipsoid);
  }
  if (has_atoms && cn_data_starts_section(line, "Lines")) {
    return read_by_id(parser, &header->lines, "a line", EXTRA_LENGTH | EXTRA_AXIS, 0, keep_line);
  }
  if (has_atoms && find_molecule(line) >= 0 && !cn_layout_choice(parser)->name[ROLE_MOLECULE][0]) {
    int64_t rows = header->atoms;
    return read_by_id(parser, &rows, "an atom's id and its molecule", EXTRA_MOLECULE,
                      find_molecule(line), keep_molecule);
  }
  if (cn_data_starts_section(line, "Atom Type Labels")) {
    CN_TRY(read_labels(parser, &parser->type_names, parser->head.type_count));
  } else if (cn_data_starts_section(line, "Bond Type Labels")) {
    CN_TRY(read_labels(parser, bond_labels, parser->head.bond_type_count));
  } else if (header->has_guessed_sizes && cn_data_starts_section(line, "Velocities")) {
    CN_TRY(check_spin(parser));
  }
  cn_lines_skip(&parser->input.lines);
  return CONDNET_OK;
}
