/* The reader: from a series of files to frames, on all ranks. */
#ifndef CN_READERS_READER_H
#define CN_READERS_READER_H

#include <stdbool.h>

#include "condnet.h"
#include "parallel/ranks.h"
#include "readers/frame/frame.h"
#include "readers/parser/parser.h"

/* ---- Warnings ----
 * The warnings of a reader, which wait for the host to take them. */

enum { CN_MOST_READER_WARNINGS = 48 };

typedef struct Warnings {
  int given_count, waiting_count, taken_count;
  const char *given[CN_MOST_READER_WARNINGS]; /* by their format strings */
  CondnetError waiting[CN_MOST_READER_WARNINGS];
} Warnings;

/* Warns every time, with the text as it is. */
void cn_warnings_add(Warnings *warnings, const char *text);

/* ---- Paths ----
 * The files of a series, in the order in which they are read. */

typedef struct Paths {
  char **path;
  int count;
  int counter;    /* which number in the names counts the files, from 0; -1 if none does */
  bool is_series; /* the names differ only in their numbers */
  bool has_pieces;
  int piece; /* which number counts the pieces; -1 if all files are pieces of the same frames */
} Paths;

/* A path that names no file but has a wildcard stands for the files that match. Names that differ
 * only in their numbers are put in numeric order; other lists keep their order. */
CondnetStatus cn_paths_collect(Paths *paths, int count, const char *const *given,
                               CondnetError *error);
void cn_paths_free(Paths *paths);

/* The number that counts file `index` in its series; false if there is none. */
bool cn_paths_number(const Paths *paths, int index, int64_t *number);
/* Number `k` in the name of file `index`; false if there is none. */
bool cn_paths_number_at(const Paths *paths, int index, int k, int64_t *number);
/* True if the two names of a series have the same numbers, but for number `k`. */
bool cn_paths_agree_but_in(const Paths *paths, int a, int b, int k);
/* The name of file `index` with `number` in the place of number `k`; false if it does not fit. */
bool cn_paths_renumber(const Paths *paths, int index, int k, int64_t number, char *name,
                       size_t size);
/* True if number `k` follows `word`, as in "processor3". */
bool cn_paths_number_follows(const Paths *paths, int k, const char *word);

/* Sets `piece`, and puts the pieces of the same frames next to each other. */
CondnetStatus cn_paths_join(Paths *paths, int piece, CondnetError *error);
/* How many files from `index` on are pieces of the same frames; 1 if there are no pieces. */
int cn_paths_piece_count(const Paths *paths, int index);

/* True if one is a pipe or standard input, which only one process can read. */
bool cn_paths_have_stream(const Paths *paths);
/* The path of the regular file that `descriptor` has open, or NULL. */
const char *cn_paths_find_descriptor(const Paths *paths, int descriptor);

/* ---- Sync ----
 * Where the ranks wait for each other while they read. A rank that fails goes straight to the
 * point after the frame, so any two points can be each other's match. */

typedef struct SyncPoints {
  const Ranks *ranks;
  CondnetStatus failure; /* once all know of one, they wait no more */
  CondnetError error;
} SyncPoints;

/* Collective. Gives every rank the first failure. It is one too if they differ in `place`. */
CondnetStatus cn_sync_point(SyncPoints *sync, CondnetStatus status, int64_t place, const char *path,
                            CondnetError *error);

/* ---- File ----
 * One file, from frame to frame. */

/* Opens parser->input.path and tells its format, unless that has been done. */
CondnetStatus cn_file_open(FrameParser *parser);
/* Opens it, and adds the rows of its next frame to the stores. A last frame
 * that is cut off is a warning, and is not found. */
CondnetStatus cn_file_next(FrameParser *parser, bool *found);
/* True if the open file is known to hold no further frame. Does not wait for a pipe. */
bool cn_file_is_exhausted(FrameParser *parser);
/* No further frame is found in it. */
void cn_file_close(FrameParser *parser);

/* ---- Segments ----
 * Contacts that a file draws as lines from centre to centre. */

/* Collective. Turns contacts->rows->segments into pairs of the particles at their ends, in any
 * periodic image. `box` is the frame's settled box. */
