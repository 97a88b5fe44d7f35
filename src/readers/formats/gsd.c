/* HOOMD-blue's GSD files. What a frame lacks comes from frame 0, or else from the schema's default.
 * Ids are the tags, from 0. Types count from 1, in the order of the file's list of names. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "readers/formats/formats.h"
#include "readers/formats/internal.h"
#include "readers/parser/parser.h"

/* The chunks from POSITION to ORIENTATION have a row for each particle. */
enum {
  POSITION,
  TYPE,
  DIAMETER,
  BODY,
  IMAGE,
  ORIENTATION,
  BOND_TYPE,
  BOND_ENDS,
  STEP,
  DIMENSIONS,
  BOX,
  COUNT,
  BOND_COUNT,
  TYPE_NAMES,
  TYPE_SHAPES,
  BOND_NAMES
};
static const char *const NAMES[] = {"particles/position",
                                    "particles/typeid",
                                    "particles/diameter",
                                    "particles/body",
                                    "particles/image",
                                    "particles/orientation",
                                    "bonds/typeid",
                                    "bonds/group",
                                    "configuration/step",
                                    "configuration/dimensions",
                                    "configuration/box",
                                    "particles/N",
                                    "bonds/N",
                                    "particles/types",
                                    "particles/type_shapes",
                                    "bonds/types",
                                    NULL};
static const int WIDTHS[] = {3, 1, 1, 1, 3, 4, 1, 2, 1, 1, 6, 1, 1};

enum { BATCH = 256, SHAPE_TEXT = 256 };

typedef struct Frame {
  GsdChunk chunk[CN_GSD_MOST_NAMES];
  int64_t count, bonds;
  bool has_ellipsoids, has_spheres;
  double semi_axes[CN_MOST_TYPE_NAMES][3], diameter[CN_MOST_TYPE_NAMES]; /* by type */
} Frame;

/* Keeps `values` if the file has no such chunk. */
static CondnetStatus read_small(FrameParser *parser, const Frame *frame, int which,
                                double *values) {
  const GsdChunk *chunk = &frame->chunk[which];
  if (chunk->offset && chunk->rows * chunk->width != WIDTHS[which]) {
    return cn_parser_fail(parser, "%s of frame %" PRId64 " has the wrong size", NAMES[which],
                          parser->file.frames);
  }
  return chunk->offset ? cn_gsd_values(parser, chunk, 0, WIDTHS[which], values) : CONDNET_OK;
}

static CondnetStatus read_whole(FrameParser *parser, const Frame *frame, int which,
                                int64_t *whole) {
  double value = 0;
  CN_TRY(read_small(parser, frame, which, &value));
  if (!(value >= 0 && value <= 0x1p53)) {
    return cn_parser_fail(parser, "%s of frame %" PRId64 " is out of range", NAMES[which],
                          parser->file.frames);
  }
  *whole = (int64_t)value;
  return CONDNET_OK;
}

static CondnetStatus gather_chunks(FrameParser *parser, const GsdFile *file, Frame *frame) {
  for (int k = 0; NAMES[k]; k++) {
    frame->chunk[k] = file->chunk[k].offset ? file->chunk[k] : file->first[k];
  }
  CN_TRY(read_whole(parser, frame, COUNT, &frame->count));
  CN_TRY(read_whole(parser, frame, BOND_COUNT, &frame->bonds));
  for (int k = POSITION; k <= BOND_ENDS; k++) {
    GsdChunk *chunk = &frame->chunk[k];
    const int64_t rows = k < BOND_TYPE ? frame->count : frame->bonds;
    const bool fits = chunk->rows == rows && chunk->width == WIDTHS[k];
    const bool is_needed = (k == POSITION && rows > 1) || (k == BOND_ENDS && rows > 0);
    if (!fits && (file->chunk[k].offset || is_needed)) {
      return cn_parser_fail(parser,
                            "%s of frame %" PRId64 " does not have the %" PRId64
                            " rows that the frame states",
                            NAMES[k], parser->file.frames, rows);
    }
    *chunk = fits ? *chunk : (GsdChunk){0};
  }
  return cn_rows_check_count(parser, frame->count);
}

