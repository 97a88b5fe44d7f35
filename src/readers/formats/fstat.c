/* The .fstat files of MercuryDPM. A frame is three '#' lines, the first with the time, and a row
 * for each end of each contact. Particles count from 0 and walls are negative. */
#include <string.h>

#include "base/path.h"
#include "readers/formats/formats.h"
#include "readers/parser/parser.h"

static const char COLUMNS[] = "t id1 id2 x y z delta deltat fn ft nx ny nz tx ty tz";

static int numbers_after_hash(const char *line, double values[8]) {
  const char *cursor = line ? cn_line_starts(line, "#") : NULL;
  return cursor ? cn_fields_numbers(&cursor, values, 8) : 0;
}

static bool recognise(const char *line) {
  double values[8];
  return numbers_after_hash(line, values) > 0 &&
         numbers_after_hash(cn_line_filled(cn_line_after(line)), values) >= 4;
}

/* Under MPI each rank writes NAME.fstatRANK, with the places in its own list of particles. */
static bool is_of_one_rank(const FrameParser *parser) {
  const char *ending = strstr(cn_path_name(parser->input.path), ".fstat");
  return parser->piece.is_one_of_many || parser->request.serves_pieces ||
         (ending && cn_is_digit(ending[strlen(".fstat")]) && parser->request.has_other_files &&
          parser->settings->pieces != PIECES_NONE);
}

static CondnetStatus read_frame(FrameParser *parser) {
  if (is_of_one_rank(parser)) {
    return cn_parser_fail(
        parser,
        "in a run on several ranks, each .fstat file numbers the particles of its "
        "own rank, so the pieces cannot be joined. Leave --contacts out");
  }
  Lines *lines = &parser->input.lines;
  for (int i = 0; i < 3; i++, cn_lines_skip(lines)) {
    const char *line = cn_lines_peek_filled(lines);
    double values[8] = {0};
    if (!line || !cn_line_starts(line, "#") || (i == 0 && numbers_after_hash(line, values) == 0)) {
      return cn_parser_expected(parser, "three '#' lines, the first with the time");
    }
    parser->head.time = i == 0 ? values[0] : parser->head.time;
  }
  CN_TRY(cn_layout_set_line(parser, COLUMNS));
  for (const char *line = NULL; (line = cn_lines_peek_filled(lines)) && !cn_line_starts(line, "#");
       cn_lines_skip(lines)) {
    ParsedRow row = {0};
    CN_TRY(cn_row_parse(parser, line, &row));
    /* The same particles in another format may count from 1. */
    for (int role = ROLE_ID1; role <= ROLE_ID2; role++) {
      row.whole[role] +=
          row.whole[role] >= 0 && row.whole[role] < INT64_MAX ? parser->request.first_id : 0;
    }
    CN_TRY(cn_row_keep(parser, &row));
  }
  return CONDNET_OK;
}

const Format cn_format_fstat = {.name = "fstat",
                                .recognise_text = recognise,
                                .read = read_frame,
                                .reads_comments = true,
                                .recognise_respaced = recognise,
                                .is_unmistakable = true};
