/* From the bytes of a file to its lines and their fields. */
#ifndef CN_READERS_TEXT_TEXT_H
#define CN_READERS_TEXT_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "condnet.h"

/* ---- Stream ----
 * The bytes of a file or of standard input, as they are stored.
 * Messages give the cause; the caller adds the place. */

enum { CN_STREAM_BLOCK = 1 << 16 };

typedef struct Stream {
  int descriptor;
  bool is_standard_input;
  int64_t size;   /* -1 unless it is a regular file */
  int64_t offset; /* of the next byte */
  unsigned char block[CN_STREAM_BLOCK];
  size_t block_unread; /* bytes that were put back into the block */
} Stream;

/* "-" is standard input. Close the stream after a failure too. */
CondnetStatus cn_stream_open(Stream *stream, const char *path, CondnetError *error);
void cn_stream_close(Stream *stream);

/* Gives from 1 to `size` bytes, or 0 at the end. */
CondnetStatus cn_stream_read(Stream *stream, void *bytes, size_t size, size_t *count,
                             CondnetError *error);
/* Puts the next bytes in stream->block. */
CondnetStatus cn_stream_next_block(Stream *stream, size_t *count, CondnetError *error);

/* For regular files only. */

/* Gives fewer than `size` bytes only at the end, and does not move the stream. */
CondnetStatus cn_stream_read_at(const Stream *stream, int64_t offset, void *bytes, size_t size,
                                size_t *count, CondnetError *error);
CondnetStatus cn_stream_seek(Stream *stream, int64_t offset, CondnetError *error);

/* ---- Codecs ----
 * Decompression. A stream that is cut short or fails its checksum is an error. */

typedef struct Decoder {
  const struct Codec *codec; /* NULL: not compressed */
  Stream *stream;
  void *state;
} Decoder;

typedef struct Codec {
  const char *name;
  const char *magic;
  size_t magic_size;
  CondnetStatus (*open)(Decoder *decoder, CondnetError *error); /* sets decoder->state */
  CondnetStatus (*read)(Decoder *decoder, void *bytes, size_t size, size_t *count,
                        CondnetError *error);
  void (*close)(void *state);
} Codec;

/* NULL if the bytes do not start a compressed stream. */
const Codec *cn_codec_for(const unsigned char *bytes, size_t size);

/* ---- Source ----
 * The bytes of a file or of standard input, decompressed if they are compressed.
 * Messages give the cause; the caller adds the place. */

enum { CN_SOURCE_OPENING = 4096 };

typedef struct Source {
  Stream stream;
  Decoder decoder;
  int64_t frame_offset, frame_bytes; /* the stream's offset at the frame's start; unpacked since */

  /* Bytes that were read ahead, after decompression: at first those that the file starts with. */
  unsigned char opening[CN_SOURCE_OPENING + 1];
  size_t opening_size, opening_used;
} Source;

/* "-" is standard input. Close *source after a failure too. */
CondnetStatus cn_source_open(Source **source, const char *path, CondnetError *error);
void cn_source_close(Source *source);

/* Gives from 1 to `size` bytes, or 0 at the end. */
CondnetStatus cn_source_read(Source *source, void *bytes, size_t size, size_t *count,
                             CondnetError *error);
/* As cn_source_read, but gives fewer than `size` bytes only at the end. */
CondnetStatus cn_source_read_all(Source *source, void *bytes, size_t size, size_t *count,
                                 CondnetError *error);
/* Reads ahead, so that opening[opening_used] is the next byte if there is one. */
CondnetStatus cn_source_has_more(Source *source, bool *has_more, CondnetError *error);
/* Starts anew the count of decompressed bytes, which is limited for each frame. */
void cn_source_begin_frame(Source *source);

/* True for a named, regular file that is not compressed. Only these have the calls below. */
bool cn_source_is_plain(const Source *source);
/* Of the next byte. */
int64_t cn_source_offset(const Source *source);
CondnetStatus cn_source_seek(Source *source, int64_t offset, CondnetError *error);

/* ---- Transcoder ----
 * UTF-16 and UTF-32 become UTF-8, through iconv. Text of single bytes needs no conversion: in UTF-8
 * and in every code page, digits and names are ASCII. */

typedef struct Transcoder Transcoder;

/* *transcoder is NULL for text of single bytes. Close it after a failure too. */
CondnetStatus cn_transcoder_open(Transcoder **transcoder, const Source *source,
                                 CondnetError *error);
void cn_transcoder_close(Transcoder *transcoder);

/* Converts the first bytes of the source without taking them, and returns the size of the text. */
size_t cn_transcoder_peek(Transcoder *transcoder, const Source *source, char *text, size_t size);
/* As cn_source_read, with room for 4 bytes or more. */
CondnetStatus cn_transcoder_read(Transcoder *transcoder, Source *source, char *text, size_t size,
                                 size_t *count, CondnetError *error);

/* ---- Lines ----
 * A source as lines. Each ends with '\n', whatever the file has, and not with '\0'.
 *
 * A failure looks like the end of the file, and stays in `status` and `error`. */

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

/* ---- Fields ----
 * The fields of a line, which ends with '\n' or '\0'. The separator ' ' is any run of blanks. */

enum { CN_QUOTE_TEXT = 64 };

/* Without its quotes and the blanks around it. */
typedef struct Field {
  const char *text;
  size_t length;
} Field;

/* The decimal marks seen so far. */
enum { MARK_POINT = 1, MARK_COMMA = 2 };

static inline bool cn_is_blank(char letter) { return letter == ' ' || letter == '\t'; }
static inline bool cn_is_line_end(char letter) { return letter == '\n' || letter == '\0'; }
static inline bool cn_is_digit(char letter) { return letter >= '0' && letter <= '9'; }
static inline char cn_lower(char letter) {
  return (char)(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
}
static inline const char *cn_skip_blanks(const char *text) {
  while (cn_is_blank(*text)) {
    text++;
  }
  return text;
}

/* Takes the field at *cursor; false if there is none left. A comment after a field starts with
 * a blank and "#", "//", "! " or "% ". */
bool cn_field_next(const char **cursor, char separator, Field *field);
/* Stores up to `most` fields, and returns how many the line has. */
int cn_fields_split(const char *line, char separator, Field *fields, int most);
/* Stores up to `most` numbers from the blank-separated start of *cursor, and moves past them. */
int cn_fields_numbers(const char **cursor, double *values, int most);

Field cn_field_of(const char *text);
Field cn_field_of_line(const char *line);
/* In any letter case. */
bool cn_field_is(Field field, const char *word);
/* Also with a decimal comma, a Fortran exponent or a typographic minus. `marks` may be NULL. */
bool cn_field_number(Field field, double *value, int *marks);
/* Also "12.0" and "1.2e1". */
bool cn_field_integer(Field field, int64_t *value);
/* For messages: shortened, and with '?' for each byte that is no printable UTF-8. */
const char *cn_field_quote(Field field, char text[CN_QUOTE_TEXT]);

/* Turns each of these letters into a blank. */
void cn_text_blank_out(char *text, const char *letters);

/* What follows `words` if the line starts with them (any case, any blanks), or else NULL. */
const char *cn_line_starts(const char *line, const char *words);
/* The same, unless a letter, a digit or '_' follows. */
const char *cn_line_starts_word(const char *line, const char *words);
/* What follows `word` where the line has it (any case) after no letter, or else NULL. */
const char *cn_line_find(const char *line, const char *word);

#endif
