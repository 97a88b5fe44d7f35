/* The data files of LAMMPS and LIGGGHTS. */
#include <string.h>

#include "base/number.h"
#include "readers/box.h"
#include "readers/formats/formats.h"
#include "readers/layout.h"
#include "readers/rows.h"

enum { HEADER_LINES = 100, IMAGE_FLAGS = 3 };

typedef struct Style {
  const char *name, *columns;
  bool has_shapes;
} Style;

static const Style STYLES[] = {{"sphere", "id type diameter density x y z", false},
                               {"atomic", "id type x y z", false},
                               {"granular", "id type diameter density x y z", false},
                               {"bpm/sphere", "id mol type diameter density x y z", false},
                               {"hybrid", "id type x y z", false},
                               {"charge", "id type q x y z", false},
                               {"dipole", "id type q x y z", false},
                               {"bond", "id mol type x y z", false},
                               {"angle", "id mol type x y z", false},
                               {"molecular", "id mol type x y z", false},
                               {"full", "id mol type q x y z", false},
                               {"peri", "id type volume density x y z", false},
                               {"ellipsoid", "id type flag density x y z", true},
                               {"body", "id type flag mass x y z", true},
                               {"line", "id mol type flag density x y z", true},
                               {"tri", "id mol type flag density x y z", true},
                               {"superquadric", "", true},
                               {NULL, NULL, false}};

typedef struct Header {
  int64_t count;
  double bounds[3][2], tilt[3];
  bool has_masses, has_shapes;
} Header;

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

static void read_title(FrameHead *head, const char *line) {
  const char *step = cn_line_find(line, "timestep = ");
  head->has_step = step && cn_scan_integer(step, &head->step);
  const char *flags = cn_line_find(line, "boundary");
  if (flags) {
    cn_box_read_flags(&head->box, flags);
  }
}

static void read_box_line(Scan *scan, Header *header, const char *line) {
  static const char *const BOUNDS[] = {"xlo xhi", "ylo yhi", "zlo zhi"};
  static const char *const VECTORS[] = {"avec", "bvec", "cvec", "abc origin"};
  Box *box = &scan->head.box;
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
    box->line = box->is_known ? box->line : scan->lines.number;
    box->is_known = true;
  }
  if (cn_line_starts(label_after(line, values, 3), "xy xz yz")) {
    memcpy(header->tilt, values, sizeof values);
  }
}

static CondnetStatus read_header_line(Scan *scan, Header *header, const char *line) {
  static const char *const SHAPES[] = {"ellipsoids", "lines", "triangles", "bodies"};
  double number = 0;
  const char *label = label_after(line, &number, 1);
  if (cn_line_starts(label, "atoms")) {
    return cn_rows_count(scan, line, &header->count);
  }
  for (size_t i = 0; i < sizeof SHAPES / sizeof *SHAPES; i++) {
    if (cn_line_starts(label, SHAPES[i]) && number > 0) {
      header->has_shapes = true;
      CN_TRY(cn_layout_refuse_shape(scan, cn_field_of_line(line)));
    }
  }
  header->has_masses |= cn_line_starts(line, "Masses") != NULL;
  read_box_line(scan, header, line);
  return CONDNET_OK;
}

static bool is_atoms_line(const char *line) {
  const char *rest = cn_line_starts(line, "Atoms");
  return rest && (*cn_skip_blanks(rest) == '\n' || *cn_skip_blanks(rest) == '#');
}

static const Style *hinted_style(const char *line) {
  const char *cursor = cn_line_starts(line, "Atoms # ");
  Field word = {"", 0};
  cn_field_next(&cursor, ' ', &word);
  for (const Style *style = STYLES; style->name; style++) {
    const size_t length = strlen(style->name);
    const bool has_suffix = word.length > length && word.text[length] == '/'; /* sphere/kk */
    if (cn_field_is((Field){word.text, has_suffix ? length : word.length}, style->name)) {
      return style;
    }
  }
  return NULL;
}

/* Styles full and ellipsoid have as many columns as sphere; but they have masses or shapes, and a
 * charge in place of the density is not always positive. */
static const Style *evident_style(const Header *header, const char *row, int count) {
  if (count == 5 || count == 5 + IMAGE_FLAGS) {
    double values[8];
    const bool has_flags = count == 5 || (cn_fields_numbers(&row, values, 8) == 8 &&
                                          header->has_masses); /* else it may be bpm/sphere */
    return has_flags ? &STYLES[1] : NULL;
  }
  if ((count != 7 && count != 7 + IMAGE_FLAGS) || header->has_masses || header->has_shapes) {
    return NULL;
  }
  for (int64_t i = 0; row && i < header->count; i++, row = cn_line_after(row)) {
    double values[4];
    const char *cursor = row;
    if (cn_fields_numbers(&cursor, values, 4) == 4 && values[3] <= 0) {
      return NULL;
    }
  }
  return &STYLES[0];
}

/* Skips comments too. */
static const char *peek_content(Lines *lines) {
  const char *line = NULL;
  while ((line = cn_lines_peek_filled(lines)) && cn_line_starts(line, "#")) {
    cn_lines_skip(lines);
  }
  return line;
}

static CondnetStatus read_atoms(Scan *scan, const Header *header, const char *line) {
  const Style *style = hinted_style(line);
  if (style && style->has_shapes) {
    CN_TRY(cn_layout_refuse_shape(scan, cn_field_of_line(line)));
  }
  cn_lines_skip(&scan->lines);
  if (!peek_content(&scan->lines)) {
    return cn_scan_expected(scan, "the rows of the Atoms section");
  }
  const char *row = cn_lines_ahead(&scan->lines);
  const int count = cn_fields_split(row, ' ', NULL, 0);
  if (!style && !cn_layout_choice(scan)->list[0]) {
    if (!(style = evident_style(header, row, count))) {
      return cn_scan_fail(scan,
                          "the Atoms line names no style, and %d columns fit more than one. Write "
                          "it there ('Atoms # sphere'), or give --columns, such as "
                          "id,type,diameter,-,x,y,z",
                          count);
    }
    cn_head_state(&scan->head, "no style is named, and the columns fit %s", style->name);
  }
  CN_TRY(cn_layout_set_start(scan, style ? style->columns : "", count, ' '));
  CN_TRY(cn_rows_read(scan, header->count));
  peek_content(&scan->lines);
  return cn_rows_expect_end(scan);
}

static CondnetStatus read_frame(Scan *scan) {
  Lines *lines = &scan->lines;
  Header header = {.count = -1, .bounds = {{-0.5, 0.5}, {-0.5, 0.5}, {-0.5, 0.5}}};
  scan->file_is_done = true;
  read_title(&scan->head, cn_lines_peek(lines));
  const char *line = NULL;
  for (; (line = peek_content(lines)) && !is_atoms_line(line); cn_lines_skip(lines)) {
    CN_TRY(read_header_line(scan, &header, line));
  }
  if (scan->head.box.is_known && !scan->head.box.states_vectors) {
    cn_box_set(&scan->head.box, header.bounds, header.tilt);
  }
  if (header.count < 0 || (header.count > 0 && !line)) {
    return cn_scan_expected(scan, header.count < 0 ? "a line 'N atoms'" : "the Atoms section");
  }
  cn_layout_set_empty(scan);
  if (header.count > 0) {
    CN_TRY(read_atoms(scan, &header, line));
  }
  while (cn_lines_peek(lines)) { /* a compressed file has its checksum at the end */
    cn_lines_skip(lines);
  }
  return CONDNET_OK;
}

const Format cn_format_data = {
    .name = "data", .recognise_text = recognise, .read = read_frame, .states_count = true};
