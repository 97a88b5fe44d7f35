#include <math.h>
#include <string.h>

#include "readers/formats/internal.h"
#include "readers/parser/parser.h"

enum { IMAGE_FLAGS = 3, HYBRID_START = 5, MOST_COLUMNS = 32, MOST_TYPES = 64, SAMPLE_ROWS = 500 };

typedef struct Style {
  const char *name, *columns;
  const char *added; /* to "id type x y z", as a sub-style of hybrid */
  bool has_other_shape;
} Style;

static const Style STYLES[] = {
    {"sphere", "id type diameter density x y z", "diameter density", false},
    {"atomic", "id type x y z", "", false},
    {"granular", "id type diameter density x y z", "diameter density", false},
    {"bpm/sphere", "id mol type diameter density x y z", "mol diameter density", false},
    {"charge", "id type q x y z", "q", false},
    {"dipole", "id type q x y z mux muy muz", "q mux muy muz", false},
    {"bond", "id mol type x y z", "mol", false},
    {"angle", "id mol type x y z", "mol", false},
    {"molecular", "id mol type x y z", "mol", false},
    {"full", "id mol type q x y z", "mol q", false},
    {"peri", "id type volume density x y z", "volume density", false},
    {"ellipsoid", "id type flag density x y z", "flag density", false},
    {"body", "id type flag mass x y z", "flag mass", true},
    {"line", "id mol type flag density x y z", "mol flag density", false},
    {"tri", "id mol type flag density x y z", "mol flag density", true},
    {"superquadric", "", "", true},
    {NULL, NULL, NULL, false}};

/* The first rows. */
typedef struct FirstRows {
  int rows, columns;
  double value[SAMPLE_ROWS][MOST_COLUMNS];
} FirstRows;

static const Style *find_style(Field word) {
  for (const Style *style = STYLES; style->name; style++) {
    const size_t length = strlen(style->name);
    const bool has_suffix = word.length > length && word.text[length] == '/'; /* sphere/kk */
    if (cn_field_is((Field){word.text, has_suffix ? length : word.length}, style->name)) {
      return style;
    }
  }
  return NULL;
}

/* A column that an earlier sub-style has added is not added again. */
static void add_columns(char names[CN_STATEMENT_TEXT], const char *added) {
  for (Field name; cn_field_next(&added, ' ', &name);) {
    bool is_new = true;
    const char *cursor = names;
    for (Field known; cn_field_next(&cursor, ' ', &known);) {
      is_new &= known.length != name.length || memcmp(known.text, name.text, name.length) != 0;
    }
    if (is_new) {
      cn_text_append(names, CN_STATEMENT_TEXT, " %.*s", (int)name.length, name.text);
    }
  }
}

/* From the comment of the Atoms line. `names` stays empty unless that tells them all. */
static CondnetStatus read_hint(FrameParser *parser, const char *line, char names[CN_STATEMENT_TEXT],
                               bool *is_hybrid) {
  const char *cursor = cn_line_starts(line, "Atoms # ");
  *is_hybrid = cursor && cn_line_starts_word(cursor, "hybrid");
  Field word = {"", 0};
  cn_field_next(&cursor, ' ', &word);
  for (bool has_word = !*is_hybrid || cn_field_next(&cursor, ' ', &word); has_word;
       has_word = cn_field_next(&cursor, ' ', &word)) {
    const Style *style = find_style(word);
    if (style && style->has_other_shape) {
      CN_TRY(cn_layout_refuse_shape(parser, cn_field_of_line(line)));
    }
    if (!style && !cn_is_digit(word.text[0])) {
      break;
    }
    if (!*is_hybrid) {
      add_columns(names, style ? style->columns : "");
      break;
    }
    add_columns(names, "id type x y z");
    add_columns(names, style ? style->added : "");
  }
  return CONDNET_OK;
}

