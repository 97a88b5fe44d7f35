/* The .xyzd files of packing-generation: x, y, z and diameter as little-endian doubles.
 * The .nfo file beside one has the periodic box and the porosity that was reached. The diameters
 * are those that the run started from, so they are rescaled to that porosity. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/number.h"
#include "base/path.h"
#include "readers/formats/formats.h"
#include "readers/frame/frame.h"
#include "readers/parser/parser.h"

enum { RECORD_BYTES = 32, INFO_LINES = 100 };

typedef struct NfoFile {
  char path[CN_PATH_TEXT + 16];
  double count, size[3], porosity; /* NaN where the file does not give it */
} NfoFile;

/* Text read as doubles is far too small or too large for a length; and it has no control bytes. */
static bool recognise(const unsigned char *bytes, size_t size) {
  bool is_binary = false;
  for (size_t at = 0; at + 8 <= size && at < 8 * RECORD_BYTES; at += 8) {
    const double value = cn_binary_real(bytes + at, 8);
    const bool is_diameter = at % RECORD_BYTES == 24;
    if (!(fabs(value) < 1e15) || (is_diameter && fabs(value) < 1e-15)) {
      return false;
    }
    for (int k = 0; k < 8; k++) {
      is_binary |= bytes[at + k] < '\t' || bytes[at + k] > '~';
    }
  }
  return is_binary && size >= RECORD_BYTES;
}

/* NAME.nfo for NAME.xyzd or NAME.xyzd.gz. */
static bool find_info(const char *path, NfoFile *info) {
  const char *name = cn_path_name(path);
  for (const char *end = name + strlen(name); end > name; end--) {
    snprintf(info->path, sizeof info->path, "%.*s.nfo", (int)(end - path), path);
    if ((*end == '.' || *end == '\0') && access(info->path, F_OK) == 0) {
      return true;
    }
  }
  return false;
}

static CondnetStatus read_info(FrameParser *parser, void *context) {
  NfoFile *info = context;
  const double *size = info->size;
  const HeadEntry entries[] = {{"N:", 1, &info->count},
                               {"Dimensions:", 3, info->size},
                               {"Final Porosity:", 1, &info->porosity},
                               {NULL, 0, NULL}};
  for (; parser->input.lines.number < INFO_LINES && cn_lines_peek(&parser->input.lines);
       cn_lines_skip(&parser->input.lines)) {
    CN_TRY(cn_entries_read(parser, entries));
  }
  return size[0] > 0 && size[1] > 0 && size[2] > 0 &&
                 isfinite(size[0] * size[1] * size[2] * info->porosity) && info->porosity < 1
             ? CONDNET_OK
             : cn_parser_fail(parser,
                              "it needs 'Dimensions:' with three positive numbers, and a 'Final "
                              "Porosity:' below 1");
}

static CondnetStatus apply_info(FrameParser *parser, const NfoFile *info, double solid_volume) {
  FrameHead *head = &parser->head;
  if (!isnan(info->count) && info->count != (double)head->rows) {
    return cn_parser_fail(parser, "it holds %" PRId64 " particles, but %.400s states %.0f",
                          head->rows, info->path, info->count);
  }
  const double *size = info->size;
  cn_box_set_corners(&head->box, (double[3]){0}, size, (int[3]){1, 1, 1});
  cn_head_state(head, "box from %.200s", info->path);
  if (parser->settings->radius_factor > 0 || solid_volume == 0) {
    cn_head_state(head, "--scale-radii in place of the rescaling to its porosity");
    return CONDNET_OK;
  }
  const double factor = cbrt((1 - info->porosity) * size[0] * size[1] * size[2] / solid_volume);
  for (int64_t i = 0; i < parser->rows->particles.count; i++) {
    parser->rows->particles.radius[i] *= factor;
  }
  char text[CN_NUMBER_TEXT];
  cn_head_state(head, "radii times %s, for its final porosity", cn_format_double(factor, text));
  return CONDNET_OK;
}

static CondnetStatus read_records(FrameParser *parser, double *solid_volume) {
  unsigned char block[256 * RECORD_BYTES];
  for (size_t size = sizeof block; size == sizeof block;) {
    const CondnetStatus status =
        cn_source_read_all(parser->input.source, block, sizeof block, &size, parser->error);
    if (status != CONDNET_OK) {
      return cn_parser_place(parser, status, parser->error);
    }
    if (size % RECORD_BYTES != 0) {
      return cn_parser_fail(parser,
                            "the file is cut short: its size is not a multiple of 32 bytes");
    }
    for (size_t at = 0; at < size; at += RECORD_BYTES) {
      double values[4];
      ParsedRow row = {0};
      for (int i = 0; i < 4; i++) {
        values[i] = cn_binary_real(block + at + 8 * i, 8);
      }
      CN_TRY(cn_row_convert(parser, values, &row));
      const double diameter = row.real[ROLE_DIAMETER] + 2 * row.real[ROLE_RADIUS];
      *solid_volume += M_PI / 6 * diameter * diameter * diameter;
      CN_TRY(cn_row_keep(parser, &row));
    }
  }
  return CONDNET_OK;
}

static CondnetStatus read_frame(FrameParser *parser) {
  parser->file.is_done = true;
  if (parser->piece.is_one_of_many) {
    return cn_parser_fail(parser, "it is a whole packing, and no piece of one");
  }
  double solid_volume = 0;
  CN_TRY(cn_layout_set_line(parser, "x y z diameter"));
  CN_TRY(read_records(parser, &solid_volume));
  NfoFile info = {.count = NAN, .size = {NAN, NAN, NAN}, .porosity = NAN};
  if (parser->input.source->stream.is_standard_input || !find_info(parser->input.path, &info)) {
    return parser->settings->radius_factor > 0
               ? CONDNET_OK
               : cn_parser_fail(
                     parser,
                     "no .nfo file lies beside it, to give the box and the true diameters. "
                     "Give --scale-radii F, with 1 if they are true, and --box and --periodic");
  }
  CN_TRY(cn_sidecar_read(parser, info.path, true, read_info, &info));
  return apply_info(parser, &info, solid_volume);
}

const Format cn_format_xyzd = {.name = "xyzd", .recognise_bytes = recognise, .read = read_frame};
