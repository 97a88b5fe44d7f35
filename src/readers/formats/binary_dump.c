/* The binary dumps of LAMMPS and LIGGGHTS. A frame is a head, and then a chunk of doubles from each
 * rank that wrote. Old versions start it with the step, and name no columns. */
#include <inttypes.h>

#include "readers/formats/formats.h"
#include "readers/parser/parser.h"
#include "readers/reader.h"

enum { LONGEST_MARK = 32, OLD_HEAD_BYTES = 92, GENERAL_BOX = 2 };

static const char HEAD[] = "the end of the frame's head";

static bool recognise(const unsigned char *bytes, size_t size) {
  if (size < OLD_HEAD_BYTES) {
    return size > 12 && cn_binary_signed(bytes, 8) < 0 && memcmp(bytes + 8, "DUMP", 4) == 0;
  }
  if (cn_binary_signed(bytes, 8) < 0) {
    return memcmp(bytes + 8, "DUMP", 4) == 0;
  }
  bool fits =
      cn_binary_unsigned(bytes, 8) >> 48 == 0 && cn_binary_unsigned(bytes + 8, 8) >> 40 == 0;
  for (int k = 0; k < 7; k++) { /* whether it is tilted, and the kinds of its six faces */
    fits &= cn_binary_unsigned(bytes + 16 + 4 * k, 4) <= (k == 0 ? 1 : 3);
  }
  for (int k = 0; k < 3; k++) {
    fits &= cn_binary_real(bytes + 44 + 16 * k, 8) < cn_binary_real(bytes + 52 + 16 * k, 8);
  }
  return fits;
}

/* *revision is 0 in an old dump. */
static CondnetStatus read_step(FrameParser *parser, int64_t *revision) {
  FrameHead *head = &parser->head;
  CN_TRY(cn_binary_read_integer(parser, HEAD, 8, &head->step));
  head->has_step = true;
  *revision = 0;
  if (head->step >= 0) {
    return CONDNET_OK;
  }
  char mark[LONGEST_MARK] = "";
  int64_t order = 0;
  CN_TRY(head->step > -LONGEST_MARK ? cn_binary_read(parser, HEAD, mark, (size_t)-head->step)
                                    : CONDNET_OK);
  CN_TRY(cn_binary_read_integer(parser, HEAD, 4, &order));
  CN_TRY(cn_binary_read_integer(parser, HEAD, 4, revision));
  if (strncmp(mark, "DUMP", 4) != 0 || order != 1 || *revision < 1 || *revision > 2) {
    return cn_parser_fail(
        parser, "frame %" PRId64 " does not start as a binary dump of revision 1 or 2 does",
        parser->file.frames);
  }
  return cn_binary_read_integer(parser, HEAD, 8, &head->step);
}

static CondnetStatus read_box(FrameParser *parser) {
  FileBox *box = &parser->head.box;
  int64_t kind = 0;
  CN_TRY(cn_binary_read_integer(parser, HEAD, 4, &kind));
  for (int face = 0; face < 6; face++) {
    int64_t style = 0;
    CN_TRY(cn_binary_read_integer(parser, HEAD, 4, &style));
    box->periodic[face / 2] = style == 0;
  }
  double values[12] = {0};
  CN_TRY(cn_binary_read_doubles(parser, HEAD, values, kind == GENERAL_BOX ? 12 : kind ? 9 : 6));
  box->is_known = box->states_periodic = true;
  box->states_vectors = kind == GENERAL_BOX;
  if (box->states_vectors) {
    memcpy(box->cell, values, sizeof box->cell);
    memcpy(box->origin, values + 9, sizeof box->origin);
  } else {
    double bounds[3][2];
    memcpy(bounds, values, sizeof bounds);
    cn_box_set_enclosed(box, bounds, values + 6);
  }
  return CONDNET_OK;
}

