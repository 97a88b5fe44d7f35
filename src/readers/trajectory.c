#include <stdlib.h>

#include "readers/reader.h"

void cn_trajectory_move_to(Trajectory *trajectory, int file) {
  const Paths *paths = &trajectory->paths;
  FrameParser *parser = &trajectory->parser;
  trajectory->file = file;
  parser->rows = &trajectory->rows;
  parser->request.has_other_files = paths->count > 1;
  parser->file.is_done = false;
  parser->input.path =
      paths->count == 0 ? "" : paths->path[file < paths->count ? file : paths->count - 1];
}

void cn_trajectory_free(Trajectory *trajectory) {
  cn_pieces_close(trajectory);
  cn_file_close(&trajectory->parser);
  cn_paths_free(&trajectory->paths);
  cn_store_free(&trajectory->rows);
}

CondnetStatus cn_trajectory_next(Trajectory *trajectory, bool *found) {
  FrameParser *parser = &trajectory->parser;
  parser->request.frames_before = trajectory->frames;
  *found = false;
  while (trajectory->file < trajectory->paths.count) {
    const int pieces = cn_paths_piece_count(&trajectory->paths, trajectory->file);
    CN_TRY(pieces > 1 ? cn_pieces_next(trajectory, pieces, found) : cn_file_next(parser, found));
    if (*found) {
      trajectory->frames++;
      trajectory->progress =
          (trajectory->file + parser->file.progress * pieces) / trajectory->paths.count;
      return CONDNET_OK;
    }
    cn_pieces_close(trajectory);
    cn_file_close(parser);
    cn_trajectory_move_to(trajectory, trajectory->file + pieces);
    trajectory->files_done++;
  }
  return CONDNET_OK;
}

bool cn_trajectory_name_number(const Trajectory *trajectory, int64_t *number) {
  const bool is_open = trajectory->file < trajectory->paths.count;
  return trajectory->frames == trajectory->files_done + is_open &&
         cn_paths_number(&trajectory->paths, trajectory->file - !is_open, number);
}

Lookahead *cn_lookahead_create(const FrameParser *like, const Paths *paths, int file) {
  Lookahead *lookahead = calloc(1, sizeof *lookahead);
  if (lookahead) {
    FrameParser *parser = &lookahead->trajectory.parser;
    parser->settings = like->settings;
    parser->request = (FrameRequest){.of_pairs = like->request.of_pairs, .rank_count = 1};
    parser->warnings = &lookahead->warnings;
    parser->error = &lookahead->error;
    lookahead->trajectory.paths = *paths;
    cn_trajectory_move_to(&lookahead->trajectory, file);
  }
  return lookahead;
}

void cn_lookahead_destroy(Lookahead *lookahead) {
  if (lookahead) {
    lookahead->trajectory.paths = (Paths){0};
    cn_trajectory_free(&lookahead->trajectory);
    free(lookahead);
  }
}
