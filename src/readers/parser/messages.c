/* Errors, warnings and statements about a file. */
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "readers/parser/parser.h"
#include "readers/reader.h"

/* A text that has filled its room may end within a letter of UTF-8. */
static void drop_cut_letter(char *text, size_t size) {
  size_t length = strlen(text);
  const bool is_full = length + 1 == size;
  while (is_full && length > 0 && (text[length - 1] & 0x80)) {
    text[--length] = '\0';
  }
}

/* Appends what the arguments after `format` make of it. */
#define APPEND_ARGUMENTS(text, size, format)                 \
  do {                                                       \
    const size_t used = strlen(text);                        \
    va_list values;                                          \
    va_start(values, format);                                \
    vsnprintf((text) + used, (size)-used, (format), values); \
    va_end(values);                                          \
    drop_cut_letter(text, size);                             \
  } while (0)

void cn_text_append(char *text, size_t size, const char *format, ...) {
  APPEND_ARGUMENTS(text, size, format);
}

const char *cn_input_name(const char *path) {
  return strcmp(path, "-") == 0 ? "standard input" : path;
}

const char *cn_parser_path(const FrameParser *parser) { return cn_input_name(parser->input.path); }

CondnetStatus cn_parser_place(const FrameParser *parser, CondnetStatus status,
                              const CondnetError *cause) {
  if (status == CONDNET_OK) {
    return status;
  }
  const CondnetError copy = *cause; /* it may be parser->error */
  if (!parser->input.lines.buffer) {
    return cn_fail(parser->error, status, "%.500s: %s", cn_parser_path(parser), copy.message);
  }
  return cn_fail(parser->error, status, "%.500s: line %" PRId64 ": %s", cn_parser_path(parser),
                 parser->input.lines.number, copy.message);
}

CondnetStatus cn_parser_fail(const FrameParser *parser, const char *format, ...) {
  CondnetError cause = {""};
  APPEND_ARGUMENTS(cause.message, sizeof cause.message, format);
  return cn_parser_place(parser, CONDNET_ERROR_DATA, &cause);
}

CondnetStatus cn_parser_expected(FrameParser *parser, const char *what) {
  const char *line = cn_lines_peek(&parser->input.lines);
  char text[CN_QUOTE_TEXT];
  return line ? cn_parser_fail(parser, "expected %s, found '%s'", what,
                               cn_field_quote(cn_field_of_line(line), text))
              : cn_parser_fail(parser, "the file is cut short: it ends before %s", what);
}

CondnetStatus cn_parser_lack_memory(const FrameParser *parser) {
  cn_parser_fail(parser, "out of memory after %" PRId64 " rows", parser->head.rows);
  return CONDNET_ERROR_MEMORY;
}

void cn_warnings_add(Warnings *warnings, const char *text) {
  if (warnings->taken_count == warnings->waiting_count) {
    warnings->taken_count = warnings->waiting_count = 0;
  }
  if (warnings->waiting_count < CN_MOST_READER_WARNINGS) {
    cn_fail(&warnings->waiting[warnings->waiting_count++], CONDNET_OK, "%s", text);
  }
}

void cn_parser_warn(const FrameParser *parser, const char *format, ...) {
  Warnings *warnings = parser->warnings;
  for (int i = 0; i < warnings->given_count; i++) {
    if (warnings->given[i] == format) {
      return;
    }
  }
  if (warnings->given_count < CN_MOST_READER_WARNINGS) {
    warnings->given[warnings->given_count++] = format;
  }
  CondnetError warning;
  cn_fail(&warning, CONDNET_OK, "%.500s: ", cn_parser_path(parser));
  APPEND_ARGUMENTS(warning.message, sizeof warning.message, format);
  cn_warnings_add(warnings, warning.message);
}

void cn_head_state(FrameHead *head, const char *format, ...) {
  cn_text_append(head->details, sizeof head->details, "%s", head->details[0] ? "; " : "");
  APPEND_ARGUMENTS(head->details, sizeof head->details, format);
}
