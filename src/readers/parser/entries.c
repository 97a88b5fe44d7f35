#include <stdio.h>

#include "readers/parser/parser.h"

CondnetStatus cn_entries_read(FrameParser *parser, const HeadEntry *entries) {
  const char *line = cn_lines_peek(&parser->input.lines);
  for (const HeadEntry *entry = entries; line && entry->words; entry++) {
    const char *rest = cn_line_starts(line, entry->words);
    if (!rest || (rest[-1] != ':' && !cn_is_blank(*rest) && *rest != '\n')) {
      continue;
    }
    if (cn_fields_numbers(&rest, entry->values, entry->count) < entry->count) {
      char what[2 * CN_QUOTE_TEXT];
      snprintf(what, sizeof what, "%d number%s after '%s'", entry->count,
               entry->count == 1 ? "" : "s", entry->words);
      return cn_parser_expected(parser, what);
    }
  }
  return CONDNET_OK;
}

CondnetStatus cn_entries_read_until(FrameParser *parser, const HeadEntry *entries, const char *last,
                                    const char **rest) {
  for (const char *line = NULL; (line = cn_lines_peek_filled(&parser->input.lines));
       cn_lines_skip(&parser->input.lines)) {
    if ((*rest = cn_line_starts_word(line, last))) {
      return CONDNET_OK;
    }
    CN_TRY(cn_entries_read(parser, entries));
  }
  *rest = "";
  return cn_parser_fail(parser, "the file is cut short: it ends before '%s'", last);
}

CondnetStatus cn_entries_integers(FrameParser *parser, const char *text, const char *what,
                                  int64_t *values, int count) {
  for (int i = 0; i < count; i++) {
    Field field;
    if (!cn_field_next(&text, ' ', &field) || !cn_field_integer(field, &values[i])) {
      return cn_parser_expected(parser, what);
    }
  }
  return CONDNET_OK;
}
