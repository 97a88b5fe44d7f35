#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "readers/formats/formats.h"
#include "readers/frame/frame.h"
#include "readers/parser/parser.h"
#include "readers/reader.h"

enum { TYPE_NAMES_STATED = 12 };

void cn_file_close(FrameParser *parser) {
  cn_input_close(&parser->input);
  cn_array_free(&parser->file.scratch);
  free(parser->file.state);
  parser->file.state = NULL;
  parser->file.is_done = true;
}

void *cn_file_state(FrameParser *parser, size_t size) {
  return parser->file.state = parser->file.state ? parser->file.state : calloc(1, size);
}

CondnetStatus cn_file_open(FrameParser *parser) {
  if (parser->input.source || parser->file.is_done) {
    return CONDNET_OK;
  }
  parser->file.format = parser->file.despaced = NULL;
  parser->file.frames = 0;
  parser->file.keeps_layout = false;
  parser->file.decimal_marks = 0;
  CN_TRY(cn_parser_place(parser,
                         cn_source_open(&parser->input.source, parser->input.path, parser->error),
                         parser->error));
  return cn_format_choose(parser);
}

static void state_reading(FrameParser *parser) {
  FrameHead *head = &parser->head;
  const RowLayout *layout = &parser->layout;
  for (int role = 0; role < ROLE_COUNT; role++) {
    head->has[role] = layout->column[role] >= 0;
  }
  head->has[ROLE_RADIUS] |= layout->common_radius > 0;
  head->has[ROLE_TYPE] |= layout->common_type > 0;
  head->extras |= layout->extras;
  head->length_unit = layout->length_unit > 0 ? layout->length_unit : parser->file.length_unit;
  head->may_have_halves = layout->may_have_halves;
  cn_layout_factors(layout, head->factor);
  memcpy(head->is_scaled, layout->is_scaled, sizeof head->is_scaled);
  memcpy(head->columns, layout->text, sizeof head->columns);
  if (parser->input.source->decoder.codec) {
    cn_head_state(head, "%s", parser->input.source->decoder.codec->name);
  }
  if (parser->file.decimal_marks & MARK_COMMA) {
    cn_head_state(head, "decimal commas");
  }
  if (layout->units[0]) {
    cn_head_state(head, "%s", layout->units);
  }
  const TypeNames *names = &parser->type_names;
  for (int i = 0; parser->head.types_are_names && i < names->count && i < TYPE_NAMES_STATED; i++) {
    cn_head_state(head, "type %d is %s", i + 1, names->name[i]);
  }
}

static CondnetStatus read_frame(FrameParser *parser) {
  const int64_t line = parser->input.lines.number;
  parser->head = (FrameHead){.line = line, .time = NAN, .strain = NAN, .first_id = 1};
  parser->input.has_run_out = false;
  if (!parser->piece.lead_format) { /* only now, as the last list may serve further frames */
    cn_store_clear(parser->rows);
    parser->piece.rows_before = 0;
  }
  CN_TRY(parser->file.format->read(parser));
  /* A frame that takes no line would be read again, for ever. */
  if (parser->input.lines.source && parser->input.lines.number == line && !parser->file.is_done &&
      !parser->request.stops_at_rows && cn_lines_peek(&parser->input.lines)) {
    return cn_parser_expected(parser, "a row");
  }
  state_reading(parser);
  const Stream *stream = &parser->input.source->stream;
  parser->file.progress =
      stream->size > 0 ? fmin((double)stream->offset / (double)stream->size, 1) : NAN;
  cn_source_begin_frame(parser->input.source);
  return CONDNET_OK;
}

/* The first line of the next frame. */
static const char *next_line(FrameParser *parser) {
  return parser->file.format->reads_comments ? cn_lines_peek_filled(&parser->input.lines)
                                             : cn_lines_peek_content(&parser->input.lines, "#");
}

static CondnetStatus has_frame(FrameParser *parser, bool *found) {
  *found = !parser->file.is_done;
  if (!*found || parser->file.frames == 0 || parser->file.format->holds_frames) {
    return CONDNET_OK;
  }
  if (parser->input.lines.source) {
    *found = next_line(parser) != NULL;
    return CONDNET_OK;
  }
  return cn_parser_place(parser, cn_source_has_more(parser->input.source, found, parser->error),
                         parser->error);
}

bool cn_file_is_exhausted(FrameParser *parser) {
  const Source *source = parser->input.source;
  if (parser->file.is_done || source->stream.size < 0 || parser->file.format->holds_frames) {
    return parser->file.is_done;
  }
  return parser->input.lines.source
             ? !next_line(parser) && parser->input.lines.status == CONDNET_OK
             : cn_source_is_plain(source) && cn_source_offset(source) == source->stream.size;
}

static CondnetStatus next_frame(FrameParser *parser, bool *found) {
  *found = false;
  CN_TRY(cn_file_open(parser));
  CN_TRY(has_frame(parser, found));
  return *found ? read_frame(parser) : CONDNET_OK;
}

/* A writer that was stopped leaves a file that ends within a frame, or an empty one. */
static bool is_cut_off(const FrameParser *parser) {
  return parser->request.frames_before > 0 && !parser->request.of_pairs &&
         (cn_lines_at_tail(&parser->input.lines) || parser->input.has_run_out) &&
         (!parser->file.format || parser->file.format->states_count) &&
         (!parser->request.sync || parser->request.sync->failure == CONDNET_OK);
}

CondnetStatus cn_file_next(FrameParser *parser, bool *found) {
  const CondnetStatus status = next_frame(parser, found);
  CN_TRY(cn_parser_place(parser, parser->input.lines.status, &parser->input.lines.error));
  char *message = parser->error->message;
  if (status == CONDNET_ERROR_DATA && is_cut_off(parser)) {
    cn_text_append(message, sizeof parser->error->message,
                   ". This last frame is cut off and left out; the %" PRId64 " before it %s kept",
                   parser->request.frames_before,
                   parser->request.frames_before == 1 ? "is" : "are");
    cn_warnings_add(parser->warnings, message);
    *found = parser->input.has_run_out = false;
    return CONDNET_OK;
  }
  if (status != CONDNET_OK && cn_lines_at_tail(&parser->input.lines) &&
      parser->input.lines.next > 0 && parser->head.rows > 0) {
    cn_text_append(message, sizeof parser->error->message,
                   ". The file ends within this line, as if cut short");
  }
  if (status == CONDNET_ERROR_DATA && parser->file.despaced && parser->file.frames == 0) {
    cn_text_append(message, sizeof parser->error->message,
                   ". It looks like the format '%s' with its blanks replaced, as by a spreadsheet: "
                   "give the file as its program wrote it",
                   parser->file.despaced->name);
  }
  parser->file.frames += *found;
  return status;
}
