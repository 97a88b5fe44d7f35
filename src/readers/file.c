#include "readers/file.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "readers/formats/formats.h"
#include "readers/layout.h"

enum { TYPE_NAMES_STATED = 12 };

void cn_file_close(Scan *scan) {
  cn_lines_free(&scan->lines);
  cn_source_close(scan->source);
  cn_list_free(&scan->memory);
  free(scan->keepsake);
  scan->keepsake = NULL;
  scan->source = NULL;
  scan->file_is_done = true;
}

void *cn_scan_keepsake(Scan *scan, size_t size) {
  return scan->keepsake = scan->keepsake ? scan->keepsake : calloc(1, size);
}

CondnetStatus cn_file_open(Scan *scan) {
  if (scan->source || scan->file_is_done) {
    return CONDNET_OK;
  }
  scan->format = scan->despaced = NULL;
  scan->frames_in_file = 0;
  scan->keeps_layout = false;
  scan->marks = 0;
  CN_TRY(cn_scan_place(
      scan, cn_source_open(&scan->source, scan->paths.path[scan->file], scan->error), scan->error));
  return cn_format_choose(scan);
}

static void state_reading(Scan *scan) {
  FrameHead *head = &scan->head;
  const Layout *layout = &scan->layout;
  for (int role = 0; role < ROLE_COUNT; role++) {
    head->has[role] = layout->column[role] >= 0;
  }
  head->has[ROLE_RADIUS] |= layout->common_radius > 0;
  head->has[ROLE_TYPE] |= layout->common_type > 0;
  head->extras |= layout->extras;
  head->may_have_halves = layout->may_have_halves;
  cn_layout_factors(layout, head->factor);
  memcpy(head->is_scaled, layout->is_scaled, sizeof head->is_scaled);
  memcpy(head->columns, layout->text, sizeof head->columns);
  if (scan->source->decoder.codec) {
    cn_head_state(head, "%s", scan->source->decoder.codec->name);
  }
  if (scan->marks & MARK_COMMA) {
    cn_head_state(head, "decimal commas");
  }
  if (layout->units[0]) {
    cn_head_state(head, "%s", layout->units);
  }
  const TypeNames *names = &scan->type_names;
  for (int i = 0; scan->types_are_names && i < names->count && i < TYPE_NAMES_STATED; i++) {
    cn_head_state(head, "type %d is %s", i + 1, names->name[i]);
  }
}

static CondnetStatus read_frame(Scan *scan) {
  const int64_t line = scan->lines.number;
  scan->head = (FrameHead){.line = line, .time = NAN, .strain = NAN, .first_id = 1};
  scan->types_are_names = scan->has_run_out = false;
  if (!scan->lead_format) { /* only now, as the last list may serve further frames */
    scan->particles.count = scan->bonds.count = scan->pairs.count = scan->segments.count = 0;
    scan->rows_before = 0;
    scan->has_negative_molecule = false;
    memset(&scan->sample, 0, sizeof scan->sample);
  }
  CN_TRY(scan->format->read(scan));
  /* A frame that takes no line would be read again, for ever. */
  if (scan->lines.source && scan->lines.number == line && !scan->file_is_done &&
      !scan->stops_at_rows && cn_lines_peek(&scan->lines)) {
    return cn_scan_expected(scan, "a row");
  }
  state_reading(scan);
  const Stream *stream = &scan->source->stream;
  const double share =
      stream->size > 0 ? fmin((double)stream->offset / (double)stream->size, 1) : NAN;
  const int pieces = scan->pieces ? scan->piece_count : 1;
  scan->progress = (scan->file + 1 - pieces + share * pieces) / scan->paths.count;
  cn_source_begin_frame(scan->source);
  return CONDNET_OK;
}

/* The first line of the next frame. */
static const char *next_line(Scan *scan) {
  return scan->format->reads_comments ? cn_lines_peek_filled(&scan->lines)
                                      : cn_lines_peek_content(&scan->lines, "#");
}

static CondnetStatus has_frame(Scan *scan, bool *found) {
  *found = !scan->file_is_done;
  if (!*found || scan->frames_in_file == 0 || scan->format->holds_frames) {
    return CONDNET_OK;
  }
  if (scan->lines.source) {
    *found = next_line(scan) != NULL;
    return CONDNET_OK;
  }
  return cn_scan_place(scan, cn_source_has_more(scan->source, found, scan->error), scan->error);
}

bool cn_file_is_exhausted(Scan *scan) {
  const Source *source = scan->source;
  if (scan->file_is_done || source->stream.size < 0 || scan->format->holds_frames) {
    return scan->file_is_done;
  }
  return scan->lines.source
             ? !next_line(scan) && scan->lines.status == CONDNET_OK
             : cn_source_is_plain(source) && cn_source_offset(source) == source->stream.size;
}

static CondnetStatus next_frame(Scan *scan, bool *found) {
  *found = false;
  CN_TRY(cn_file_open(scan));
  CN_TRY(has_frame(scan, found));
  return *found ? read_frame(scan) : CONDNET_OK;
}

/* A writer that was stopped leaves a file that ends within a frame, or an empty one. */
static bool is_cut_off(const Scan *scan) {
  return scan->frames > 0 && !scan->of_pairs &&
         (cn_lines_at_tail(&scan->lines) || scan->has_run_out) &&
         (!scan->format || scan->format->states_count) &&
         (!scan->meetings || scan->meetings->failure == CONDNET_OK);
}

CondnetStatus cn_file_next(Scan *scan, bool *found) {
  const CondnetStatus status = next_frame(scan, found);
  CN_TRY(cn_scan_place(scan, scan->lines.status, &scan->lines.error));
  char *message = scan->error->message;
  if (status == CONDNET_ERROR_DATA && is_cut_off(scan)) {
    cn_text_append(message, sizeof scan->error->message,
                   ". This last frame is cut off and left out; the %" PRId64 " before it %s kept",
                   scan->frames, scan->frames == 1 ? "is" : "are");
    cn_warnings_add(scan->warnings, message);
    *found = scan->has_run_out = false;
    return CONDNET_OK;
  }
  if (status != CONDNET_OK && cn_lines_at_tail(&scan->lines) && scan->lines.next > 0 &&
      scan->head.rows > 0) {
    cn_text_append(message, sizeof scan->error->message,
                   ". The file ends within this line, as if cut short");
  }
  if (status == CONDNET_ERROR_DATA && scan->despaced && scan->frames_in_file == 0) {
    cn_text_append(message, sizeof scan->error->message,
                   ". It looks like the format '%s' with its blanks replaced, as by a spreadsheet: "
                   "give the file as its program wrote it",
                   scan->despaced->name);
  }
  scan->frames_in_file += *found;
  return status;
}
