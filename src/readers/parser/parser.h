/* What a file format is written with. */
#ifndef CN_READERS_PARSER_PARSER_H
#define CN_READERS_PARSER_PARSER_H

#include <string.h>

#include "base/array.h"
#include "readers/frame/frame.h"
#include "readers/text/text.h"

/* ---- Input ----
 * The bytes or the lines of one file. */

typedef struct Input {
  const char *path; /* it stays once the file is closed, for messages */
  Source *source;
  Lines lines;      /* started only if it is text */
  bool has_run_out; /* a binary file ended within a frame */
} Input;

static inline void cn_input_close(Input *input) {
  cn_lines_free(&input->lines);
  cn_source_close(input->source);
  input->source = NULL;
}

/* The name of a file in messages. */
const char *cn_input_name(const char *path);

/* ---- Frame parser ----
 * What a format works with: one file, and the frame that it reads from that. The series of files
 * (Trajectory) and the stored rows (RowStore) are out of its sight. */

enum { CN_NAMES_TEXT = 8192, CN_MOST_TYPE_NAMES = 256 };

/* What is wanted of the next frame. A format only reads this. */
typedef struct FrameRequest {
  bool of_pairs;         /* contacts, and not particles */
  bool is_skipping;      /* the frame is not wanted, so its rows are only counted */
  bool stops_at_rows;    /* only the head is wanted, and then nothing more of the file */
  int64_t frames_before; /* in all files */
  bool has_other_files;
  int rank, rank_count;    /* whose share of the rows is kept */
  struct SyncPoints *sync; /* NULL if this rank reads alone */
  int64_t first_id;   /* of the particles that the pairs belong to; 0 if they have their own ids */
  bool serves_pieces; /* those particles are joined from pieces */
} FrameRequest;

/* What lasts from frame to frame of one file. */
typedef struct FileState {
  const struct Format *format;
  const struct Format *despaced; /* what it seems to have been before a spreadsheet */
  int64_t frames;                /* read so far */
  double progress;               /* the fraction of its bytes that they took; NaN for a pipe */
  bool is_done;                  /* set by a format after its last frame */
  bool keeps_layout;             /* set by a format whose next frame has no header of its own */
  double length_unit;            /* in metres, as a dump states it once; 0: not stated */
  int decimal_marks;             /* those seen in it */
  HeapArray scratch;             /* for the format to use as it likes */
  void *state;                   /* see cn_file_state */
} FileState;

/* Where the file stands among the pieces of a frame. All zero if it holds whole frames. */
typedef struct PieceState {
  bool is_one_of_many;
  const struct Format *lead_format; /* of the first piece, while a later one is read */
  bool lead_has_more;               /* that piece has further frames */
  int64_t rows_before;              /* in the earlier pieces of this frame */
} PieceState;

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

typedef struct FrameParser {
  const ReaderSettings *settings;
  FrameRequest request;
  PieceState piece;

  /* Each piece of a frame has its own of these three. */
  Input input;
  FileState file;
  RowLayout layout;

  /* These last from file to file. */
  TypeNames type_names;
  LocalColumns local_columns;

  /* What comes out. */
  FrameHead head;
  struct RowStore *rows; /* filled through rows.c */
  struct Warnings *warnings;
  CondnetError *error;
} FrameParser;

/* What the format keeps from frame to frame of a file: zeros at first; NULL if memory runs out. */
void *cn_file_state(FrameParser *parser, size_t size);

/* Messages (messages.c) start with the file and the current line. */

/* Of the open file, or of the last. */
const char *cn_parser_path(const FrameParser *parser);
/* CONDNET_ERROR_DATA */
CondnetStatus cn_parser_fail(const FrameParser *parser, const char *format, ...) CN_PRINTF(2, 3);
/* "expected WHAT, found 'the current line'" */
CondnetStatus cn_parser_expected(FrameParser *parser, const char *what);
CondnetStatus cn_parser_lack_memory(const FrameParser *parser);
/* Puts the place before a message that lacks it. CONDNET_OK passes through. */
CondnetStatus cn_parser_place(const FrameParser *parser, CondnetStatus status,
                              const CondnetError *cause);
/* Each `format` warns once in a run. The message starts with the file alone. */
void cn_parser_warn(const FrameParser *parser, const char *format, ...) CN_PRINTF(2, 3);
/* Appends to a text of `size` bytes, as far as it fits. */
void cn_text_append(char *text, size_t size, const char *format, ...) CN_PRINTF(3, 4);

/* ---- Binary ----
 * The numbers of binary files, which are little-endian. */

/* Of 1, 2, 4 or 8 bytes. */
static inline uint64_t cn_binary_unsigned(const unsigned char *bytes, int size) {
  uint64_t bits = 0;
  for (int k = size - 1; k >= 0; k--) {
    bits = bits << 8 | bytes[k];
  }
  return bits;
}