/* Lx Ly Lz xy xz yz, around the origin; the tilts are slopes. */
static CondnetStatus read_box(FrameParser *parser, const Frame *frame) {
  double b[6] = {1, 1, 1, 0, 0, 0};
  CN_TRY(read_small(parser, frame, BOX, b));
  FileBox *box = &parser->head.box;
  *box =
      (FileBox){.is_known = true,
                .states_periodic = true,
                .periodic = {1, 1, 1},
                .cell = {{b[0], 0, 0}, {b[3] * b[1], b[1], 0}, {b[4] * b[2], b[5] * b[2], b[2]}}};
  for (int k = 0; k < 3; k++) {
    box->origin[k] = -(box->cell[0][k] + box->cell[1][k] + box->cell[2][k]) / 2;
  }
  return CONDNET_OK;
}

/* Of a key in the JSON text of a shape; NaN if it has none. */
static double value_of(const char *text, const char *key) {
  const char *at = strstr(text, key);
  double value = NAN;
  return at && cn_scan_double(at + strlen(key) + strspn(at + strlen(key), " :"), &value) ? value
                                                                                         : NAN;
}

static CondnetStatus read_shapes(FrameParser *parser, Frame *frame) {
  const GsdChunk *chunk = &frame->chunk[TYPE_SHAPES];
  for (int64_t type = 0; type < chunk->rows && type < CN_MOST_TYPE_NAMES; type++) {
    char text[SHAPE_TEXT];
    CN_TRY(cn_gsd_text(parser, chunk, type, text, sizeof text));
    if (strstr(text, "\"Sphere\"")) {
      frame->has_spheres = true;
      frame->diameter[type] = value_of(text, "\"diameter\"");
    } else if (strstr(text, "\"Ellipsoid\"")) {
      frame->has_ellipsoids = true;
      for (int k = 0; k < 3; k++) {
        frame->semi_axes[type][k] = value_of(text, (const char[]){'"', (char)('a' + k), '"', '\0'});
      }
    } else if (strchr(text, '"')) {
      CN_TRY(cn_layout_refuse_shape(parser, cn_field_of(text)));
    }
  }
  return CONDNET_OK;
}

static CondnetStatus set_layout(FrameParser *parser, const Frame *frame) {
  double dimensions = 3;
  CN_TRY(read_small(parser, frame, DIMENSIONS, &dimensions));
  const bool has_sizes = frame->chunk[DIAMETER].offset || frame->has_spheres;
  char names[CN_STATEMENT_TEXT];
  snprintf(names, sizeof names, "x y %s type %s %s ix iy iz %s", dimensions == 2 ? "-" : "z",
           has_sizes ? "diameter" : "-", frame->chunk[BODY].offset ? "clump" : "-",
           frame->has_ellipsoids ? "quatw quati quatj quatk semix semiy semiz" : "");
  CN_TRY(cn_layout_set_own(parser, names));
  if (!has_sizes && !parser->settings->has_radius) {
    cn_layout_set_diameter(parser, 1);
  }
  const GsdChunk *types = &frame->chunk[TYPE_NAMES];
  parser->head.types_are_names = true;
  parser->type_names.count = 0;
  for (int type = 0; type < types->rows && type < CN_MOST_TYPE_NAMES; type++) {
    char text[CN_QUOTE_TEXT];
    CN_TRY(cn_gsd_text(parser, types, type, text, sizeof text));
    cn_field_quote(cn_field_of(text), parser->type_names.name[parser->type_names.count++]);
  }
  return CONDNET_OK;
}

