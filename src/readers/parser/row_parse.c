#include <math.h>
#include <string.h>

#include "base/number.h"
#include "readers/parser/parser.h"

static CondnetStatus refuse_field(const FrameParser *parser, ColumnRole role, Field field,
                                  const char *rule) {
  const char *name = cn_role_names[role];
  const int column = parser->layout.column[role] + 1;
  char text[CN_QUOTE_TEXT];
  char hint[96] = "";
  if (role >= ROLE_LENGTH && role <= ROLE_STEP) {
    cn_text_append(hint, sizeof hint, " (%s %s=- leaves the column out)", cn_layout_option(parser),
                   name);
  }
  return field.length == 0 ? cn_parser_fail(parser, "%s (column %d) is empty%s", name, column, hint)
                           : cn_parser_fail(parser, "%s (column %d) is '%s', which is not %s%s",
                                            name, column, cn_field_quote(field, text), rule, hint);
}

CondnetStatus cn_type_number(const FrameParser *parser, TypeNames *names, Field name,
                             int64_t *type) {
  int index = 0;
  while (index < names->count && !cn_field_is(name, names->name[index])) {
    index++;
  }
  if (index == CN_MOST_TYPE_NAMES || name.length >= CN_QUOTE_TEXT) {
    char text[CN_QUOTE_TEXT];
    return cn_parser_fail(parser, "the type '%s' is past the limit of 256 names of up to 63 bytes",
                          cn_field_quote(name, text));
  }
  if (index == names->count) {
    memcpy(names->name[names->count++], name.text, name.length);
  }
  *type = index + 1;
  return CONDNET_OK;
}

/* The frame's first row tells whether its types are names or numbers. */
static CondnetStatus parse_type(FrameParser *parser, Field field, int64_t *type) {
  double number = 0;
  if (parser->head.rows == 0) {
    parser->head.types_are_names = field.length > 0 && !cn_field_number(field, &number, NULL);
  }
  if (!parser->head.types_are_names) {
    return cn_field_integer(field, type) ? CONDNET_OK
                                         : refuse_field(parser, ROLE_TYPE, field, "a whole number");
  }
  return field.length > 0 ? cn_type_number(parser, &parser->type_names, field, type)
                          : refuse_field(parser, ROLE_TYPE, field, "a name");
}

/* "%g" prints the ids 1234567 and 1234568 alike. */
static bool has_lost_digits(Field field, int64_t id) {
  int64_t reach = 1;
  size_t i = 0;
  for (; i < field.length && cn_lower(field.text[i]) != 'e' && reach <= id / 10; i++) {
    reach *= cn_is_digit(field.text[i]) ? 10 : 1;
  }
  while (i < field.length && !cn_is_digit(field.text[i]) && cn_lower(field.text[i]) != 'e') {
    i++;
  }
  return id >= 1000000 && i < field.length && cn_lower(field.text[i]) == 'e';
}

CondnetStatus cn_row_parse_field(FrameParser *parser, ColumnRole role, Field field,
                                 ParsedRow *row) {
  if (role == ROLE_TYPE) {
    return parse_type(parser, field, &row->whole[role]);
  }
  if (role > ROLE_CONDUCTANCE) {
    if (!cn_field_integer(field, &row->whole[role])) {
      if (role == ROLE_MOLECULE && parser->head.rows == 0) {
        cn_layout_drop_molecules(parser); /* it holds names or amounts */
        return CONDNET_OK;
      }
      return refuse_field(parser, role, field, "a whole number");
    }
    return role >= ROLE_ID1 && has_lost_digits(field, row->whole[role])
               ? refuse_field(parser, role, field, "an id with all its digits")
               : CONDNET_OK;
  }
  if (!cn_field_number(field, &row->real[role], &parser->file.decimal_marks)) {
    return refuse_field(parser, role, field, "a number");
  }
  if (parser->file.decimal_marks == (MARK_POINT | MARK_COMMA)) {
    return refuse_field(parser, role, field,
                        "clear: the file has numbers with a point and numbers with a comma. Save "
                        "it without thousands separators");
  }
  return CONDNET_OK;
}

static inline const char *skip_spaces(const char *at, char separator) {
  while (*at == ' ' || (*at == '\t' && separator == ' ')) {
    at++;
  }
  return at;
}