static void take_sample(const char *row, const DataHeader *header, FirstRows *sample) {
  sample->columns = cn_fields_split(row, ' ', NULL, 0);
  for (sample->rows = 0; row && sample->rows < header->atoms && sample->rows < SAMPLE_ROWS;
       row = cn_line_after(row)) {
    Field fields[MOST_COLUMNS];
    if (sample->columns <= MOST_COLUMNS &&
        cn_fields_split(row, ' ', fields, MOST_COLUMNS) == sample->columns) {
      double *value = sample->value[sample->rows++];
      for (int i = 0; i < sample->columns; i++) {
        value[i] = cn_field_number(fields[i], &value[i], NULL) ? value[i] : 0; /* a type's label */
      }
    }
  }
}

/* True if all values of `count` columns are whole numbers from `least` to `most`. */
static bool are_whole(const FirstRows *sample, int column, int count, double least, double most) {
  bool are = column >= 0 && sample->rows > 0;
  for (int i = 0; are && i < sample->rows * count; i++) {
    const double value = sample->value[i / count][column + i % count];
    are = value == floor(value) && value >= least && value <= most;
  }
  return are;
}

static bool is_positive(const FirstRows *sample, int column) {
  bool is = sample->rows > 0;
  for (int i = 0; is && i < sample->rows; i++) {
    is = sample->value[i][column] > 0;
  }
  return is;
}

static bool is_same_within_types(const FirstRows *sample, int column) {
  double first[MOST_TYPES] = {0};
  bool is = true;
  for (int i = 0; is && i < sample->rows; i++) {
    const double type = sample->value[i][1];
    double *known = &first[type >= 0 && type < MOST_TYPES ? (int)type : 0];
    *known = *known == 0 ? sample->value[i][column] : *known;
    is = *known == sample->value[i][column];
  }
  return is;
}

/* True if the column and the next can be the diameters and densities of spheres in this box. */
static bool can_be_spheres(const FirstRows *sample, const DataHeader *header, int column) {
  double sum = 0;
  double mean = 0;
  for (int i = 0; i < sample->rows; i++) {
    const double diameter = sample->value[i][column];
    sum += diameter >= 0 ? M_PI / 6 * diameter * diameter * diameter : INFINITY;
    mean += diameter / sample->rows;
  }
  double room = 1;
  for (int k = 0; k < 3; k++) {
    const double side = header->bounds[k][1] - header->bounds[k][0];
    room *= k == 2 ? fmax(side, mean) : side; /* a 2D box is thin */
  }
  return is_positive(sample, column + 1) && mean > 0 &&
         sum * (double)header->atoms / sample->rows <= 2 * room;
}

static bool is_in_box(const FirstRows *sample, const DataHeader *header, int column) {
  const double slack = fabs(header->tilt[0]) + fabs(header->tilt[1]) + fabs(header->tilt[2]);
  bool is = true;
  for (int i = 0; is && i < 3 * sample->rows; i++) {
    const double value = sample->value[i / 3][column + i % 3];
    is = value >= header->bounds[i % 3][0] - slack && value <= header->bounds[i % 3][1] + slack;
  }
  return is;
}

static bool are_equal(const FirstRows *sample, int a, int b) {
  bool are = true;
  for (int i = 0; are && i < sample->rows; i++) {
    are = sample->value[i][a] == sample->value[i][b];
  }
  return are;
}

/* The only column before `end` that can be a molecule, outside the two from `taken`; else -1. One
 * of zeros may as well be a charge. */
static int find_molecule(const FirstRows *sample, int end, int taken) {
  int found = -1;
  for (int i = HYBRID_START; i < end; i++) {
    if (i == taken || i == taken + 1 || !are_whole(sample, i, 1, 0, INFINITY)) {
      continue;
    }
    if (found < 0 || are_whole(sample, found, 1, 0, 0)) {
      found = i;
    } else if (!are_whole(sample, i, 1, 0, 0) && !are_equal(sample, found, i)) {
      return -1;
    }
  }
  return found;
}