static CondnetStatus read_particles(FrameParser *parser, const Frame *frame, int64_t first,
                                    int64_t count) {
  double batch[ORIENTATION + 1][4 * BATCH];
  for (int k = POSITION; k <= ORIENTATION; k++) {
    CN_TRY(cn_gsd_values(parser, &frame->chunk[k], first * WIDTHS[k], count * WIDTHS[k], batch[k]));
  }
  ParsedRow row = {0};
  for (int64_t i = 0; i < count; i++) {
    double values[16] = {0};
    for (int k = POSITION, column = 0; k <= ORIENTATION; column += WIDTHS[k++]) {
      memcpy(values + column, batch[k] + i * WIDTHS[k], WIDTHS[k] * sizeof *values);
    }
    const int type = values[3] >= 0 && values[3] < CN_MOST_TYPE_NAMES ? (int)values[3] : 0;
    values[3]++;
    values[4] = frame->diameter[type] > 0       ? frame->diameter[type]
                : frame->chunk[DIAMETER].offset ? values[4]
                                                : 1;
    values[9] = frame->chunk[ORIENTATION].offset ? values[9] : 1;
    memcpy(values + 13, frame->semi_axes[type], sizeof frame->semi_axes[type]);
    CN_TRY(cn_row_convert(parser, values, &row));
    CN_TRY(cn_row_store(parser, &row, first + i));
  }
  return CONDNET_OK;
}

static CondnetStatus read_bonds(FrameParser *parser, const Frame *frame, int64_t first,
                                int64_t count) {
  double types[BATCH];
  double ends[2 * BATCH];
  CN_TRY(cn_gsd_values(parser, &frame->chunk[BOND_TYPE], first, count, types));
  CN_TRY(cn_gsd_values(parser, &frame->chunk[BOND_ENDS], 2 * first, 2 * count, ends));
  for (int64_t i = 0; i < count; i++) {
    if (!(fabs(types[i]) + fabs(ends[2 * i]) + fabs(ends[2 * i + 1]) < 0x1p53)) {
      return cn_parser_fail(parser, "bond %" PRId64 " of frame %" PRId64 " is out of range",
                            first + i, parser->file.frames);
    }
    CN_TRY(cn_bond_keep(parser, first + i, (int64_t)ends[2 * i], (int64_t)ends[2 * i + 1],
                        (int64_t)types[i] + 1));
  }
  return CONDNET_OK;
}

static CondnetStatus read_frame(FrameParser *parser) {
  GsdFile *file = cn_file_state(parser, sizeof *file);
  if (!file) {
    return cn_parser_lack_memory(parser);
  }
  CN_TRY(parser->file.frames == 0 ? cn_gsd_open(parser, file, NAMES) : CONDNET_OK);
  FrameHead *head = &parser->head;
  Frame frame = {.count = 0};
  CN_TRY(cn_gsd_next(parser, file));
  CN_TRY(gather_chunks(parser, file, &frame));
  CN_TRY(read_whole(parser, &frame, STEP, &head->step));
  CN_TRY(read_box(parser, &frame));
  CN_TRY(read_shapes(parser, &frame));
  CN_TRY(set_layout(parser, &frame));
  /* A trajectory leaves out a step of 0, and a single frame may never have had one. */
  head->has_step = frame.chunk[STEP].offset || (parser->file.frames == 0 && !parser->file.is_done);
  head->first_id = 0;
  head->is_bonded = frame.bonds > 0;
  head->bond_type_count = (int32_t)fmin((double)frame.chunk[BOND_NAMES].rows, INT32_MAX);
  CN_TRY(cn_rows_reserve(parser, frame.count));
  const int64_t end = parser->request.is_skipping
                          ? 0
                          : frame.count * (parser->request.rank + 1) / parser->request.rank_count;
  for (int64_t i = frame.count * parser->request.rank / parser->request.rank_count; i < end;
       i += BATCH) {
    CN_TRY(read_particles(parser, &frame, i, end - i < BATCH ? end - i : BATCH));
  }
  head->rows = frame.count;
  for (int64_t i = 0; i < frame.bonds && !parser->request.is_skipping; i += BATCH) {
    CN_TRY(read_bonds(parser, &frame, i, frame.bonds - i < BATCH ? frame.bonds - i : BATCH));
  }
  return CONDNET_OK;
}

const Format cn_format_gsd = {.name = "gsd",
                              .recognise_bytes = cn_gsd_recognise,
                              .read = read_frame,
                              .states_count = true,
                              .holds_frames = true};