static CondnetStatus read_text(FrameParser *parser, char text[CN_NAMES_TEXT]) {
  int64_t length = 0;
  CN_TRY(cn_binary_read_integer(parser, HEAD, 4, &length));
  if (length < 0 || length >= CN_NAMES_TEXT) {
    return cn_parser_fail(parser, "the head of frame %" PRId64 " has a text of %" PRId64 " bytes",
                          parser->file.frames, length);
  }
  text[length] = '\0';
  return cn_binary_read(parser, HEAD, text, (size_t)length);
}

static CondnetStatus read_columns(FrameParser *parser, int64_t revision) {
  int64_t columns = 0;
  char names[CN_NAMES_TEXT] = "";
  CN_TRY(cn_binary_read_integer(parser, HEAD, 4, &columns));
  if (revision > 1) {
    int64_t has_time = 0;
    CN_TRY(read_text(parser, names));
    if (names[0]) { /* the units, in the first frame alone */
      parser->file.length_unit = condnet_lammps_length_unit(names);
    }
    CN_TRY(cn_binary_read_integer(parser, HEAD, 1, &has_time));
    CN_TRY(has_time ? cn_binary_read_doubles(parser, HEAD, &parser->head.time, 1) : CONDNET_OK);
    CN_TRY(read_text(parser, names));
  }
  return columns > 0
             ? cn_layout_set_start(parser, names, (int)columns, ' ')
             : cn_parser_fail(parser, "frame %" PRId64 " has no columns", parser->file.frames);
}

/* Each rank takes one stretch of the chunk. */
static CondnetStatus read_chunk(FrameParser *parser, int64_t rows) {
  static const char ROWS[] = "the last row of the frame";
  const int columns = parser->layout.count;
  const int64_t row_bytes = columns * (int64_t)sizeof(double);
  const int64_t first =
      parser->request.is_skipping ? rows : rows * parser->request.rank / parser->request.rank_count;
  const int64_t end = parser->request.is_skipping
                          ? rows
                          : rows * (parser->request.rank + 1) / parser->request.rank_count;
  CN_TRY(cn_binary_skip(parser, ROWS, first * row_bytes));
  ParsedRow row = {0};
  for (int64_t i = first; i < end; i++) {
    double values[CN_MOST_COLUMNS];
    CN_TRY(cn_binary_read_doubles(parser, ROWS, values, columns));
    CN_TRY(cn_row_convert(parser, values, &row));
    CN_TRY(cn_row_store(parser, &row, parser->head.rows + i));
  }
  parser->head.rows += rows;
  return cn_binary_skip(parser, ROWS, (rows - end) * row_bytes);
}

static CondnetStatus read_frame(FrameParser *parser) {
  int64_t revision = 0;
  int64_t count = 0;
  int64_t chunks = 0;
  CN_TRY(read_step(parser, &revision));
  CN_TRY(cn_binary_read_integer(parser, HEAD, 8, &count));
  CN_TRY(cn_rows_check_count(parser, count));
  CN_TRY(read_box(parser));
  CN_TRY(read_columns(parser, revision));
  CN_TRY(cn_shapes_note_frame(parser));
  CN_TRY(cn_binary_read_integer(parser, HEAD, 4, &chunks));
  if (parser->request.stops_at_rows) {
    return CONDNET_OK;
  }
  CN_TRY(cn_rows_reserve(parser, count > 0 ? count : 0));
  bool fits = true;
  for (int64_t chunk = 0; chunk < chunks && fits; chunk++) {
    int64_t values = 0;
    CN_TRY(cn_binary_read_integer(parser, "the last chunk of the frame", 4, &values));
    const int64_t rows = values / parser->layout.count;
    fits = values >= 0 && values % parser->layout.count == 0 && parser->head.rows + rows <= count;
    CN_TRY(fits ? read_chunk(parser, rows) : CONDNET_OK);
  }
  return fits && parser->head.rows == count
             ? CONDNET_OK
             : cn_parser_fail(parser,
                              "frame %" PRId64 " states %" PRId64
                              " rows, but its chunks do not add up to that",
                              parser->file.frames, count);
}

const Format cn_format_binary = {.name = "binary",
                                 .recognise_bytes = recognise,
                                 .read = read_frame,
                                 .names_attributes = true,
                                 .states_count = true,
                                 .has_pieces = true};
