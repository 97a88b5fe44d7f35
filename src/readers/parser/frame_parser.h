/* What a format works with: one file, and the frame that it reads from that. The series of files
 * (trajectory.h) and the stored rows (store.h) are out of its sight. */
#ifndef CN_READERS_PARSER_FRAME_PARSER_H
#define CN_READERS_PARSER_FRAME_PARSER_H

#include "readers/parser/input.h"
#include "base/array.h"
#include "readers/frame/row_layout.h"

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
  int decimal_marks;             /* those seen in it */
  HeapArray scratch;                  /* for the format to use as it likes */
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
  struct RowStore *rows; /* filled through rows.h */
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

#endif
