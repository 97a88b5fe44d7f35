/* One pass through a series of files, of particles or of contacts. */
#ifndef CN_READERS_TRAJECTORY_H
#define CN_READERS_TRAJECTORY_H

#include "readers/parser/frame_parser.h"
#include "readers/paths.h"
#include "readers/frame/store.h"
#include "readers/warnings.h"

typedef struct Trajectory {
  Paths paths;
  int file;             /* the index of the open one, or of the next */
  int files_done;       /* all pieces of the same frames count as one */
  int64_t frames;       /* read so far, in all files */
  double progress;      /* as in CondnetSource */
  struct Piece *pieces; /* NULL unless frames are being joined */
  int piece_count;
  FrameParser parser;
  RowStore rows;
} Trajectory;

/* Points the parser at the rows and at file `file` of the paths. */
void cn_trajectory_move_to(Trajectory *trajectory, int file);
/* Reads the next frame into parser.head and rows; *found is false after the last. */
CondnetStatus cn_trajectory_next(Trajectory *trajectory, bool *found);
/* The number in the name of the last frame's file, if that counts the frames. */
bool cn_trajectory_name_number(const Trajectory *trajectory, int64_t *number);
void cn_trajectory_free(Trajectory *trajectory);

/* A second look at the files of another parser: by this rank alone, and in silence. */
typedef struct Lookahead {
  Trajectory trajectory;
  Warnings warnings;
  CondnetError error;
} Lookahead;

/* From file `file` of `paths`, which it borrows. NULL if memory runs out. */
Lookahead *cn_lookahead_create(const FrameParser *like, const Paths *paths, int file);
void cn_lookahead_destroy(Lookahead *lookahead);

#endif
