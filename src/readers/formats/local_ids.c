#include <math.h>

#include "readers/formats/internal.h"
#include "readers/parser/parser.h"

enum { MOST_CONTACTS_A_PARTICLE = 64 };

/* What the rows in view show of a column. */
typedef struct ColumnStats {
  bool is_no_id;    /* it has a value that is not a whole number */
  bool equals_next; /* in some row */
  double least, most;
} ColumnStats;

static int gather(const char *line, int64_t rows, int count, ColumnStats *stats) {
  for (int i = 0; i < count; i++) {
    stats[i] = (ColumnStats){.least = INFINITY, .most = -INFINITY};
  }
  int seen = 0;
  for (; seen < rows && (line = cn_line_filled(line)); seen++, line = cn_line_after(line)) {
    double values[CN_MOST_COLUMNS];
    const char *cursor = line;
    if (cn_fields_numbers(&cursor, values, count) < count) {
      break;
    }
    for (int i = 0; i < count; i++) {
      stats[i].is_no_id |= values[i] != floor(values[i]);
      stats[i].equals_next |= i + 1 < count && values[i] == values[i + 1];
      stats[i].least = fmin(stats[i].least, values[i]);
      stats[i].most = fmax(stats[i].most, values[i]);
    }
  }
  return seen;
}

static bool could_be_id(const ColumnStats *column, Field name, int rows) {
  return !column->is_no_id && !cn_field_is(name, "index") && column->least >= 1 &&
         (column->most - column->least + 1) * MOST_CONTACTS_A_PARTICLE >= rows;
}

/* The first of the only two neighbouring columns that can be ids and never agree; else -1. */
static int find_ids(const char *line, const Field *names, int count, int64_t rows) {
  ColumnStats stats[CN_MOST_COLUMNS];
  const int seen = gather(line, rows, count, stats);
  int first = -1;
  for (int i = 0; i + 1 < count && seen > 0; i++) {
    if (could_be_id(&stats[i], names[i], seen) && !stats[i].equals_next &&
        could_be_id(&stats[i + 1], names[i + 1], seen)) {
      if (first >= 0) {
        return -1;
      }
      first = i;
    }
  }
  return first;
}

void cn_local_set_names(FrameParser *parser, const char *line) {
  LocalColumns *local = &parser->local_columns;
  const Field names = cn_field_of_line(line);
  if (!cn_field_is(names, local->names)) {
    *local = (LocalColumns){.has_ids = false};
    cn_text_append(local->names, sizeof local->names, "%.*s", (int)names.length, names.text);
  }
}

CondnetStatus cn_local_set_layout(FrameParser *parser, int64_t rows) {
  LocalColumns *local = &parser->local_columns;
  if (rows == 0 || parser->request.stops_at_rows) {
    cn_layout_set_empty(parser);
    return CONDNET_OK;
  }
  Field names[CN_MOST_COLUMNS];
  const int count = cn_fields_split(local->names, ' ', names, CN_MOST_COLUMNS);
  const ColumnChoice *choice = cn_layout_choice(parser);
  if (count < 2 || count > CN_MOST_COLUMNS || choice->list[0] || choice->name[ROLE_ID1][0] ||
      choice->name[ROLE_ID2][0] || cn_layout_recognises(parser, names, count)) {
    return cn_layout_set(parser, names, NULL, count, ' ');
  }
  if (!local->has_ids) {
    local->first_id = find_ids(cn_lines_ahead(&parser->input.lines), names, count, rows);
    local->has_ids = local->first_id >= 0;
  }
  if (local->has_ids) {
    names[local->first_id] = cn_field_of("id1");
    names[local->first_id + 1] = cn_field_of("id2");
  }
  return cn_layout_set(parser, names, NULL, count, ' ');
}
