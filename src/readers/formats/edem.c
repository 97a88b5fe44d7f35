/* EDEM's export of results, query after query: "TIME:,0.5", and then names such as
 * "Q01 : Particle Position X:", each with its values on the same line or one a line below it.
 * An export with one query a column is a table. */
#include <string.h>

#include "readers/formats/formats.h"
#include "readers/parser/parser.h"

enum { MOST_QUERIES = 256 };

/* parser->file.scratch has a line for each: its name and all its values. */
typedef struct Queries {
  int count;
  char separator;
  const char *cursor[MOST_QUERIES];
  Field name[MOST_QUERIES];
} Queries;

static char separator_of(const char *time_line) {
  const char *separator = time_line + strcspn(time_line, ",;\t\n");
  return (char)(*separator == '\n' ? ',' : *separator);
}

static bool is_query(Field field) {
  return field.length > 2 && ((cn_lower(field.text[0]) == 'q' && cn_is_digit(field.text[1])) ||
                              field.text[field.length - 1] == ':');
}

/* The first query may be longer than what is in view. */
static bool recognise(const char *line) {
  double number = 0;
  while (line && !cn_table_time_line(line, &number)) {
    line = cn_line_after(line);
  }
  if (!line) {
    return false;
  }
  const char separator = separator_of(line);
  while (line && cn_table_time_line(line, &number)) {
    line = strchr(line, '\n') + 1;
    for (const char *end = NULL; *(end = line + strspn(line, ",;\t \"")) == '\n';) {
      line = end + 1;
    }
    line = line[strcspn(line, ",;\t\n")] ? line : NULL;
  }
  Field fields[2] = {{"", 0}, {"", 0}};
  for (int i = 0; i < 2; i++) {
    cn_field_next(&line, separator, &fields[i]);
  }
  return is_query(fields[0]) && !is_query(fields[1]);
}

static bool append(HeapArray *text, const char *bytes, size_t size) {
  char *end = cn_array_extend(text, (int64_t)size, 1);
  return end && memcpy(end, bytes, size);
}

/* In quotes, as it may have a decimal comma. */
static bool append_field(HeapArray *text, char before, Field field) {
  return append(text, (char[]){before, '"'}, 2) && append(text, field.text, field.length) &&
         append(text, "\"", 1);
}

static CondnetStatus read_line(FrameParser *parser, Queries *queries, const char *line) {
  bool has_room = true;
  int column = 0;
  int empty = -1; /* fields since the last value; negative before the line's first */
  for (Field field; cn_field_next(&line, queries->separator, &field); column++) {
    double number = 0;
    if (field.length == 0) {
      empty += empty >= 0;
      continue;
    }
    const bool is_name =
        queries->count == 0 ||
        (column == 0 && !cn_field_number(field, &number, NULL) && !cn_field_is(field, "no data"));
    if (is_name && queries->count++ == MOST_QUERIES) {
      return cn_parser_expected(parser, "the next 'TIME:' line, as a frame may have 256 queries");
    }
    for (; empty > 0; empty--) {
      has_room &= append(&parser->file.scratch, &queries->separator, 1);
    }
    has_room &=
        append_field(&parser->file.scratch, (char)(is_name ? '\n' : queries->separator), field);
    empty = 0;
  }
  return has_room ? CONDNET_OK : cn_parser_lack_memory(parser);
}

static CondnetStatus read_queries(FrameParser *parser, Queries *queries) {
  double time = 0;
  parser->file.scratch.count = 0;
  for (const char *line = NULL;
       (line = cn_lines_peek_filled(&parser->input.lines)) && !cn_table_time_line(line, &time);
       cn_lines_skip(&parser->input.lines)) {
    CN_TRY(read_line(parser, queries, line));
  }
  if (!append(&parser->file.scratch, "\n", 2)) {
    return cn_parser_lack_memory(parser);
  }
  const char *text = parser->file.scratch.items;
  for (int i = 0; i < queries->count; i++) {
    queries->cursor[i] = text = strchr(text, '\n') + 1;
    cn_field_next(&queries->cursor[i], queries->separator, &queries->name[i]);
  }
  return CONDNET_OK;
}

/* Takes the next value of each query that is used; *found is false when all have ended. */
static CondnetStatus read_row(FrameParser *parser, Queries *queries, bool *found) {
  ParsedRow row = {0};
  int ended = -1;
  *found = false;
  for (int i = 0; i < queries->count; i++) {
    Field field;
    if (parser->layout.role[i] == ROLE_NONE) {
      continue;
    }
    if (cn_field_next(&queries->cursor[i], queries->separator, &field) &&
        !cn_field_is(field, "no data") &&
        (field.length > 0 || field.text[strspn(field.text, ",;\t \"")] != '\n')) {
      CN_TRY(cn_row_parse_field(parser, parser->layout.role[i], field, &row));
      *found = true;
    } else {
      ended = i;
    }
  }
  if (*found && ended >= 0) {
    char text[CN_QUOTE_TEXT];
    return cn_parser_fail(parser, "the query '%s' has fewer values than the others",
                          cn_field_quote(queries->name[ended], text));
  }
  return *found ? cn_row_keep(parser, &row) : CONDNET_OK;
}

static CondnetStatus read_frame(FrameParser *parser) {
  Lines *lines = &parser->input.lines;
  const char *line = NULL;
  while ((line = cn_lines_peek(lines)) && !cn_table_time_line(line, &parser->head.time)) {
    cn_lines_skip(lines);
  }
  if (!line) {
    return cn_parser_expected(parser, "a 'TIME:' line");
  }
  parser->head.line = lines->number;
  Queries queries = {.separator = separator_of(line)};
  cn_lines_skip(lines);
  CN_TRY(read_queries(parser, &queries));
  const int64_t next_line = lines->number;
  lines->number =
      parser->head.line; /* a particle is on no one line, so messages name the frame's */
  cn_layout_set_empty(parser);
  CondnetStatus status = queries.count > 0 ? cn_layout_set(parser, queries.name, NULL,
                                                           queries.count, queries.separator)
                                           : CONDNET_OK;
  for (bool found = true; found && status == CONDNET_OK;) {
    status = read_row(parser, &queries, &found);
  }
  lines->number = next_line;
  return status;
}

const Format cn_format_edem = {.name = "edem", .recognise_text = recognise, .read = read_frame};