/* Most rows are plain numbers. False for any other, which may still be valid. */
static bool parse_plain(const RowLayout *layout, const char *at, const char *limit,
                        ParsedRow *row) {
  const char separator = layout->separator;
  for (int i = 0; i < layout->count; i++) {
    const ColumnRole role = layout->role[i];
    const char *start = skip_spaces(at, separator);
    if (i > 0 && (separator == ' ' ? start == at : *start != separator)) {
      return false;
    }
    at = i > 0 && separator != ' ' ? skip_spaces(start + 1, separator) : start;
    if (role > ROLE_CONDUCTANCE) {
      at = cn_scan_integer(at, &row->whole[role]);
    } else if (role != ROLE_NONE) {
      at = cn_scan_double_within(at, limit, &row->real[role]);
    } else if (*at > '#') { /* neither a quote nor a comment */
      while (*at > ' ' && *at != separator) {
        at++;
      }
    } else {
      return false;
    }
    if (!at) {
      return false;
    }
  }
  return *cn_skip_blanks(at) == '\n';
}

static CondnetStatus check_twin(const FrameParser *parser, const Field *by_role, int column,
                                Field field) {
  for (int role = ROLE_X; role < ROLE_COUNT && column > 0; role++) {
    const Field first = by_role[role];
    if (parser->layout.twin[role] == column && first.text &&
        (first.length != field.length || memcmp(first.text, field.text, field.length) != 0)) {
      return cn_parser_fail(parser,
                            "columns %d and %d could both be %s, and differ: choose with %s",
                            parser->layout.column[role] + 1, column + 1, cn_role_names[role],
                            cn_layout_option(parser));
    }
  }
  return CONDNET_OK;
}

__attribute__((noinline)) static CondnetStatus parse_any(FrameParser *parser, const char *line,
                                                         ParsedRow *row) {
  const RowLayout *layout = &parser->layout;
  Field by_role[ROLE_COUNT] = {{NULL, 0}};
  int count = 0;
  int filled = 0;
  for (Field field; cn_field_next(&line, layout->separator, &field); count++) {
    CN_TRY(layout->has_twins ? check_twin(parser, by_role, count, field) : CONDNET_OK);
    by_role[count < layout->count ? layout->role[count] : ROLE_NONE] = field;
    filled = field.length > 0 ? count + 1 : filled;
  }
  if (count < layout->least || filled > layout->count) {
    return cn_parser_fail(parser, "the row has %d field%s, but there are %d columns", count,
                          count == 1 ? "" : "s", layout->count);
  }
  for (int role = ROLE_X; role < ROLE_COUNT; role++) {
    if (layout->column[role] >= 0) {
      CN_TRY(cn_row_parse_field(parser, role, by_role[role], row));
    }
  }
  return CONDNET_OK;
}

CondnetStatus cn_row_parse_within(FrameParser *parser, const char *line, const char *limit,
                                  ParsedRow *row) {
  /* Once a decimal point has been seen, one more tells nothing. */
  return parser->file.decimal_marks == MARK_POINT && !parser->head.types_are_names &&
                 !parser->layout.has_twins && parse_plain(&parser->layout, line, limit, row)
             ? CONDNET_OK
             : parse_any(parser, line, row);
}

CondnetStatus cn_row_parse(FrameParser *parser, const char *line, ParsedRow *row) {
  return cn_row_parse_within(parser, line, parser->input.lines.buffer + parser->input.lines.end,
                             row);
}

CondnetStatus cn_row_convert(FrameParser *parser, const double *values, ParsedRow *row) {
  for (int i = 0; i < parser->layout.count; i++) {
    const ColumnRole role = parser->layout.role[i];
    if (role <= ROLE_CONDUCTANCE) {
      row->real[role] = values[i];
    } else if (values[i] == floor(values[i]) && fabs(values[i]) <= 0x1p53) {
      row->whole[role] = (int64_t)values[i];
    } else {
      char text[CN_NUMBER_TEXT];
      return refuse_field(parser, role, cn_field_of(cn_format_double(values[i], text)),
                          "a whole number");
    }
  }
  return CONDNET_OK;
}