CondnetStatus cn_segments_resolve(FrameParser *contacts, const ParticleStore *particles,
                                  const FileBox *box, int dim);

/* ---- Settle shapes ----
 * What only a whole frame tells about its particles' shapes. */

/* For a dump, once its box and layout are read. LAMMPS turns the positions into a general triclinic
 * box, but nothing that a compute gives. */
CondnetStatus cn_shapes_note_frame(FrameParser *parser);
/* Turns what that has noted. */
void cn_shapes_turn(FrameParser *parser);

/* Collective. Fails if the ellipsoids' diameters look like semi-axes, by the radii beside them. */
CondnetStatus cn_shapes_check_halves(const Ranks *ranks, const ParticleStore *store,
                                     CondnetError *error);

/* ---- Trajectory ----
 * One pass through a series of files, of particles or of contacts. */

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

/* ---- Pairs ----
 * The contacts that --contacts lists. */

/* As CondnetFrame wants them. */
typedef struct PairList {
  int64_t count;
  int64_t *ids;
  double *conductance, *force;
} PairList;

/* Each pair of the store once. */
CondnetStatus cn_pairs_list(FrameParser *contacts, PairList *list);
void cn_pairs_list_free(PairList *list);

/* ---- Pieces ----
 * Frames whose rows lie in several files, as from LAMMPS's dump.% */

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

/* ---- Schedule ----
 * Which list of --contacts belongs to which frame of particles. */

typedef struct Schedule {
  bool is_waiting; /* the list that was read last belongs to a later frame */
  bool is_by_order;
  int64_t matched, left_out; /* frames */
  int last_file;
  FrameHead last;         /* of the list that was matched last */
  CondnetError first_gap; /* about the first frame that had no list */
} Schedule;

/* Reads on in `contacts` to the list of the frame that `particles` has just read. If it has none
 * and is to be left out, *found is false. */
CondnetStatus cn_schedule_seek(Schedule *schedule, Trajectory *contacts,
                               const Trajectory *particles, bool *found);
/* After the last frame. Fails if no frame had a list, or if lists are left over in doubt. */
CondnetStatus cn_schedule_finish(Schedule *schedule, Trajectory *contacts, bool has_read_all);

/* ---- Reader ----
 * The reader behind condnet_reader_*.
 *
 * With several ranks each reads its own stretches of a large frame, and else reads the file and
 * keeps every Nth row. A pipe is read by rank 0 alone, which then keeps all rows. */

/* What rank 0 tells the others about a frame. */
typedef struct FrameSummary {
  bool found;
  int file;
  int64_t index;
  double progress;
  char format[CN_QUOTE_TEXT];
  FrameHead head;
} FrameSummary;

struct CondnetReader {
  ReaderSettings settings;
  Ranks ranks;
  bool is_open;
  bool reads; /* false on the other ranks while rank 0 reads a pipe */
  Trajectory particles, contacts;
  SyncPoints sync;
  Schedule schedule;
  PairList pairs;
  Warnings warnings;
  CondnetStatus status; /* a failure ends the reading */
  CondnetError error;

  int64_t delivered;
  int dim;                  /* of the frames so far in this file; 0 before the first particle */
  bool has_rigid_molecules; /* one of those frames has shown it */
  FrameSummary summary;
  CondnetFrame frame;
  CondnetSource source;
};

/* The extremes of x, y, z and the radius. */
typedef struct FrameExtent {
  double least[4], most[4];
} FrameExtent;

/* Of this rank's rows (dimension.c). */
FrameExtent cn_extent_of(const ParticleStore *store);
/* Collective. Sets reader->frame.dim, from the extent over all ranks. */
CondnetStatus cn_reader_choose_dim(CondnetReader *reader, const FrameExtent *extent);

/* Makes reader->frame from reader->summary and this rank's rows. Collective. */
CondnetStatus cn_reader_assemble(CondnetReader *reader);

/* Puts the file, line and step of the last frame before the message. */
void cn_reader_place(const CondnetReader *reader, CondnetError *error);

#endif
