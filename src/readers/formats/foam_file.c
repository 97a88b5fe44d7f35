#include "readers/formats/internal.h"
#include "readers/parser/parser.h"

enum { END = -1 };

static int take(Foam *foam) {
  FrameParser *parser = foam->parser;
  Source *source = parser->input.source;
  const int ahead = foam->ahead;
  foam->ahead = END;
  if (ahead >= 0 || foam->status != CONDNET_OK) {
    return ahead;
  }
  if (!parser->input.lines.source) {
    bool has_more = false;
    foam->status = cn_parser_place(parser, cn_source_has_more(source, &has_more, parser->error),
                                   parser->error);
    return has_more ? source->opening[source->opening_used++] : END;
  }
  if (foam->at && foam->at[-1] == '\n') {
    cn_lines_skip(&parser->input.lines);
    foam->at = NULL;
  }
  foam->at = foam->at ? foam->at : cn_lines_peek_filled(&parser->input.lines);
  return foam->at ? (unsigned char)*foam->at++ : END;
}

/* After a '/'. False if no comment starts there. */
static bool skip_comment(Foam *foam) {
  const int kind = take(foam);
  if (kind != '/' && kind != '*') {
    foam->ahead = kind;
    return false;
  }
  for (int before = 0, letter = 0;
       letter != END && (kind == '/' ? letter != '\n' : before != '*' || letter != '/');) {
    before = letter;
    letter = take(foam);
  }
  return true;
}

static bool is_mark(int letter) { return letter > 0 && strchr("(){};", letter) != NULL; }

const char *cn_foam_next(Foam *foam) {
  int letter = take(foam);
  while (letter != END && (letter <= ' ' || (letter == '/' && skip_comment(foam)))) {
    letter = take(foam);
  }
  size_t length = 0;
  const bool is_quoted = letter == '"';
  if (is_mark(letter)) {
    foam->word[length++] = (char)letter;
  } else {
    for (letter = is_quoted ? take(foam) : letter;
         is_quoted ? letter != '"' && letter != END : letter > ' ' && !is_mark(letter);
         letter = take(foam)) {
      foam->word[length] = (char)letter;
      length += length + 1 < CN_FOAM_WORD;
    }
    foam->ahead = is_mark(letter) ? letter : END;
  }
  foam->word[length] = '\0';
  return foam->word;
}

CondnetStatus cn_foam_expected(const Foam *foam, const char *what) {
  char text[CN_QUOTE_TEXT];
  CN_TRY(foam->status);
  return foam->word[0]
             ? cn_parser_fail(foam->parser, "expected %s, found '%s'", what,
                              cn_field_quote(cn_field_of(foam->word), text))
             : cn_parser_fail(foam->parser, "the file is cut short: it ends before %s", what);
}

static bool is_next(Foam *foam, const char *word) {
  return cn_field_is(cn_field_of(cn_foam_next(foam)), word);
}

static CondnetStatus read_entry(Foam *foam) {
  char key[CN_FOAM_WORD];
  memcpy(key, foam->word, sizeof key);
  const char *value = cn_foam_next(foam);
  if (cn_field_is(cn_field_of(key), "format")) {
    foam->is_binary = cn_field_is(cn_field_of(value), "binary");
  } else if (cn_field_is(cn_field_of(key), "class")) {
    memcpy(foam->class, value, sizeof foam->class);
  } else if (cn_field_is(cn_field_of(key), "location")) {
    memcpy(foam->location, value, sizeof foam->location);
  } else if (cn_field_is(cn_field_of(key), "arch")) {
    foam->label_bytes = strstr(value, "label=64") ? 8 : 4;
    foam->scalar_bytes = strstr(value, "scalar=32") ? 4 : 8;
    if (strstr(value, "MSB") && foam->is_binary) {
      return cn_foam_expected(foam, "a little-endian file");
    }
  }
  while (foam->word[0] != ';' && cn_foam_next(foam)[0]) {
  }
  return CONDNET_OK;
}

CondnetStatus cn_foam_open(Foam *foam, FrameParser *parser) {
  *foam = (Foam){.parser = parser, .ahead = END, .label_bytes = 4, .scalar_bytes = 8, .count = -1};
  if (!is_next(foam, "FoamFile") || !is_next(foam, "{")) {
    return cn_foam_expected(foam, "'FoamFile {'");
  }
  while (!is_next(foam, "}")) {
    CN_TRY(foam->word[0] ? read_entry(foam) : cn_foam_expected(foam, "'}'"));
  }
  if (foam->is_binary && parser->input.lines.source) {
    return cn_parser_fail(parser, "the file is binary, but its first 4096 bytes do not say so");
  }
  if (cn_field_integer(cn_field_of(cn_foam_next(foam)), &foam->count) && foam->count >= 0) {
    cn_foam_next(foam);
  }
  foam->is_uniform = foam->word[0] == '{' && foam->count >= 0;
  const bool is_left_out = foam->count == 0 && !foam->word[0]; /* as an empty binary list is */
  return foam->word[0] == '(' || foam->is_uniform || is_left_out ? foam->status
                                                                 : cn_foam_expected(foam, "a list");
}

CondnetStatus cn_foam_scalars(Foam *foam, double *values, int count) {
  for (int i = 0; i < count; i++) {
    unsigned char bytes[8] = {0};
    CN_TRY(cn_binary_read(foam->parser, "the end of the list", bytes, (size_t)foam->scalar_bytes));
    values[i] = cn_binary_real(bytes, foam->scalar_bytes);
  }
  return CONDNET_OK;
}
