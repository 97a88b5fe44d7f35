/* EDEM's export of results with one query a line: "TIME:,0.5", and then lines such as
 * "Q01 : Particle Position X:,0.1,0.2,...". An export with one query a column is a table. */
#include <stdlib.h>
#include <string.h>

#include "readers/formats/formats.h"
#include "readers/formats/table.h"
#include "readers/layout.h"
#include "readers/rows.h"

enum { MOST_QUERIES = 256 };

typedef struct Queries {
  int count;
  char separator;
  char *line[MOST_QUERIES];
  const char *cursor[MOST_QUERIES];
  Field name[MOST_QUERIES];
} Queries;

static char separator_of(const char *line) {
  const char *separator = line + strcspn(line, ",;\t\n");
  return (char)(*separator == '\n' ? ',' : *separator);
}

static bool is_query(Field field) {
  return field.length > 2 && cn_lower(field.text[0]) == 'q' && cn_is_digit(field.text[1]);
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
  line = strchr(line, '\n') + 1;
  line += strspn(line, "\n,;\t ");
  const char *cursor = line;
  Field fields[2];
  for (int i = 0; i < 2; i++) {
    if (!line[strcspn(line, ",;\t\n")] || !cn_field_next(&cursor, separator_of(line), &fields[i])) {
      return false;
    }
  }
  return is_query(fields[0]) && !is_query(fields[1]);
}

static CondnetStatus read_queries(Scan *scan, Queries *queries) {
  double time = 0;
  for (const char *line = NULL;
       (line = cn_lines_peek_filled(&scan->lines)) && !cn_table_time_line(line, &time);
       cn_lines_skip(&scan->lines)) {
    if (queries->count == MOST_QUERIES) {
      return cn_scan_expected(scan, "the next 'TIME:' line, as a frame may have 256 queries");
    }
    const int i = queries->count++;
    queries->cursor[i] = queries->line[i] = strndup(line, strcspn(line, "\n") + 1);
    if (!queries->line[i]) {
      cn_scan_fail(scan, "out of memory");
      return CONDNET_ERROR_MEMORY;
    }
    queries->separator = (char)(i == 0 ? separator_of(line) : queries->separator);
    cn_field_next(&queries->cursor[i], queries->separator, &queries->name[i]);
  }
  return cn_layout_set(scan, queries->name, NULL, queries->count, queries->separator);
}

/* Takes the next value of each query that is used; *found is false when all have ended. */
static CondnetStatus read_particle(Scan *scan, Queries *queries, bool *found) {
  Row row = {0};
  int ended = -1;
  *found = false;
  for (int i = 0; i < queries->count; i++) {
    Field field;
    if (scan->layout.role[i] == ROLE_NONE) {
      continue;
    }
    if (cn_field_next(&queries->cursor[i], queries->separator, &field) &&
        !cn_field_is(field, "no data") &&
        (field.length > 0 || field.text[strspn(field.text, ",;\t \"")] != '\n')) {
      CN_TRY(cn_row_parse_field(scan, scan->layout.role[i], field, &row));
      *found = true;
    } else {
      ended = i;
    }
  }
  if (*found && ended >= 0) {
    char text[CN_QUOTE_TEXT];
    return cn_scan_fail(scan, "the query '%s' has fewer values than the others",
                        cn_field_quote(queries->name[ended], text));
  }
  return *found ? cn_row_keep(scan, &row) : CONDNET_OK;
}

static CondnetStatus read_frame(Scan *scan) {
  Lines *lines = &scan->lines;
  const char *line = NULL;
  while ((line = cn_lines_peek(lines)) && !cn_table_time_line(line, &scan->head.time)) {
    cn_lines_skip(lines);
  }
  if (!line) {
    return cn_scan_expected(scan, "a 'TIME:' line");
  }
  scan->head.line = lines->number;
  cn_lines_skip(lines);
  Queries queries = {0};
  CondnetStatus status = read_queries(scan, &queries);
  const int64_t next_line = lines->number;
  lines->number = scan->head.line; /* a particle is on no one line, so messages name the frame's */
  for (bool found = true; found && status == CONDNET_OK;) {
    status = read_particle(scan, &queries, &found);
  }
  lines->number = next_line;
  for (int i = 0; i < queries.count; i++) {
    free(queries.line[i]);
  }
  return status;
}

const Format cn_format_edem = {.name = "edem", .recognise_text = recognise, .read = read_frame};