/* Whether the column and the next can be those that sphere or ellipsoid adds. */
static bool can_be_sizes(const FirstRows *sample, const DataHeader *header, int column, int end) {
  bool has_molecule = !header->has_molecules;
  for (int i = HYBRID_START; i < end; i++) {
    has_molecule |= i != column && i != column + 1 && are_whole(sample, i, 1, 0, INFINITY);
  }
  return has_molecule &&
         (header->ellipsoids + header->lines > 0
              ? are_whole(sample, column, 1, 0, 1) && is_positive(sample, column + 1)
              : can_be_spheres(sample, header, column));
}

/* write_data names no sub-styles, so the values must tell. The last three may be image flags. */
static CondnetStatus guess_hybrid(FrameParser *parser, DataHeader *header, const FirstRows *sample,
                                  char names[CN_STATEMENT_TEXT]) {
  const int flagged_end = sample->columns - IMAGE_FLAGS;
  int end = flagged_end >= HYBRID_START + (header->is_from_write_data ? 0 : 2) &&
                    are_whole(sample, flagged_end, IMAGE_FLAGS, -512, 512)
                ? flagged_end
                : sample->columns;
  end = end <= MOST_COLUMNS ? end : HYBRID_START;
  int sizes = -2;
  for (int i = HYBRID_START; i + 1 < end; i++) {
    if (!can_be_sizes(sample, header, i, end)) {
      continue;
    }
    if (sizes >= 0 && header->ellipsoids + header->lines == 0 && !are_equal(sample, sizes, i)) {
      return cn_parser_fail(
          parser,
          "the Atoms line names no sub-styles, and columns %d and %d could both be the diameter. "
          "Write them there ('Atoms # hybrid sphere bond'), or give --columns",
          sizes + 1, i + 1);
    }
    sizes = sizes < 0 ? i : sizes;
  }
  header->has_guessed_sizes = sizes >= 0 && header->ellipsoids + header->lines == 0;
  const int molecule = header->has_molecules ? find_molecule(sample, end, sizes) : -1;
  cn_text_append(names, CN_STATEMENT_TEXT, "id type x y z");
  for (int i = HYBRID_START; i < end; i++) {
    cn_text_append(names, CN_STATEMENT_TEXT, " %s",
                   i == molecule                             ? "mol"
                   : i == sizes && header->has_guessed_sizes ? "diameter"
                                                             : "-");
  }
  cn_head_state(&parser->head, "the sub-styles of hybrid are told from the values");
  return CONDNET_OK;
}

/* Seven columns are sphere or hybrid sphere. Styles full and ellipsoid have as many; but they have
 * masses or shapes, and a charge in place of the density is not always positive. */
static const char *guess_spheres(const DataHeader *header, const FirstRows *sample) {
  const bool is_plain = is_positive(sample, 3) && !header->has_masses;
  if (!can_be_spheres(sample, header, 5) || !is_in_box(sample, header, 2) ||
      header->has_bond_types) {
    return is_plain ? "sphere" : NULL;
  }
  const int plain =
      is_plain && is_in_box(sample, header, 4) ? 1 + is_same_within_types(sample, 3) : 0;
  const int hybrid = header->has_masses ? 0 : 1 + is_same_within_types(sample, 6);
  if (plain == hybrid && plain > 0) {
    return NULL;
  }
  return hybrid > plain ? "hybrid" : is_plain ? "sphere" : NULL;
}

