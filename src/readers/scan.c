/* From file to file, and from frame to frame. */
#include "readers/scan.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "readers/formats/formats.h"
#include "readers/text/codecs.h"

enum { TYPE_NAMES_STATED = 12 };

static void close_file(Scan *scan) {
  cn_lines_free(&scan->lines);
  cn_source_close(scan->source);
  scan->source = NULL;
}

void cn_scan_free(Scan *scan) {
  close_file(scan);
  cn_paths_free(&scan->paths);
  cn_particles_store_free(&scan->particles);
  free(scan->pairs.pair);
  scan->pairs = (PairStore){0};
}

static CondnetStatus open_file(Scan *scan) {
  scan->format = NULL;
  scan->frames_in_file = 0;
  scan->file_is_done = scan->keeps_layout = false;
  scan->marks = 0;
  const CondnetStatus status =
      cn_source_open(&scan->source, scan->paths.path[scan->file], scan->error);
  return status == CONDNET_OK ? cn_format_choose(scan) : cn_scan_place(scan, status, scan->error);
}

static void state_reading(Scan *scan) {
  FrameHead *head = &scan->head;
  const Layout *layout = &scan->layout;
  for (int role = 0; role < ROLE_COUNT; role++) {
    head->has[role] = layout->column[role] >= 0;
  }
  memcpy(head->is_scaled, layout->is_scaled, sizeof head->is_scaled);
  memcpy(head->columns, layout->text, sizeof head->columns);
  if (scan->source->codec) {
    cn_head_state(head, "%s", scan->source->codec->name);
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
  scan->head = (FrameHead){.line = line, .time = NAN, .first_id = 1};
  scan->particles.count = scan->pairs.count = 0;
  scan->types_are_names = false;
  CN_TRY(scan->format->read(scan));
  /* A frame that takes no line would be read again, for ever. */
  if (scan->format->recognise_text && scan->lines.number == line && cn_lines_peek(&scan->lines)) {
    return cn_scan_expected(scan, "a row");
  }
  state_reading(scan);
  cn_source_begin_frame(scan->source);
  return CONDNET_OK;
}

static CondnetStatus next_in_file(Scan *scan, bool *found) {
  if (!scan->source) {
    CN_TRY(open_file(scan));
  }
  *found = !scan->file_is_done && (!scan->format->recognise_text || scan->frames_in_file == 0 ||
                                   cn_lines_peek_filled(&scan->lines));
  return *found ? read_frame(scan) : CONDNET_OK;
}

/* A writer that was stopped leaves a file that ends within a frame, or an empty one. */
static bool is_cut_off(const Scan *scan) {
  return scan->frames > 0 && !scan->of_pairs && cn_lines_at_tail(&scan->lines) &&
         (!scan->format || scan->format->states_count);
}

CondnetStatus cn_scan_next(Scan *scan, bool *found) {
  for (*found = false; scan->file < scan->paths.count; scan->file++) {
    const CondnetStatus status = next_in_file(scan, found);
    if (scan->lines.status != CONDNET_OK) {
      return cn_scan_place(scan, scan->lines.status, &scan->lines.error);
    }
    if (status == CONDNET_ERROR_DATA && is_cut_off(scan)) {
      cn_text_append(scan->error->message, sizeof scan->error->message,
                     ". This last frame is cut off and left out; the %" PRId64 " before it %s kept",
                     scan->frames, scan->frames == 1 ? "is" : "are");
      cn_warnings_add(scan->warnings, scan->error->message);
      *found = false;
    } else if (status != CONDNET_OK) {
      if (cn_lines_at_tail(&scan->lines) && scan->lines.next > 0 && scan->head.rows > 0) {
        cn_text_append(scan->error->message, sizeof scan->error->message,
                       ". The file ends within this line, as if cut short");
      }
      return status;
    } else if (*found) {
      scan->frames++;
      scan->frames_in_file++;
      return CONDNET_OK;
    }
    close_file(scan);
  }
  return CONDNET_OK;
}
