#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "readers/formats/formats.h"
#include "readers/reader.h"

static void exchange(FrameParser *parser, Piece *piece) {
  const Piece other = *piece;
  *piece = (Piece){parser->input, parser->file, parser->layout};
  parser->input = other.input;
  parser->file = other.file;
  parser->layout = other.layout;
}

void cn_pieces_close(Trajectory *trajectory) {
  FrameParser *parser = &trajectory->parser;
  for (int i = 0; trajectory->pieces && i < trajectory->piece_count; i++) {
    exchange(parser, &trajectory->pieces[i]);
    cn_file_close(parser);
    exchange(parser, &trajectory->pieces[i]);
  }
  free(trajectory->pieces);
  trajectory->pieces = NULL;
  parser->piece = (PieceState){0};
}

static CondnetStatus open_pieces(Trajectory *trajectory, int count) {
  if (!(trajectory->pieces = calloc((size_t)count, sizeof *trajectory->pieces))) {
    return cn_parser_lack_memory(&trajectory->parser);
  }
  trajectory->piece_count = count;
  trajectory->parser.piece.is_one_of_many = true;
  for (int i = 0; i < count; i++) {
    trajectory->pieces[i].input.path = trajectory->paths.path[trajectory->file + i];
  }
  return CONDNET_OK;
}

/* Ranks count from 0. */
static CondnetStatus check_numbers(const Trajectory *trajectory) {
  const FrameParser *parser = &trajectory->parser;
  int64_t number = 0;
  for (int i = 0; i < trajectory->piece_count; i++) {
    if (cn_paths_number_at(&trajectory->paths, trajectory->file + i, trajectory->paths.piece,
                           &number) &&
        number != i) {
      return cn_parser_fail(parser,
                            "it is a piece of a frame, but piece %d is not among the files. Give "
                            "them all; --pieces %s joins those that there are",
                            i, parser->request.of_pairs ? "contacts" : "particles");
    }
  }
  return CONDNET_OK;
}

/* Adds the piece that was just read. The first that has rows speaks for the columns. */
static CondnetStatus join(FrameParser *parser, FrameHead *whole) {
  const FrameHead *head = &parser->head;
  if (head->has_step && whole->has_step && head->step != whole->step) {
    return cn_parser_fail(parser,
                          "this piece has step %" PRId64 " where the first has step %" PRId64
                          ". --pieces none reads the files one after another",
                          head->step, whole->step);
  }
  if (fabs(head->time - whole->time) > 0) {
    return cn_parser_fail(
        parser,
        "this piece has another time than the first. --pieces none reads the files "
        "one after another");
  }
  if (head->rows > 0 && whole->rows > 0 &&
      (memcmp(head->has, whole->has, sizeof head->has) != 0 || head->extras != whole->extras ||
       memcmp(head->is_scaled, whole->is_scaled, sizeof head->is_scaled) != 0)) {
    return cn_parser_fail(parser,
                          "this piece has the columns %.200s, but an earlier one has %.200s",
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

static CondnetStatus read_piece(FrameParser *parser, FrameHead *whole, bool *found) {
  CN_TRY(cn_file_next(parser, found));
  if (!*found) {
    return CONDNET_OK;
  }
  const bool is_exhausted = cn_file_is_exhausted(parser);
  if (parser->piece.lead_format) {
    CN_TRY(join(parser, whole));
  } else {
    *whole = parser->head;
    parser->piece.lead_format = parser->file.format;
    parser->piece.lead_has_more = !is_exhausted;
  }
  parser->piece.rows_before = whole->rows;
  if (is_exhausted) { /* there may be more pieces than a process can have open */
    cn_file_close(parser);
  }
  return CONDNET_OK;
}

static CondnetStatus report_short(const Trajectory *trajectory, int short_piece) {
  const FrameParser *parser = &trajectory->parser;
  const char *path = trajectory->paths.path[trajectory->file + short_piece];
  if (parser->request.frames_before == 0 || parser->request.of_pairs) {
    return cn_fail(parser->error, CONDNET_ERROR_DATA, "%.500s: this piece ends before the others",
                   path);
  }
  cn_parser_warn(parser,
                 "the piece %.400s ends before the others, so their further frames are left out",
                 path);
  return CONDNET_OK;
}

CondnetStatus cn_pieces_next(Trajectory *trajectory, int count, bool *found) {
  FrameParser *parser = &trajectory->parser;
  const bool is_first = !trajectory->pieces;
  CN_TRY(is_first ? open_pieces(trajectory, count) : CONDNET_OK);
  FrameHead whole = {0};
  int short_piece = -1;
  CondnetStatus status = CONDNET_OK;
  for (int i = 0; i < count && status == CONDNET_OK; i++) {
    exchange(parser, &trajectory->pieces[i]);
    status = read_piece(parser, &whole, found);
    exchange(parser, &trajectory->pieces[i]);
    short_piece = *found || short_piece >= 0 ? short_piece : i;
  }
  const Format *format = parser->piece.lead_format;
  parser->piece.lead_format = NULL;
  *found = short_piece < 0;
  if (status != CONDNET_OK || !format) {
    return status;
  }
  if (!*found) {
    return report_short(trajectory, short_piece);
  }
  parser->file.format = format;
  parser->file.progress = trajectory->pieces[count - 1].file.progress;
  parser->head = whole;
  cn_head_state(&parser->head, "joined from %d pieces", count);
  return is_first && parser->settings->pieces == PIECES_AUTO ? check_numbers(trajectory)
                                                             : CONDNET_OK;
}
