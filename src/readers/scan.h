/* One pass through a series of files, of particles or of contacts: what the formats work on. */
#ifndef CN_READERS_SCAN_H
#define CN_READERS_SCAN_H

#include "base/error.h"
#include "readers/digits.h"
#include "readers/meeting.h"
#include "readers/paths.h"
#include "readers/settings.h"
#include "readers/store.h"
#include "readers/text/lines.h"

enum {
  CN_STATEMENT_TEXT = 512,
  CN_NAMES_TEXT = 8192,
  CN_MOST_WARNINGS = 48,
  CN_MOST_TYPE_NAMES = 256
};

typedef struct Box {
  bool is_known, states_periodic;
  bool states_vectors; /* and not bounds, so an edge may point down an axis */
  bool lacks_origin;   /* so it is taken to be 0 */
  int periodic[3];
  double origin[3], cell[3][3];
  int64_t line; /* where the file gives it */
} Box;

/* What a frame has beside its rows. Plain data, the same on every rank. */
typedef struct FrameHead {
  int64_t line; /* 0 in a binary file */
  int64_t rows; /* on all ranks */
  bool has_step;
  int64_t step;
  double time; /* NaN: not stated */
  Box box;
  int64_t first_id; /* of the first row, where rows have none */
  bool has[ROLE_COUNT];
  unsigned extras; /* the further arrays of the store that it fills */
  bool is_scaled[3];
  double factor[QUANTITY_COUNT]; /* from the file's numbers to lengths, radii and radians */
  double strain;                 /* NaN: not stated */
  bool is_bonded, is_granular;
  bool marks_clumps_by_zero; /* a row of radius 0 is the centre of a clump */
  bool has_unlisted_clumps;  /* the file does not say which particles form one */
  unsigned unturned;         /* the extras that are in LAMMPS's own frame, and not the box's */
  bool may_have_halves;      /* nothing says that its ellipsoids' measures are diameters */
  int32_t type_count, bond_type_count; /* 0: not stated */
  char columns[CN_STATEMENT_TEXT];
  char details[CN_STATEMENT_TEXT];
} FrameHead;

/* How the rows are laid out. */
typedef struct Layout {
  int count;      /* fields in a row */
  int least;      /* a row may end after this many */
  char separator; /* as for cn_field_next */
  uint8_t role[CN_MOST_COLUMNS];
  int column[ROLE_COUNT];    /* -1: none */
  double factor[ROLE_COUNT]; /* to the unit of x, or to radians */
  int twin[ROLE_COUNT];      /* a later column of the same name, which must agree; 0: none */
  bool has_twins;
  bool lacks_turn;      /* so an ellipsoid that is no sphere is refused */
  bool may_have_halves; /* as in FrameHead */
  unsigned computed;    /* the extras whose columns come from a compute of LAMMPS */
  unsigned extras;
  bool is_scaled[3];
  double common_radius; /* of rows that have none; 0: not stated */
  int32_t common_type;  /* likewise */
  char text[CN_STATEMENT_TEXT];
  char units[CN_STATEMENT_TEXT / 2]; /* a statement, or empty */
} Layout;

/* Types that a file gives by name are numbered from 1 as they first appear. */
typedef struct TypeNames {
  int count;
  char name[CN_MOST_TYPE_NAMES][CN_QUOTE_TEXT];
} TypeNames;

/* The columns of a dump local, which its later frames and its other pieces may not show. */
typedef struct LocalColumns {
  char names[CN_NAMES_TEXT];
  bool has_ids;
  int first_id;
} LocalColumns;

typedef struct Warnings {
  int given_count, waiting_count, taken_count;
  const char *given[CN_MOST_WARNINGS]; /* by their format strings */
  CondnetError waiting[CN_MOST_WARNINGS];
} Warnings;

/* What belongs to the open file. Each piece of a frame has its own. */
#define CN_FILE_STATE(MEMBER)                                                                   \
  MEMBER(int, file) /* its index, or that of the next */                                        \
  MEMBER(Source *, source)                                                                      \
  MEMBER(Lines, lines) /* started only if it is text */                                         \
  MEMBER(const struct Format *, format)                                                         \
  MEMBER(const struct Format *, despaced) /* what it seems to have been before a spreadsheet */ \
  MEMBER(int64_t, frames_in_file)                                                               \
  MEMBER(bool, file_is_done) /* set by a format after its last frame */                         \
  MEMBER(bool, keeps_layout) /* set by a format whose next frame has no header of its own */    \
  MEMBER(int, marks)         /* the decimal marks seen in it */                                 \
  MEMBER(Layout, layout)                                                                        \
  MEMBER(List, memory)     /* for the format to use as it likes */                              \
  MEMBER(void *, keepsake) /* see cn_scan_keepsake */
#define CN_DECLARE_MEMBER(type, name) type name;

