/* The text exports of YADE: SpherePack.save, and export.text and textExt with their "#format". */
#include <string.h>

#include "readers/box.h"
#include "readers/formats/formats.h"
#include "readers/formats/table.h"
#include "readers/layout.h"

static const char *after_format_mark(const char *line) {
  const char *rest = cn_line_starts(line, "#format ");
  return rest && cn_line_find(rest, "x_y_z_r")    ? rest
         : rest && cn_line_starts(rest, "id_x_y") ? rest
                                                  : NULL;
}

static bool recognise(const char *line) {
  for (; line && cn_line_starts(line, "#"); line = cn_line_after(line)) {
    if (cn_line_starts(line, "##PERIODIC::") || after_format_mark(line)) {
      return true;
    }
  }
  return false;
}

static CondnetStatus read_cell(Scan *scan, const char *text) {
  double size[4];
  if (cn_fields_numbers(&text, size, 4) != 3) {
    return cn_scan_expected(scan, "the three sizes of the periodic cell");
  }
  Box *box = &scan->head.box;
  *box = (Box){.states_periodic = true, .periodic = {1, 1, 1}, .line = scan->lines.number};
  cn_box_set(box, (double[3][2]){{0, size[0]}, {0, size[1]}, {0, size[2]}}, (const double[3]){0});
  return CONDNET_OK;
}

/* "x_y_z_r_matId" becomes "x y z r matId". */
static void read_names(const char *text, char names[CN_QUOTE_TEXT]) {
  Field word = {"", 0};
  cn_field_next(&text, ' ', &word);
  cn_field_quote(word, names);
  char *attributes = strstr(names, "_attrs"); /* any number of further columns */
  if (attributes) {
    *attributes = '\0';
  }
  for (char *at = names; (at = strchr(at, '_'));) {
    *at = ' ';
  }
}

static CondnetStatus read_frame(Scan *scan) {
  Lines *lines = &scan->lines;
  char names[CN_QUOTE_TEXT] = "x y z r";
  const char *line = NULL;
  for (; (line = cn_lines_peek_filled(lines)) && cn_line_starts(line, "#"); cn_lines_skip(lines)) {
    const char *rest = NULL;
    if ((rest = cn_line_starts(line, "##PERIODIC::"))) {
      CN_TRY(read_cell(scan, rest));
    } else if ((rest = after_format_mark(line))) {
      read_names(rest, names);
    }
  }
  CN_TRY(line ? cn_layout_set_start(scan, names, cn_fields_split(line, ' ', NULL, 0), ' ')
              : cn_layout_set_line(scan, names));
  return cn_table_read_rows(scan, recognise);
}

const Format cn_format_yade = {.name = "yade", .recognise_text = recognise, .read = read_frame};