static inline int64_t cn_binary_signed(const unsigned char *bytes, int size) {
  const uint64_t sign = UINT64_C(1) << (8 * size - 1);
  return (int64_t)((cn_binary_unsigned(bytes, size) ^ sign) - sign);
}

/* Of 4 or 8 bytes. */
static inline double cn_binary_real(const unsigned char *bytes, int size) {
  const uint64_t bits = cn_binary_unsigned(bytes, size);
  const uint32_t half = (uint32_t)bits;
  double value = 0;
  float single = 0;
  memcpy(&value, &bits, sizeof value);
  memcpy(&single, &half, sizeof single);
  return size == 8 ? value : single;
}

/* These take the next bytes of the open file, and fail if it ends before `what`. */
CondnetStatus cn_binary_read(FrameParser *parser, const char *what, void *bytes, size_t size);
CondnetStatus cn_binary_read_integer(FrameParser *parser, const char *what, int size,
                                     int64_t *value);
CondnetStatus cn_binary_read_doubles(FrameParser *parser, const char *what, double *values,
                                     int count);
CondnetStatus cn_binary_skip(FrameParser *parser, const char *what, int64_t size);

/* ---- Box ----
 * The box of a frame. */

/* From lo and hi on each axis and the tilts xy, xz and yz, as LAMMPS defines them. */
void cn_box_set(FileBox *box, double bounds[3][2], const double tilt[3]);
/* The same from the bounds of a dump, which enclose the whole tilted cell. */
void cn_box_set_enclosed(FileBox *box, double bounds[3][2], const double tilt[3]);
/* From the lower and the upper corner. `periodic` is NULL where the file does not say. */
void cn_box_set_corners(FileBox *box, const double lower[3], const double upper[3],
                        const int periodic[3]);
/* Takes the periodic axes from the three flags, such as "pp pp ff" or "p p f", among `words`.
 * False if only some are there, and another word starts like one. */
bool cn_box_read_flags(FileBox *box, const char *words);

/* A position as fractions of the edges, from the origin. */
void cn_box_fractions(const FileBox *box, const double position[3], double fractions[3]);
/* Turns the positions that are fractions of the cell into lengths. */
CondnetStatus cn_box_unscale(FrameParser *parser);
/* Collective. Where the box has no edge along an open axis, or has no origin and misses the
 * particles, it is laid around them. `radius` is the largest. */
void cn_box_fit_open_axes(const Ranks *ranks, const FrameParser *parser, FrameHead *head, int dim,
                          double radius);
/* Puts --box and --periodic over what the file says, and checks the result. */
CondnetStatus cn_box_settle(const FrameParser *parser, FileBox *box, int dim, CondnetError *error);

/* ---- Entries ----
 * Lines of a file's head that are a keyword and its numbers. */

typedef struct HeadEntry {
  const char *words; /* as for cn_line_starts; NULL ends a list */
  int count;
  double *values;
} HeadEntry;

/* If the current line starts with one of the entries, takes its numbers. */
CondnetStatus cn_entries_read(FrameParser *parser, const HeadEntry *entries);
/* Reads entries up to the line that starts with the word `last`, and gives the rest of that. */
CondnetStatus cn_entries_read_until(FrameParser *parser, const HeadEntry *entries, const char *last,
                                    const char **rest);

/* Takes `count` whole numbers from the start of `text`, in the current line. NULL is the end. */
CondnetStatus cn_entries_integers(FrameParser *parser, const char *text, const char *what,
                                  int64_t *values, int count);

/* ---- Layout ----
 * Which column is which: from the file's names, unless --columns says otherwise. */

/* The columns that the user gave for this kind of file, and the option that gives them. */
const ColumnChoice *cn_layout_choice(const FrameParser *parser);
const char *cn_layout_option(const FrameParser *parser);

/* How many roles the names have; 0 unless they hold x and y, or both ids of a pair. */
int cn_layout_recognises(const FrameParser *parser, const Field *names, int count);

/* Sets parser->layout for rows of `count` fields. `names` is NULL where the file has none; `units`
 * is NULL, or a second row with a unit for each name. */
CondnetStatus cn_layout_set(FrameParser *parser, const Field *names, const Field *units, int count,
                            char separator);
/* The same for blank-separated rows, from a line of blank-separated names. */
CondnetStatus cn_layout_set_line(FrameParser *parser, const char *names);
/* The same for rows of `count` fields, of which `names` may cover only the first. */
CondnetStatus cn_layout_set_start(FrameParser *parser, const char *names, int count,
                                  char separator);
/* As cn_layout_set_line, for values that stand in no order in the file for a list to follow. */
CondnetStatus cn_layout_set_own(FrameParser *parser, const char *names);
/* For a frame that has neither rows nor names. */
void cn_layout_set_empty(FrameParser *parser);