static CondnetStatus guess_style(FrameParser *parser, DataHeader *header, const FirstRows *sample,
                                 char names[CN_STATEMENT_TEXT]) {
  const int count = sample->columns;
  const char *style = NULL;
  if (count == 5 || (count == 5 + IMAGE_FLAGS && header->has_masses &&
                     are_whole(sample, 5, IMAGE_FLAGS, -INFINITY, INFINITY))) {
    style = "atomic"; /* without masses it may be bpm/sphere */
  } else if ((count == 7 || count == 7 + IMAGE_FLAGS) && !header->has_shapes) {
    style = header->ellipsoids == 0         ? guess_spheres(header, sample)
            : are_whole(sample, 2, 1, 0, 1) ? "ellipsoid"
                                            : NULL;
  }
  if (!style) {
    return cn_parser_fail(
        parser,
        "the Atoms line names no style, and %d columns fit more than one. Write it there ('Atoms # "
        "sphere', "
        "'Atoms # hybrid sphere bond'), or give --columns, such as id,type,diameter,-,x,y,z",
        count);
  }
  const Style *known = find_style(cn_field_of(style));
  add_columns(names, known ? known->columns : "id type x y z diameter density");
  cn_head_state(&parser->head, "no style is named, and the columns fit %s",
                known ? style : "hybrid sphere");
  return CONDNET_OK;
}

/* An atom whose flag is set has a shape, which the header must announce. */
static bool lacks_shape(const DataHeader *header, const char *names, const char *row) {
  for (Field name, value; cn_field_next(&names, ' ', &name) && cn_field_next(&row, ' ', &value);) {
    if (cn_field_is(name, "flag")) {
      return header->ellipsoids + header->lines == 0 && !cn_field_is(value, "0");
    }
  }
  return false;
}

static bool ends_in_flags(const char *row, int count) {
  Field fields[MOST_COLUMNS];
  bool does = cn_fields_split(row, ' ', fields, MOST_COLUMNS) <= MOST_COLUMNS;
  for (int i = count - IMAGE_FLAGS; does && i < count; i++) {
    does = strspn(fields[i].text, "-0123456789") == fields[i].length;
  }
  return does;
}

CondnetStatus cn_data_set_layout(FrameParser *parser, DataHeader *header) {
  char names[CN_STATEMENT_TEXT] = "";
  bool is_hybrid = false;
  CN_TRY(read_hint(parser, cn_lines_peek(&parser->input.lines), names, &is_hybrid));
  cn_lines_skip(&parser->input.lines);
  if (!cn_lines_peek_content(&parser->input.lines, "#")) {
    return cn_parser_expected(parser, "the rows of the Atoms section");
  }
  const char *row = cn_lines_ahead(&parser->input.lines);
  const int count = cn_fields_split(row, ' ', NULL, 0);
  if (!names[0] && !cn_layout_choice(parser)->list[0]) {
    FirstRows *sample = cn_array_extend(&parser->file.scratch, 1, sizeof *sample);
    if (!sample) {
      return cn_parser_lack_memory(parser);
    }
    take_sample(row, header, sample);
    CN_TRY((is_hybrid ? guess_hybrid : guess_style)(parser, header, sample, names));
  }
  if (lacks_shape(header, names, row)) {
    CN_TRY(cn_layout_refuse_shape(parser, cn_field_of_line(row)));
  }
  const bool has_flags = names[0] && count == cn_fields_split(names, ' ', NULL, 0) + IMAGE_FLAGS;
  if (has_flags) {
    cn_text_append(names, sizeof names, " ix iy iz");
  }
  CN_TRY(cn_layout_set_start(parser, names, count, ' '));
  if (has_flags && !cn_layout_choice(parser)->list[0] && ends_in_flags(row, count)) {
    cn_layout_add_images(parser); /* a later section may give the molecules */
  }
  if (header->lines > 0 && !parser->settings->has_radius &&
      parser->layout.column[ROLE_DIAMETER] < 0 && parser->layout.column[ROLE_RADIUS] < 0) {
    parser->layout.common_radius = 0.5; /* as in LAMMPS, of an atom that is no line */
  }
  if (names[0] && !cn_layout_choice(parser)->list[0] && (parser->layout.extras & EXTRA_MOLECULE)) {
    parser->layout.extras |= EXTRA_IMAGE; /* flags that are left out are 0 */
  }
  return CONDNET_OK;
}