typedef struct Piece {
  CN_FILE_STATE(CN_DECLARE_MEMBER)
} Piece;

typedef struct Scan {
  const ReaderSettings *settings;
  bool of_pairs;
  int rank, rank_count; /* whose share of the rows is kept */
  Meetings *meetings;   /* NULL if this rank reads alone */
  Warnings *warnings;
  CondnetError *error;
  Paths paths;
  int64_t frames;     /* read so far, in all files */
  int files_done;     /* all pieces of the same frames count as one */
  double progress;    /* as in CondnetSource */
  int64_t first_id;   /* of the particles that the pairs belong to; 0 if they have their own ids */
  bool serves_pieces; /* those particles are joined from pieces */

  CN_FILE_STATE(CN_DECLARE_MEMBER)
  const char *side_path; /* of a file beside it, while that stands in its place */
  bool has_run_out;      /* a binary file ended within a frame */

  Piece *pieces; /* NULL unless frames are being joined */
  int piece_count;
  const struct Format *lead_format; /* of the first piece, while a later one is read */
  bool lead_has_more;               /* that piece has further frames */
  int64_t rows_before;              /* in the earlier pieces of this frame */

  bool is_skipping;   /* the frame is not wanted, so its rows are only counted */
  bool stops_at_rows; /* only the head is wanted, and then nothing more of the file */
  FrameHead head;
  bool types_are_names;
  TypeNames type_names;
  LocalColumns local;
  ParticleStore particles;
  DigitSample sample;
  bool has_negative_molecule; /* on this rank */
  BondStore bonds;
  List pairs;    /* ListedPair */
  List segments; /* Segment; every rank has all */
} Scan;

/* A file format: one file in formats/, and one row in formats/formats.c. */
typedef struct Format {
  const char *name;
  /* One or both. `line` is the first that is not blank; cn_line_after gives more. */
  bool (*recognise_text)(const char *line);
  bool (*recognise_bytes)(const unsigned char *bytes, size_t size);
  /* For a file of bare numbers, whose name is all that tells it from a table. */
  bool (*recognise_name)(const char *name, const char *line);
  /* Judges a file whose commas or semicolons are read as blanks; NULL: they are never. */
  bool (*recognise_respaced)(const char *line);
  /* Reads one frame: fills scan->head, sets scan->layout, and keeps the rows. */
  CondnetStatus (*read)(Scan *scan);
  /* True for a line that can be no row, and follows the last; may be NULL. */
  bool (*ends_rows)(const char *line);
  bool names_attributes; /* so columns of one name are the same */
  bool states_count;     /* of its rows, so a frame that is cut off shows as one */
  bool ends_every_line;  /* so a last row without a line end is suspect */
  bool has_pieces;       /* its writer may give each rank a file */
  bool is_unmistakable;  /* so it is looked for below a title too */
  bool reads_comments;   /* so a '#' line after a frame may start the next */
  bool holds_frames;     /* in its memory or by an index, so only file_is_done ends them */
} Format;

/* Reads the next frame into scan->head and the stores; *found is false after the last. */
CondnetStatus cn_scan_next(Scan *scan, bool *found);
/* What the format keeps from frame to frame of a file: zeros at first; NULL if memory runs out. */
void *cn_scan_keepsake(Scan *scan, size_t size);
/* The number in the name of the last frame's file, if that counts the frames. */
bool cn_scan_name_number(const Scan *scan, int64_t *number);
void cn_scan_free(Scan *scan);

/* The name of a file in messages. */
const char *cn_input_name(const char *path);
/* Of the open file, or of the last. */
const char *cn_scan_name(const Scan *scan);

/* For the formats (notes.c). Messages start with the file and the current line. */

/* CONDNET_ERROR_DATA */
CondnetStatus cn_scan_fail(const Scan *scan, const char *format, ...) CN_PRINTF(2, 3);
/* "expected WHAT, found 'the current line'" */
CondnetStatus cn_scan_expected(Scan *scan, const char *what);
CondnetStatus cn_scan_lack_memory(const Scan *scan);
/* Puts the place before a message that lacks it. CONDNET_OK passes through. */
CondnetStatus cn_scan_place(const Scan *scan, CondnetStatus status, const CondnetError *cause);
/* Each `format` warns once in a run. The message starts with the file alone. */
void cn_scan_warn(const Scan *scan, const char *format, ...) CN_PRINTF(2, 3);
/* Warns every time, with the text as it is. */
void cn_warnings_add(Warnings *warnings, const char *text);
/* Adds to the frame's statement of how it was read. */
void cn_head_state(FrameHead *head, const char *format, ...) CN_PRINTF(2, 3);
/* Appends to a text of `size` bytes, as far as it fits. */
void cn_text_append(char *text, size_t size, const char *format, ...) CN_PRINTF(3, 4);

#endif