/* Gives all rows this size, unless a column has it. */
void cn_layout_set_diameter(FrameParser *parser, double diameter);
void cn_layout_drop_molecules(FrameParser *parser);
/* Reads the image flags in the last three columns, though no column gives molecules. */
void cn_layout_add_images(FrameParser *parser);
/* As in FrameHead. */
void cn_layout_factors(const RowLayout *layout, double factor[QUANTITY_COUNT]);

/* Fails, unless --contacts says which of these particles touch. */
CondnetStatus cn_layout_refuse_shape(const FrameParser *parser, Field sign);

/* ---- Ambiguous columns ----
 * Refuses columns that would be left out, or read by a guess, though they may change K. */

/* After parser->layout was set from `match`, which came from these names. Notes in the layout what
 * only the rows can settle. */
CondnetStatus cn_ambiguous_columns_check(FrameParser *parser, const Match *match,
                                         const Field *names);

/* ---- Rows ----
 * From the text or the numbers of a row, by parser->layout, to the stores. */

/* By role; only what the layout has is set. */
typedef struct ParsedRow {
  double real[ROLE_CONDUCTANCE + 1];
  int64_t whole[ROLE_COUNT];
} ParsedRow;

/* One row (row_parse.c). */

/* `line` is the current line. */
CondnetStatus cn_row_parse(FrameParser *parser, const char *line, ParsedRow *row);
/* The same for a line in another buffer, which ends at `limit`. */
CondnetStatus cn_row_parse_within(FrameParser *parser, const char *line, const char *limit,
                                  ParsedRow *row);
/* One field of it. */
CondnetStatus cn_row_parse_field(FrameParser *parser, ColumnRole role, Field field, ParsedRow *row);
/* From a number for each column. */
CondnetStatus cn_row_convert(FrameParser *parser, const double *values, ParsedRow *row);
/* Of a name among `names`, to which it is added if it is new. */
CondnetStatus cn_type_number(const FrameParser *parser, TypeNames *names, Field name,
                             int64_t *type);

/* Into the stores (row_keep.c). */

/* Counts the row, checks its values, and stores it if it is in this rank's share. */
CondnetStatus cn_row_keep(FrameParser *parser, const ParsedRow *row);
/* The same after cn_row_convert. */
CondnetStatus cn_row_keep_values(FrameParser *parser, const double *values);
/* Checks and stores particle `index` of the piece, which this rank alone has read. */
CondnetStatus cn_row_store(FrameParser *parser, const ParsedRow *row, int64_t index);
/* Whether this rank keeps the row, bond or pair of this number. */
bool cn_row_is_mine(const FrameParser *parser, int64_t number);
/* Stores bond `index` if it is in this rank's share. */
CondnetStatus cn_bond_keep(FrameParser *parser, int64_t index, int64_t first, int64_t second,
                           int64_t type);
/* Fails if a frame cannot have that many rows. */
CondnetStatus cn_rows_check_count(const FrameParser *parser, int64_t count);
/* Makes room for this rank's share of a count that the file's size bears out. */
CondnetStatus cn_rows_reserve(FrameParser *parser, int64_t count);

/* Runs of rows (rows.c). */

/* Reads the number of rows that `text` starts with; NULL is the end of the file. */
CondnetStatus cn_rows_count(FrameParser *parser, const char *text, int64_t *count);
/* Reads the `count` rows that the file states. Only the rank that keeps a row parses it. */
CondnetStatus cn_rows_read(FrameParser *parser, int64_t count);
/* The same for blank-separated rows whose first columns have these names. */
CondnetStatus cn_rows_read_named(FrameParser *parser, const char *names, int64_t count);
/* Fails if a further row follows them. */
CondnetStatus cn_rows_expect_end(FrameParser *parser);
/* Warns if the current line, a row, may have lost digits of a value that is used. */
void cn_rows_check_last(const FrameParser *parser);

/* Collective (shares.c). Each rank reads only its own stretches of the next `count` lines. Where
 * that cannot be done, or the lines are not all sound rows, nothing is read. */
CondnetStatus cn_rows_share_out(FrameParser *parser, int64_t count);

/* ---- Sidecar ----
 * Files that lie beside the open one and complete it. */

/* The path of `name` from the open file's folder. False unless that is a regular file. */
bool cn_sidecar_find(const FrameParser *parser, Field name, char path[CN_PATH_TEXT]);

/* Calls `read` with the file at `path` in the place of the open one: as lines, or else as bytes. */
CondnetStatus cn_sidecar_read(FrameParser *parser, const char *path, bool as_lines,
                              CondnetStatus (*read)(FrameParser *parser, void *context),
                              void *context);

#endif
