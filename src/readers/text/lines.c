#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "readers/text/text.h"

enum { VIEW = 1 << 16, CHUNK = 1 << 16, TELLING_LETTERS = 64 };

static const char BYTE_ORDER_MARK[] = "\xef\xbb\xbf";

void cn_lines_free(Lines *lines) {
  cn_transcoder_close(lines->transcoder);
  free(lines->buffer);
  *lines = (Lines){0};
}

static CondnetStatus read_text(Lines *lines, char *text, size_t *count) {
  return lines->transcoder ? cn_transcoder_read(lines->transcoder, lines->source, text, CHUNK,
                                                count, &lines->error)
                           : cn_source_read(lines->source, text, CHUNK, count, &lines->error);
}

/* CR LF and CR become LF, and a no-break space a blank. A zero byte becomes DEL, which is no part
 * of any number. */
static size_t tidy(Lines *lines, char *text, size_t count) {
  if (!lines->after_return && !lines->as_blanks[0] && !memchr(text, '\r', count) &&
      !memchr(text, '\0', count) && !memchr(text, '\xa0', count)) {
    return count;
  }
  lines->is_altered = true;
  char *end = text;
  for (size_t i = 0; i < count; i++) {
    const char letter = text[i];
    if (letter == '\xa0' && end > lines->buffer && end[-1] == '\xc2') {
      end[-1] = ' ';
    } else if (letter != '\n' || !lines->after_return) {
      const bool is_blank = letter == lines->as_blanks[0] || letter == lines->as_blanks[1];
      *end++ = (char)(letter == '\r' ? '\n' : letter == '\0' ? '\x7f' : is_blank ? ' ' : letter);
    }
    lines->after_return = letter == '\r';
  }
  return (size_t)(end - text);
}

void cn_lines_read_as_blanks(Lines *lines, const char *letters) {
  strncpy(lines->as_blanks, letters, sizeof lines->as_blanks - 1);
  lines->is_altered = true;
  cn_text_blank_out(lines->buffer + lines->start, letters);
}

static CondnetStatus make_room(Lines *lines) {
  if (lines->buffer && lines->start > 0) {
    memmove(lines->buffer, lines->buffer + lines->start, lines->end - lines->start + 1);
    lines->end -= lines->start;
    lines->next -= lines->next ? lines->start : 0;
    lines->start = 0;
  }
  if (!lines->buffer || lines->end + CHUNK + 2 > lines->capacity) {
    const size_t capacity = 2 * (lines->end + CHUNK);
    char *buffer = realloc(lines->buffer, capacity);
    if (!buffer) {
      cn_fail(&lines->error, CONDNET_ERROR_MEMORY, "out of memory");
      return CONDNET_ERROR_MEMORY;
    }
    lines->buffer = buffer;
    lines->capacity = capacity;
  }
  return CONDNET_OK;
}

static void fill(Lines *lines) {
  size_t count = 0;
  lines->upcoming = make_room(lines);
  if (lines->upcoming == CONDNET_OK) {
    lines->upcoming = read_text(lines, lines->buffer + lines->end, &count);
  }
  lines->drained = lines->upcoming != CONDNET_OK || count == 0;
  if (!lines->drained) {
    lines->end += tidy(lines, lines->buffer + lines->end, count);
  } else if (lines->upcoming == CONDNET_OK && lines->end > 0 &&
             lines->buffer[lines->end - 1] != '\n') {
    lines->buffer[lines->end++] = '\n';
    lines->lacks_last_end = true;
  }
  if (lines->buffer) {
    lines->buffer[lines->end] = '\0';
  }
}

/* Only the start counts: a crash can leave zeros at the end of a text file. */
static bool starts_as_text(const char *text, size_t size) {
  for (size_t i = 0; i < size && i < TELLING_LETTERS; i++) {
    const unsigned char letter = (unsigned char)text[i];
    if (letter < '\t' || (letter > '\r' && letter < 0x1a)) {
      return false;
    }
  }
  return true;
}

