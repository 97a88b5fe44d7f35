#include "readers/pieces.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "readers/file.h"

static void exchange(Scan *scan, Piece *piece) {
  const Piece other = *piece;
#define EXCHANGE(type, name) \
  piece->name = scan->name;  \
  scan->name = other.name;
  CN_FILE_STATE(EXCHANGE)
}

void cn_pieces_close(Scan *scan) {
  for (int i = 0; scan->pieces && i < scan->piece_count; i++) {
    exchange(scan, &scan->pieces[i]);
    cn_file_close(scan);
    exchange(scan, &scan->pieces[i]);
  }
  free(scan->pieces);
  scan->pieces = NULL;
}

static CondnetStatus open_pieces(Scan *scan, int count) {
  if (!(scan->pieces = calloc((size_t)count, sizeof *scan->pieces))) {
    return cn_scan_lack_memory(scan);
  }
  scan->piece_count = count;
  for (int i = 0; i < count; i++) {
    scan->pieces[i].file = scan->file + i;
  }
  return CONDNET_OK;
}

/* Ranks count from 0. */
static CondnetStatus check_numbers(const Scan *scan) {
  int64_t number = 0;
  for (int i = 0; i < scan->piece_count; i++) {
    if (cn_paths_number_at(&scan->paths, scan->file + i, scan->paths.piece, &number) &&
        number != i) {
      return cn_scan_fail(scan,
                          "it is a piece of a frame, but piece %d is not among the files. Give "
                          "them all; --pieces %s joins those that there are",
                          i, scan->of_pairs ? "contacts" : "particles");
    }
  }
  return CONDNET_OK;
}

/* Adds the piece that was just read. The first that has rows speaks for the columns. */
static CondnetStatus join(Scan *scan, FrameHead *whole) {
  const FrameHead *head = &scan->head;
  if (head->has_step && whole->has_step && head->step != whole->step) {
    return cn_scan_fail(scan,
                        "this piece has step %" PRId64 " where the first has step %" PRId64
                        ". --pieces none reads the files one after another",
                        head->step, whole->step);
  }
  if (fabs(head->time - whole->time) > 0) {
    return cn_scan_fail(scan,
                        "this piece has another time than the first. --pieces none reads the files "
                        "one after another");
  }
  if (head->rows > 0 && whole->rows > 0 &&
      (memcmp(head->has, whole->has, sizeof head->has) != 0 || head->extras != whole->extras ||
       memcmp(head->is_scaled, whole->is_scaled, sizeof head->is_scaled) != 0)) {
    return cn_scan_fail(scan, "this piece has the columns %.200s, but an earlier one has %.200s",
                        head->columns, whole->columns);
  }
  if (whole->rows == 0 && head->rows > 0) {
    memcpy(whole->has, head->has, sizeof whole->has);
    memcpy(whole->is_scaled, head->is_scaled, sizeof whole->is_scaled);
    memcpy(whole->columns, head->columns, sizeof whole->columns);
    memcpy(whole->factor, head->factor, sizeof whole->factor);
    whole->extras = head->extras;
  }
  whole->is_bonded |= head->is_bonded;
  whole->has_unlisted_clumps |= head->has_unlisted_clumps;
  whole->rows += head->rows;
  return CONDNET_OK;
}

static CondnetStatus read_piece(Scan *scan, FrameHead *whole, bool *found) {
  CN_TRY(cn_file_next(scan, found));
  if (!*found) {
    return CONDNET_OK;
  }
  const bool is_exhausted = cn_file_is_exhausted(scan);
  if (scan->lead_format) {
    CN_TRY(join(scan, whole));
  } else {
    *whole = scan->head;
    scan->lead_format = scan->format;
    scan->lead_has_more = !is_exhausted;
  }
  scan->rows_before = whole->rows;
  if (is_exhausted) { /* there may be more pieces than a process can have open */
    cn_file_close(scan);
  }
  return CONDNET_OK;
}

static CondnetStatus report_short(const Scan *scan, int short_piece) {
  const char *path = scan->paths.path[scan->file + short_piece];
  if (scan->frames == 0 || scan->of_pairs) {
    return cn_fail(scan->error, CONDNET_ERROR_DATA, "%.500s: this piece ends before the others",
                   path);
  }
  cn_scan_warn(
      scan, "the piece %.400s ends before the others, so their further frames are left out", path);
  return CONDNET_OK;
}

CondnetStatus cn_pieces_next(Scan *scan, int count, bool *found) {
  const bool is_first = !scan->pieces;
  CN_TRY(is_first ? open_pieces(scan, count) : CONDNET_OK);
  FrameHead whole = {0};
  int short_piece = -1;
  CondnetStatus status = CONDNET_OK;
  for (int i = 0; i < count && status == CONDNET_OK; i++) {
    exchange(scan, &scan->pieces[i]);
    status = read_piece(scan, &whole, found);
    exchange(scan, &scan->pieces[i]);
    short_piece = *found || short_piece >= 0 ? short_piece : i;
  }
  const Format *format = scan->lead_format;
  scan->lead_format = NULL;
  *found = short_piece < 0;
  if (status != CONDNET_OK || !format) {
    return status;
  }
  if (!*found) {
    return report_short(scan, short_piece);
  }
  scan->format = format;
  scan->head = whole;
  cn_head_state(&scan->head, "joined from %d pieces", count);
  return is_first && scan->settings->pieces == PIECES_AUTO ? check_numbers(scan) : CONDNET_OK;
}
