/* OpenFOAM: the positions of a cloud, each with its cell, or a list of vectors to inject at. The
 * sizes of a cloud are in the file d beside it, or r for CFDEM's radii. */
#include <inttypes.h>

#include "base/number.h"
#include "readers/formats/formats.h"
#include "readers/formats/internal.h"
#include "readers/parser/parser.h"

/* The values are in parser->file.scratch. */
typedef struct FoamSizes {
  int64_t count;
  bool is_uniform;
} FoamSizes;

static bool recognise(const char *line) {
  for (bool is_within = false; line; line = cn_line_filled(cn_line_after(line))) {
    if (!is_within && !cn_line_starts(line, "/*") && !cn_line_starts(line, "//")) {
      return cn_line_starts_word(line, "FoamFile") != NULL;
    }
    const Field text = cn_field_of_line(line);
    is_within = (is_within || cn_line_starts(line, "/*")) &&
                !(text.length > 1 && memcmp(text.text + text.length - 2, "*/", 2) == 0);
  }
  return false;
}

static bool recognise_binary(const unsigned char *bytes, size_t size) {
  const char *head = size > 0 ? strstr((const char *)bytes, "FoamFile") : NULL;
  const char *format = head ? strstr(head, "format") : NULL;
  return format && cn_line_starts(format, "format binary");
}

static CondnetStatus read_number(Foam *foam, double *value) {
  return cn_field_number(cn_field_of(foam->word), value, NULL) ? CONDNET_OK
                                                               : cn_foam_expected(foam, "a number");
}

static CondnetStatus read_sizes(FrameParser *parser, void *context) {
  FoamSizes *sizes = context;
  Foam foam;
  const Source *source = parser->input.source;
  if (!recognise_binary(source->opening, source->opening_size) &&
      !cn_lines_start(&parser->input.lines, parser->input.source)) {
    return cn_parser_fail(parser, "it is no file of OpenFOAM");
  }
  CN_TRY(cn_foam_open(&foam, parser));
  const bool is_raw = foam.is_binary && !foam.is_uniform;
  while (foam.count != 0 &&
         (is_raw ? parser->file.scratch.count < foam.count : !strpbrk(cn_foam_next(&foam), ")}"))) {
    double *size = cn_array_extend(&parser->file.scratch, 1, sizeof *size);
    CN_TRY(!size    ? cn_parser_lack_memory(parser)
           : is_raw ? cn_foam_scalars(&foam, size, 1)
                    : read_number(&foam, size));
  }
  sizes->is_uniform = foam.is_uniform && parser->file.scratch.count == 1;
  sizes->count = sizes->is_uniform ? foam.count : parser->file.scratch.count;
  return CONDNET_OK;
}

/* sizes->count stays -1 if there are none. */
static CondnetStatus set_layout(FrameParser *parser, bool is_cloud, FoamSizes *sizes) {
  static const char *const FILES[] = {"d", "d.gz", "r", "r.gz"};
  char path[CN_PATH_TEXT];
  for (size_t i = 0; is_cloud && i < sizeof FILES / sizeof *FILES; i++) {
    if (cn_sidecar_find(parser, cn_field_of(FILES[i]), path)) {
      CN_TRY(cn_sidecar_read(parser, path, false, read_sizes, sizes));
      cn_head_state(&parser->head, "sizes from %.200s", path);
      return cn_layout_set_line(parser, FILES[i][0] == 'd' ? "x y z diameter" : "x y z radius");
    }
  }
  return cn_layout_set_line(parser, "x y z");
}

static CondnetStatus refuse_barycentric(const FrameParser *parser) {
  return cn_parser_fail(
      parser,
      "these are barycentric coordinates, which mean nothing without the mesh. Give the file "
      "'positions' if it has x y z, or else the cloud as foamToVTK writes it");
}