bool cn_lines_start(Lines *lines, Source *source) {
  *lines = (Lines){.source = source, .number = 1};
  lines->status = cn_transcoder_open(&lines->transcoder, source, &lines->error);
  lines->drained = lines->status != CONDNET_OK;
  if (lines->drained || !lines->transcoder) {
    return lines->drained || starts_as_text((const char *)source->opening, source->opening_size);
  }
  char text[TELLING_LETTERS];
  return starts_as_text(text, cn_transcoder_peek(lines->transcoder, source, text, sizeof text));
}

static bool find_line_end(Lines *lines) {
  size_t searched = 0;
  while (lines->status == CONDNET_OK) {
    const size_t size = lines->end - lines->start;
    const char *line = size > 0 ? lines->buffer + lines->start : NULL;
    const char *end = line ? memchr(line + searched, '\n', size - searched) : NULL;
    if ((end ? (size_t)(end - line) : size) > CN_LONGEST_LINE) {
      lines->status = cn_fail(&lines->error, CONDNET_ERROR_LIMIT,
                              "the line is longer than the limit of %d MiB", CN_LONGEST_LINE >> 20);
    } else if (end) {
      lines->next = (size_t)(end + 1 - lines->buffer);
      return true;
    } else if (lines->drained) {
      lines->status = lines->upcoming;
      break;
    } else {
      searched = size;
      fill(lines);
    }
  }
  return false;
}

const char *cn_lines_peek(Lines *lines) {
  if (lines->next == 0 && !find_line_end(lines)) {
    return NULL;
  }
  /* Files joined with cat have a mark at the start of each part. */
  while (lines->buffer[lines->start] == BYTE_ORDER_MARK[0] &&
         strncmp(lines->buffer + lines->start, BYTE_ORDER_MARK, 3) == 0) {
    lines->start += 3;
  }
  return lines->buffer + lines->start;
}

const char *cn_lines_peek_filled(Lines *lines) {
  for (const char *line = NULL; (line = cn_lines_peek(lines)); cn_lines_skip(lines)) {
    const char *at = line;
    while (*at == ' ' || *at == '\t' || *at == '\f' || *at == '\x1a') {
      at++;
    }
    /* A fence is what a copy from a web page brings along. */
    if (*at != '\n' && (*at != '`' || strncmp(at, "```", 3) != 0)) {
      return line;
    }
  }
  return NULL;
}

const char *cn_lines_peek_content(Lines *lines, const char *comment) {
  const char *line = NULL;
  while ((line = cn_lines_peek_filled(lines)) && cn_line_starts(line, comment)) {
    cn_lines_skip(lines);
  }
  return line;
}

void cn_lines_skip(Lines *lines) {
  if (lines->next > 0 || find_line_end(lines)) {
    lines->start = lines->next;
    lines->next = 0;
    lines->number++;
  }
}

const char *cn_lines_ahead(Lines *lines) {
  while (lines->end - lines->start < VIEW && !lines->drained) {
    fill(lines);
  }
  return cn_lines_peek(lines);
}

const char *cn_line_after(const char *line) {
  const char *next = strchr(line, '\n') + 1;
  return strchr(next, '\n') ? next : NULL;
}

const char *cn_line_filled(const char *line) {
  while (line && *cn_skip_blanks(line) == '\n') {
    line = cn_line_after(line);
  }
  return line;
}

int64_t cn_lines_offset(const Lines *lines) {
  const bool is_known = cn_source_is_plain(lines->source) && !lines->transcoder &&
                        !lines->is_altered && !lines->drained;
  return is_known ? cn_source_offset(lines->source) - (int64_t)(lines->end - lines->start) : -1;
}

void cn_lines_jump(Lines *lines, int64_t count, int64_t offset) {
  lines->start = lines->next = lines->end = 0;
  lines->number += count;
  lines->status = cn_source_seek(lines->source, offset, &lines->error);
}

bool cn_lines_at_tail(const Lines *lines) {
  return lines->drained &&
         (lines->start == lines->end || (lines->lacks_last_end && lines->next == lines->end));
}

bool cn_lines_may_wait(const Lines *lines) {
  return lines->source->stream.size < 0 && !lines->drained && lines->start == lines->end;
}
