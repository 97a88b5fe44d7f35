#include "readers/rows.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "readers/formats/formats.h"
#include "readers/layout.h"

static const int64_t MOST_ROWS_A_RANK = INT32_MAX;

static CondnetStatus refuse_field(const Scan *scan, Role role, Field field, const char *rule) {
  const char *name = cn_role_names[role];
  const int column = scan->layout.column[role] + 1;
  char text[CN_QUOTE_TEXT];
  char hint[96] = "";
  if (role >= ROLE_TIME && role <= ROLE_STEP) {
    cn_text_append(hint, sizeof hint, " (%s %s=- leaves the column out)", cn_layout_option(scan),
                   name);
  }
  return field.length == 0 ? cn_scan_fail(scan, "%s (column %d) is empty%s", name, column, hint)
                           : cn_scan_fail(scan, "%s (column %d) is '%s', which is not %s%s", name,
                                          column, cn_field_quote(field, text), rule, hint);
}

/* The frame's first row tells whether its types are names or numbers. */
static CondnetStatus parse_type(Scan *scan, Field field, int64_t *type) {
  double number = 0;
  if (scan->head.rows == 0) {
    scan->types_are_names = field.length > 0 && !cn_field_number(field, &number, NULL);
  }
  if (!scan->types_are_names) {
    return cn_field_integer(field, type) ? CONDNET_OK
                                         : refuse_field(scan, ROLE_TYPE, field, "a whole number");
  }
  if (field.length == 0 || field.length >= CN_QUOTE_TEXT) {
    return refuse_field(scan, ROLE_TYPE, field, "a name of up to 63 bytes");
  }
  TypeNames *names = &scan->type_names;
  int index = 0;
  while (index < names->count && !cn_field_is(field, names->name[index])) {
    index++;
  }
  if (index == CN_MOST_TYPE_NAMES) {
    return refuse_field(scan, ROLE_TYPE, field, "within the limit of 256 names");
  }
  if (index == names->count) {
    memcpy(names->name[names->count++], field.text, field.length);
  }
  *type = index + 1;
  return CONDNET_OK;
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

CondnetStatus cn_row_parse_field(Scan *scan, Role role, Field field, Row *row) {
  if (role == ROLE_TYPE) {
    return parse_type(scan, field, &row->whole[role]);
  }
  if (role > ROLE_CONDUCTANCE) {
    if (!cn_field_integer(field, &row->whole[role])) {
      return refuse_field(scan, role, field, "a whole number");
    }
    return role >= ROLE_ID1 && has_lost_digits(field, row->whole[role])
               ? refuse_field(scan, role, field, "an id with all its digits")
               : CONDNET_OK;
  }
  if (!cn_field_number(field, &row->real[role], &scan->marks)) {
    return refuse_field(scan, role, field, "a number");
  }
  if (scan->marks == (MARK_POINT | MARK_COMMA)) {
    return refuse_field(scan, role, field,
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
static bool parse_plain(const Layout *layout, const char *at, const char *limit, Row *row) {
  const char separator = layout->separator;
  for (int i = 0; i < layout->count; i++) {
    const Role role = layout->role[i];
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

__attribute__((noinline)) static CondnetStatus parse_any(Scan *scan, const char *line, Row *row) {
  const Layout *layout = &scan->layout;
  Field by_role[ROLE_COUNT] = {{NULL, 0}};
  int count = 0;
  int filled = 0;
  for (Field field; cn_field_next(&line, layout->separator, &field); count++) {
    by_role[count < layout->count ? layout->role[count] : ROLE_NONE] = field;
    filled = field.length > 0 ? count + 1 : filled;
  }
  if (count < layout->least || filled > layout->count) {
    return cn_scan_fail(scan, "the row has %d field%s, but there are %d columns", count,
                        count == 1 ? "" : "s", layout->count);
  }
  for (int role = ROLE_X; role < ROLE_COUNT; role++) {
    if (layout->column[role] >= 0) {
      CN_TRY(cn_row_parse_field(scan, role, by_role[role], row));
    }
  }
  return CONDNET_OK;
}

CondnetStatus cn_row_parse(Scan *scan, const char *line, Row *row) {
  /* Once a decimal point has been seen, one more tells nothing. */
  return scan->marks == MARK_POINT && !scan->types_are_names &&
                 parse_plain(&scan->layout, line, scan->lines.buffer + scan->lines.end, row)
             ? CONDNET_OK
             : parse_any(scan, line, row);
}

static CondnetStatus refuse_value(const Scan *scan, Role role, double value, int64_t index) {
  char text[CN_NUMBER_TEXT];
  return cn_scan_fail(scan, "%s is %s in row %" PRId64 " of the frame; it must %s",
                      cn_role_names[role], cn_format_double(value, text), index + 1,
                      isfinite(value) ? "not be negative" : "be finite");
}

static inline CondnetStatus check_value(const Scan *scan, Role role, double value, int64_t index) {
  return isfinite(value) && (role <= ROLE_Z || value >= 0) ? CONDNET_OK
                                                           : refuse_value(scan, role, value, index);
}

static CondnetStatus refuse_memory(const Scan *scan) {
  cn_scan_fail(scan, "out of memory after %" PRId64 " rows", scan->head.rows);
  return CONDNET_ERROR_MEMORY;
}

static bool is_mine(const Scan *scan, int64_t key) {
  return !scan->is_skipping && (scan->rank_count == 1 || key % scan->rank_count == scan->rank);
}

static CondnetStatus keep_particle(Scan *scan, const Row *row, int64_t index) {
  const Layout *layout = &scan->layout;
  double value[ROLE_DIAMETER + 1] = {0};
  for (int role = ROLE_X; role <= ROLE_DIAMETER; role++) {
    if (layout->column[role] >= 0) {
      value[role] = row->real[role] * layout->factor[role];
      CN_TRY(check_value(scan, role, value[role], index));
    }
  }
  const int64_t type = layout->column[ROLE_TYPE] >= 0 ? row->whole[ROLE_TYPE] : 1;
  if (type < INT32_MIN || type > INT32_MAX) {
    return cn_scan_fail(scan, "the type %" PRId64 " does not fit in 32 bits", type);
  }
  ParticleStore *store = &scan->particles;
  if (!is_mine(scan, index)) {
    return CONDNET_OK;
  }
  if (!cn_particles_make_room(store)) {
    return refuse_memory(scan);
  }
  const int64_t i = store->count++;
  for (int k = 0; k < 3; k++) {
    store->position[3 * i + k] = value[ROLE_X + k];
  }
  store->radius[i] = value[ROLE_RADIUS] + value[ROLE_DIAMETER] / 2;
  store->id[i] = layout->column[ROLE_ID] >= 0 ? row->whole[ROLE_ID] : scan->head.first_id + index;
  store->type[i] = (int32_t)type;
  return CONDNET_OK;
}

/* A pair goes to the rank of its lower id, so that both directions of it meet there. */
static CondnetStatus keep_pair(Scan *scan, const Row *row, int64_t index) {
  const int64_t a = row->whole[ROLE_ID1];
  const int64_t b = row->whole[ROLE_ID2];
  ListedPair pair = {a < b ? a : b, a < b ? b : a, 0, scan->lines.number};
  if (pair.low < 0) { /* a wall */
    return CONDNET_OK;
  }
  if (a == b) {
    return cn_scan_fail(scan, "particle %" PRId64 " is paired with itself", a);
  }
  if (scan->layout.column[ROLE_CONDUCTANCE] >= 0) {
    pair.conductance = row->real[ROLE_CONDUCTANCE];
    CN_TRY(check_value(scan, ROLE_CONDUCTANCE, pair.conductance, index));
  }
  if (!is_mine(scan, pair.low)) {
    return CONDNET_OK;
  }
  if (!cn_pairs_make_room(&scan->pairs)) {
    return refuse_memory(scan);
  }
  scan->pairs.pair[scan->pairs.count++] = pair;
  return CONDNET_OK;
}

static CondnetStatus check_count(const Scan *scan, int64_t count) {
  if (count <= MOST_ROWS_A_RANK * scan->rank_count) {
    return CONDNET_OK;
  }
  cn_scan_fail(scan, "the count %" PRId64 " is past the limit of %" PRId64 " rows for each rank",
               count, MOST_ROWS_A_RANK);
  return CONDNET_ERROR_LIMIT;
}

CondnetStatus cn_row_keep(Scan *scan, const Row *row) {
  const int64_t index = scan->head.rows++;
  CN_TRY(check_count(scan, scan->head.rows));
  return scan->of_pairs ? keep_pair(scan, row, index) : keep_particle(scan, row, index);
}

void cn_rows_check_last(const Scan *scan) {
  const Lines *lines = &scan->lines;
  if (cn_lines_at_tail(lines) && scan->layout.role[scan->layout.count - 1] != ROLE_NONE &&
      !cn_is_blank(lines->buffer[lines->end - 2])) {
    cn_scan_warn(scan,
                 "line %" PRId64
                 ", the last, has no line end: if the file was cut off there, its last number may "
                 "lack digits",
                 lines->number);
  }
}

/* One allocation wastes least. A stated count is believed only as far as the file's size bears it
 * out; otherwise the store grows with the rows that arrive. */
static CondnetStatus reserve(Scan *scan, int64_t count) {
  const int64_t most = scan->source->size / (2 * (int64_t)scan->layout.count + 1);
  return scan->of_pairs || scan->is_skipping || count > most ||
                 cn_particles_reserve(&scan->particles, count / scan->rank_count + 1)
             ? CONDNET_OK
             : refuse_memory(scan);
}

CondnetStatus cn_rows_read(Scan *scan, int64_t count) {
  CN_TRY(reserve(scan, count));
  Lines *lines = &scan->lines;
  Row row = {0};
  for (int64_t index = 0; index < count; index++, cn_lines_skip(lines)) {
    const char *line = cn_lines_peek_filled(lines);
    if (!line || (*line == 'I' && cn_line_starts(line, "ITEM:"))) {
      return cn_scan_fail(
          scan, "the frame at line %" PRId64 " states %" PRId64 " rows, but %s after %" PRId64,
          scan->head.line, count, line ? "ends" : "the file is cut short", index);
    }
    /* All ranks must agree on the numbers of type names, and on whether the last row is whole. */
    if (is_mine(scan, index) || index == 0 || index == count - 1 || scan->types_are_names ||
        (scan->of_pairs && !scan->is_skipping) || cn_lines_at_tail(lines)) {
      CN_TRY(cn_row_parse(scan, line, &row));
      CN_TRY(cn_row_keep(scan, &row));
    } else {
      scan->head.rows++;
    }
    if (index == count - 1 && scan->format->ends_every_line) {
      cn_rows_check_last(scan);
    }
  }
  return CONDNET_OK;
}

CondnetStatus cn_rows_expect_end(Scan *scan) {
  const char *line = cn_lines_may_wait(&scan->lines) ? NULL : cn_lines_peek_filled(&scan->lines);
  Field fields[2];
  double number = 0;
  if (line && cn_fields_split(line, ' ', fields, 2) == scan->layout.count &&
      cn_field_number(fields[1], &number, NULL)) {
    return cn_scan_fail(scan, "the frame at line %" PRId64 " states %" PRId64 " rows, but has more",
                        scan->head.line, scan->head.rows);
  }
  return CONDNET_OK;
}

CondnetStatus cn_rows_count(Scan *scan, const char *text, int64_t *count) {
  Field field;
  if (!text || !cn_field_next(&text, ' ', &field) || !cn_field_integer(field, count) ||
      *count < 0) {
    return cn_scan_expected(scan, "the number of rows");
  }
  return check_count(scan, *count);
}
