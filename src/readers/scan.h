/* One pass through a series of files, of particles or of contacts: what the formats work on. */
#ifndef CN_READERS_SCAN_H
#define CN_READERS_SCAN_H

#include "base/error.h"
#include "readers/paths.h"
#include "readers/settings.h"
#include "readers/store.h"
#include "readers/text/lines.h"

enum { CN_STATEMENT_TEXT = 512, CN_MOST_WARNINGS = 32, CN_MOST_TYPE_NAMES = 256 };

typedef struct Box {
  bool is_known, states_periodic;
  bool states_vectors; /* and not bounds, so an edge may point down an axis */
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
  bool is_scaled[3];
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
  double factor[ROLE_COUNT]; /* to the unit of x */
  bool is_scaled[3];
  char text[CN_STATEMENT_TEXT];
  char units[CN_STATEMENT_TEXT / 2]; /* a statement, or empty */
} Layout;

/* Types that a file gives by name are numbered from 1 as they first appear. */
typedef struct TypeNames {
  int count;
  char name[CN_MOST_TYPE_NAMES][CN_QUOTE_TEXT];
} TypeNames;

typedef struct Warnings {
  int given_count, waiting_count, taken_count;
  const char *given[CN_MOST_WARNINGS]; /* by their format strings */
  CondnetError waiting[CN_MOST_WARNINGS];
} Warnings;

typedef struct Scan {
  const ReaderSettings *settings;
  bool of_pairs;
  int rank, rank_count; /* whose share of the rows is kept */
  Warnings *warnings;
  CondnetError *error;
  Paths paths;
  int64_t frames;   /* read so far, in all files */
  int64_t first_id; /* of the particles that the pairs belong to; 0 if they have their own ids */

  int file; /* the index of the open file, or of the next */
  Source *source;
  Lines lines;
  const struct Format *format;
  int64_t frames_in_file;
  bool file_is_done; /* set by a format whose files hold one frame */
  bool keeps_layout; /* set by a format whose next frame has no header of its own */
  int marks;         /* the decimal marks seen in this file */
  Layout layout;

  bool is_skipping; /* the frame is not wanted, so its rows are only counted */
  FrameHead head;
  bool types_are_names;
  TypeNames type_names;
  ParticleStore particles;
  PairStore pairs;
} Scan;

/* Reads the next frame into scan->head and the stores; *found is false after the last. */
CondnetStatus cn_scan_next(Scan *scan, bool *found);
void cn_scan_free(Scan *scan);

/* The name of a file in messages. */
const char *cn_input_name(const char *path);

/* For the formats (notes.c). Messages start with the file and the current line. */

/* CONDNET_ERROR_DATA */
CondnetStatus cn_scan_fail(const Scan *scan, const char *format, ...) CN_PRINTF(2, 3);
/* "expected WHAT, found 'the current line'" */
CondnetStatus cn_scan_expected(Scan *scan, const char *what);
/* Puts the place before a message that lacks it. */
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
