/* A source as lines. Each ends with '\n', whatever the file has, and not with '\0'.
 *
 * A failure looks like the end of the file, and stays in `status` and `error`. */
#ifndef CN_READERS_TEXT_LINES_H
#define CN_READERS_TEXT_LINES_H

#include "readers/text/transcoder.h"

enum { CN_LONGEST_LINE = 16 << 20 };

typedef struct Lines {
  Source *source;
  Transcoder *transcoder; /* NULL for text of single bytes */
  char *buffer;
  size_t capacity;
  size_t start, next, end; /* the current line, the one after it (0: not yet found), the '\0' */
  int64_t number;          /* of the current line, from 1 */
  bool after_return;
  char as_blanks[3]; /* a separator, and perhaps the quote, that are read as blanks */
  bool is_altered;   /* the buffer is not byte for byte what the file has */
  bool drained;
  bool lacks_last_end;    /* the file's last line had no line end */
  CondnetStatus upcoming; /* a failure after the lines in the buffer */
  CondnetStatus status;
  CondnetError error;
} Lines;

/* False if the source's first bytes are not text. */
bool cn_lines_start(Lines *lines, Source *source);
void cn_lines_free(Lines *lines);

/* The current line, or NULL at the end. Valid until the next peek after a skip, or the next ahead.
 */
const char *cn_lines_peek(Lines *lines);
/* As cn_lines_peek, after skipping blank lines. */
const char *cn_lines_peek_filled(Lines *lines);
/* As cn_lines_peek_filled, after skipping the lines that start with `comment` too. */
const char *cn_lines_peek_content(Lines *lines, const char *comment);
/* Moves past the current line. */
void cn_lines_skip(Lines *lines);
/* As cn_lines_peek, with 64 KiB of text or more in view for cn_line_after. */
const char *cn_lines_ahead(Lines *lines);
/* The line after one that is in view; NULL unless the whole of it is in view too. */
const char *cn_line_after(const char *line);
/* The first line from `line` on, which may be NULL, that is in view and not blank. */
const char *cn_line_filled(const char *line);
/* One or two letters, from the current line on. */
void cn_lines_read_as_blanks(Lines *lines, const char *letters);

/* Where the current line starts in the file; -1 if that is not known. */
int64_t cn_lines_offset(const Lines *lines);
/* Moves `count` lines on, to the one at `offset`. */
void cn_lines_jump(Lines *lines, int64_t count, int64_t offset);

/* True at the end of the file, and on a last line that has no line end. */
bool cn_lines_at_tail(const Lines *lines);
/* True if a peek might wait for the program that writes into the pipe. */
bool cn_lines_may_wait(const Lines *lines);

#endif
