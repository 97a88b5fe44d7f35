/* Frames whose rows lie in several files, as from LAMMPS's dump.% */
#ifndef CN_READERS_PIECES_H
#define CN_READERS_PIECES_H

#include "readers/trajectory.h"

/* The parser's state for one file, while it reads another. */
typedef struct Piece {
  Input input;
  FileState file;
  RowLayout layout;
} Piece;

/* Joins the next frame of the `count` files from trajectory->file on. */
CondnetStatus cn_pieces_next(Trajectory *trajectory, int count, bool *found);
void cn_pieces_close(Trajectory *trajectory);

/* As in Paths. */
typedef struct PieceNumber {
  bool has_pieces;
  int piece;
} PieceNumber;

/* Tells whether the files are pieces (pieces_find.c). Sets *has_samples if they are samples with
 * the same step, whose lists of contacts are then not taken for pieces. */
CondnetStatus cn_pieces_find(const Trajectory *trajectory, bool *has_samples,
                             PieceNumber *piece_number);

/* Fails if a further piece of the first frame lies beside the files that were given. */
CondnetStatus cn_pieces_check_given(const Trajectory *trajectory);

#endif