static CondnetStatus read_binary_position(Foam *foam, bool is_cloud, double *values) {
  if (is_cloud && cn_foam_next(foam)[0] != '(') {
    return cn_foam_expected(foam, "'('");
  }
  CN_TRY(cn_foam_scalars(foam, values, 3));
  if (!is_cloud) {
    return CONDNET_OK;
  }
  /* The cell follows. foam-extend and OpenFOAM up to 2 add a face and a fraction of the step. */
  unsigned char rest[3 * sizeof(double) + 2] = {0};
  const size_t cell = (size_t)foam->label_bytes;
  const size_t more = cell + (size_t)foam->scalar_bytes;
  CN_TRY(cn_binary_read(foam->parser, "the end of the list", rest, cell + 2));
  if (rest[cell] == ')' && (rest[cell + 1] == '\n' || rest[cell + 1] == ')')) {
    return CONDNET_OK;
  }
  CN_TRY(cn_binary_read(foam->parser, "the end of the list", rest + cell + 2, more));
  return rest[cell + more] == ')' && rest[cell + more + 1] == '\n'
             ? CONDNET_OK
             : refuse_barycentric(foam->parser);
}

/* "(x y z)", and any numbers after it. The word before and after it has been read. */
static CondnetStatus read_text_position(Foam *foam, double *values) {
  if (foam->word[0] != '(') {
    return cn_foam_expected(foam, "'(' or the list's ')'");
  }
  for (int k = 0; k < 3; k++) {
    cn_foam_next(foam);
    CN_TRY(read_number(foam, &values[k]));
  }
  double number = 0;
  if (cn_foam_next(foam)[0] != ')') {
    return cn_parse_double(foam->word, &number) ? refuse_barycentric(foam->parser)
                                                : cn_foam_expected(foam, "')'");
  }
  while (cn_parse_double(cn_foam_next(foam), &number)) {
  }
  return CONDNET_OK;
}

static CondnetStatus read_frame(FrameParser *parser) {
  parser->file.is_done = true;
  Foam foam;
  CN_TRY(cn_foam_open(&foam, parser));
  const bool is_cloud = cn_line_find(foam.class, "Cloud") || strstr(foam.class, "Cloud");
  if (foam.is_uniform || !(is_cloud || cn_field_is(cn_field_of(foam.class), "vectorField"))) {
    return cn_parser_fail(parser, "it is no list of positions. Give the cloud's file 'positions'");
  }
  FoamSizes sizes = {.count = -1};
  CN_TRY(set_layout(parser, is_cloud, &sizes));
  cn_scan_double(foam.location, &parser->head.time);
  if (!foam.is_binary) {
    cn_foam_next(&foam);
  }
  for (int64_t i = 0; foam.is_binary ? i < foam.count : foam.word[0] != ')'; i++) {
    double values[4] = {0};
    CN_TRY(foam.is_binary ? read_binary_position(&foam, is_cloud, values)
                          : read_text_position(&foam, values));
    values[3] = i < sizes.count
                    ? ((const double *)parser->file.scratch.items)[sizes.is_uniform ? 0 : i]
                    : 0;
    CN_TRY(cn_row_keep_values(parser, values));
  }
  const int64_t rows = parser->head.rows;
  if (foam.count >= 0 && foam.count != rows) {
    return cn_parser_fail(parser, "the list states %" PRId64 " positions, but has %" PRId64,
                          foam.count, rows);
  }
  if (sizes.count >= 0 && sizes.count != rows) {
    return cn_parser_fail(
        parser, "it has %" PRId64 " positions, but the file beside it has %" PRId64 " sizes", rows,
        sizes.count);
  }
  while (cn_foam_next(&foam)[0]) { /* a compressed file has its checksum at the end */
  }
  return foam.status;
}

const Format cn_format_foam = {.name = "foam",
                               .recognise_text = recognise,
                               .recognise_bytes = recognise_binary,
                               .read = read_frame,
                               .is_unmistakable = true};
