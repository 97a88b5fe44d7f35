/* Reads our CSV, also after pandas or a spreadsheet has saved it again or `cat` has joined two. */
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/number.h"
#include "series/table.h"

typedef struct Lines {
  FILE *file;
  const char *name;
  int64_t number;
  bool whole; /* the line ended in a newline */
  char text[SERIES_MAX_LINE + 1];
  int count;
  char *fields[SERIES_MAX_COLUMNS];
} Lines;

static char *trim(char *field) {
  static const char around[] = " \t\r\"";
  field += strspn(field, around);
  for (size_t length = strlen(field); length > 0 && strchr(around, field[length - 1]); length--) {
    field[length - 1] = '\0';
  }
  return field;
}

static CondnetStatus read_line(Lines *lines, CondnetError *error) {
  size_t length = 0;
  int byte = 0;
  lines->number++;
  while ((byte = getc_unlocked(lines->file)) != EOF && byte != '\n') {
    if (length == SERIES_MAX_LINE) {
      return cn_fail(error, CONDNET_ERROR_LIMIT, "%s:%" PRId64 ": a line has at most %d bytes",
                     lines->name, lines->number, SERIES_MAX_LINE);
    }
    lines->text[length++] = (char)(byte ? byte : '?');
  }
  lines->text[length] = '\0';
  lines->whole = byte == '\n';
  return ferror(lines->file) ? cn_fail(error, CONDNET_ERROR_IO, "cannot read '%s': %s", lines->name,
                                       strerror(errno))
                             : CONDNET_OK;
}

/* Splits the next line that is neither blank nor a comment; `count` is 0 at the end. */
static CondnetStatus next_fields(Lines *lines, CondnetError *error) {
  char *rest = NULL;
  lines->count = 0;
  while (!rest && !feof(lines->file)) {
    CN_TRY(read_line(lines, error));
    rest = trim(lines->text + (strncmp(lines->text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0));
    rest = *rest && *rest != '#' ? rest : NULL;
  }
  while (rest) {
    if (lines->count == SERIES_MAX_COLUMNS) {
      return cn_fail(error, CONDNET_ERROR_LIMIT, "%s:%" PRId64 ": a series has at most %d columns",
                     lines->name, lines->number, SERIES_MAX_COLUMNS);
    }
    lines->fields[lines->count++] = trim(strsep(&rest, ","));
  }
  return CONDNET_OK;
}

static CondnetStatus read_header(SeriesTable *table, Lines *lines, CondnetError *error) {
  CN_TRY(next_fields(lines, error));
  for (int column = 0; column < lines->count; column++) {
    double *values = NULL;
    CN_TRY(series_table_column(table, lines->fields[column], &values, error));
    if (table->columns == column) {
      return cn_fail(error, CONDNET_ERROR_DATA, "%s:%" PRId64 ": the column '%.40s' stands twice",
                     lines->name, lines->number, lines->fields[column]);
    }
  }
  if (!series_table_find(table, "step")) {
    return cn_fail(error, CONDNET_ERROR_DATA,
                   "%s:%" PRId64 ": no column 'step'; this is not a series as `csv` writes it",
                   lines->name, lines->number);
  }
  return CONDNET_OK;
}

static bool repeats_header(const SeriesTable *table, const Lines *lines) {
  bool same = lines->count == table->columns;
  for (int column = 0; same && column < table->columns; column++) {
    same = strcmp(lines->fields[column], table->names[column]) == 0;
  }
  return same;
}

static CondnetStatus make_room(SeriesTable *table, const char *name, CondnetError *error) {
  if (table->rows < table->capacity) {
    return CONDNET_OK;
  }
  const int64_t capacity = table->capacity + table->capacity / 2 + 16;
  for (int column = 0; column < table->columns; column++) {
    double *values = realloc(table->values[column], (size_t)capacity * sizeof *values);
    if (!values) {
      return cn_fail(error, CONDNET_ERROR_MEMORY, "%s: out of memory after %" PRId64 " rows", name,
                     table->rows);
    }
    table->values[column] = values;
  }
  table->capacity = capacity;
  return CONDNET_OK;
}

static CondnetStatus add_row(SeriesTable *table, const Lines *lines, CondnetError *error) {
  if (lines->count != table->columns) {
    return cn_fail(error, CONDNET_ERROR_DATA, "%s:%" PRId64 ": %d fields, where the header has %d",
                   lines->name, lines->number, lines->count, table->columns);
  }
  for (int column = 0; column < table->columns; column++) {
    const char *field = lines->fields[column], *name = table->names[column];
    double *value = &table->values[column][table->rows];
    *value = NAN;
    if ((*field && !cn_parse_double(field, value)) ||
        (!isfinite(*value) && strcmp(name, "step") == 0)) {
      return cn_fail(error, CONDNET_ERROR_DATA, "%s:%" PRId64 ": %.40s is '%.40s', not a number",
                     lines->name, lines->number, name, field);
    }
  }
  table->rows++;
  return CONDNET_OK;
}

CondnetStatus series_table_read(SeriesTable *table, FILE *file, const char *name,
                                CondnetError *error) {
  Lines lines = {.file = file, .name = name};
  CN_TRY(read_header(table, &lines, error));
  for (;;) {
    CN_TRY(next_fields(&lines, error));
    if (lines.count == 0) {
      return CONDNET_OK;
    }
    if (repeats_header(table, &lines)) {
      continue;
    }
    CN_TRY(make_room(table, name, error));
    const CondnetStatus status = add_row(table, &lines, error);
    if (status != CONDNET_OK) {
      table->cut_line = lines.whole ? 0 : lines.number;
      return lines.whole ? status : CONDNET_OK;
    }
  }
}
