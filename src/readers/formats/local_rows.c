/* A later piece of a dump local, from a LAMMPS that gives only the first piece a head. */
#include "readers/formats/formats.h"
#include "readers/formats/internal.h"
#include "readers/parser/parser.h"

/* `line` is NULL if the piece is empty. */
static bool recognise(const char *line) {
  double number = 0;
  return !line || cn_fields_numbers(&line, &number, 1) == 1;
}

static CondnetStatus read_frame(FrameParser *parser) {
  parser->file.is_done = true;
  if (parser->piece.lead_has_more) {
    return cn_parser_fail(
        parser,
        "this piece has no 'ITEM:' lines, so its rows cannot be told apart by step. Dump a "
        "file for each step ('pairs.*.%%'), or one for all ranks");
  }
  const char *line = cn_lines_peek_filled(&parser->input.lines);
  CN_TRY(cn_local_set_layout(parser, line ? INT64_MAX : 0));
  for (; !parser->request.stops_at_rows && (line = cn_lines_peek_filled(&parser->input.lines));
       cn_lines_skip(&parser->input.lines)) {
    ParsedRow row = {0};
    CN_TRY(cn_row_parse(parser, line, &row));
    CN_TRY(cn_row_keep(parser, &row));
  }
  return CONDNET_OK;
}

const Format cn_format_local_rows = {
    .name = "dump", .recognise_text = recognise, .read = read_frame, .has_pieces = true};
