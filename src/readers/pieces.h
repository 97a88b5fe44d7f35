/* Frames whose rows lie in several files, as from LAMMPS's dump.% */
#ifndef CN_READERS_PIECES_H
#define CN_READERS_PIECES_H

#include "readers/scan.h"

/* Joins the next frame of the `count` files from scan->file on. */
CondnetStatus cn_pieces_next(Scan *scan, int count, bool *found);
void cn_pieces_close(Scan *scan);

/* As in Paths. */
typedef struct Joining {
  bool has_pieces;
  int piece;
} Joining;

/* Tells whether the files are pieces (pieces_find.c). Sets *has_twins if they are samples with the
 * same step, whose lists of contacts are then not taken for pieces. */
CondnetStatus cn_pieces_find(const Scan *scan, bool *has_twins, Joining *joining);

/* Fails if a further piece of the first frame lies beside the files that were given. */
CondnetStatus cn_pieces_check_given(const Scan *scan);

#endif
