/* Finds a table's header among the titles, comments and units above its rows. */
#include <stdlib.h>
#include <string.h>

#include "readers/formats/formats.h"
#include "readers/parser/parser.h"

enum { MOST_LINES_ABOVE = 1000, SAMPLE_ROWS = 20, LEAST_ALIKE = 3 };

/* In place of a separator: two blanks or more, or a tab, so that a name may hold a space. */
static const char WIDE_GAP = '\1';
static const char NAME_SEPARATORS[] = ";\t|, \1:";

typedef struct Names {
  Field name[CN_MOST_COLUMNS];
  int count, filled;
} Names;

typedef struct HeaderLines {
  const char *header, *units, *row; /* each may be NULL */
  const char *rival;                /* an earlier line that names columns too */
  Names names;
  char separator;
} HeaderLines;

/* Past the "#" of a comment, and a label such as "VARIABLES =" or "columns:". */
static const char *names_start(const char *line) {
  static const char *const LABELS[] = {
      "VARIABLES =", "columns:", "columns =", "fields:", "format:"};
  if (cn_table_is_comment(line)) {
    line += strspn(line, "#%!/ ");
  }
  for (size_t i = 0; i < sizeof LABELS / sizeof *LABELS; i++) {
    const char *rest = cn_line_starts(line, LABELS[i]);
    line = rest ? rest : line;
  }
  return line;
}

static bool continues_name(Field previous, Field field, char separator) {
  const char *end = previous.text + previous.length;
  const bool is_unit = field.length > 0 && (field.text[0] == '[' || field.text[0] == '(');
  return (separator == ' ' && is_unit) ||
         (separator == WIDE_GAP && (is_unit || (*end == ' ' && end + 1 == field.text)));
}

static void split_names(const char *line, char separator, Names *names) {
  names->count = names->filled = 0;
  const char *cursor = names_start(line);
  for (Field field;
       names->count < CN_MOST_COLUMNS &&
       cn_field_next(&cursor, (char)(separator == WIDE_GAP ? ' ' : separator), &field);) {
    Field *previous = names->count > 0 ? &names->name[names->count - 1] : NULL;
    if (previous && continues_name(*previous, field, separator)) {
      previous->length = (size_t)(field.text + field.length - previous->text);
    } else {
      names->name[names->count++] = field;
    }
    names->filled = field.length > 0 ? names->count : names->filled;
  }
}

/* A spreadsheet may add or drop empty fields at the end of a line. */
static bool fits(const Names *names, FieldCounts row) {
  return names->filled <= row.fields && row.filled <= names->count;
}

/* Splits the line so that it names the columns, and fits `row` unless that is NULL. */
static bool find_names(const FrameParser *parser, const char *line, const FieldCounts *row,
                       Names *names) {
  for (const char *separator = NAME_SEPARATORS; *separator; separator++) {
    split_names(line, *separator, names);
    if (row && names->count > 1 && names->name[0].length == 0 && !fits(names, *row) &&
        cn_table_is_comment(line)) {
      names->filled -= names->filled > 0; /* the "#" had a cell of its own */
      memmove(names->name, names->name + 1, (size_t)--names->count * sizeof *names->name);
    }
    if (names->count > 1 && (!row || fits(names, *row)) &&
        cn_layout_recognises(parser, names->name, names->count)) {
      return true;
    }
  }
  return false;
}

bool cn_table_names_columns(const FrameParser *parser, const char *line) {
  Names names;
  return find_names(parser, line, NULL, &names);
}

bool cn_table_repeats_header(const FrameParser *parser, const char *line) {
  Names names;
  const FieldCounts row = {.fields = parser->layout.count, .filled = parser->layout.least};
  return find_names(parser, line, cn_table_is_comment(line) ? &row : NULL, &names);
}

/* Tabs that only align the columns come in runs of changing length, or mixed with spaces. */
static FieldCounts settle_tabs(const char *line, FieldCounts counts) {
  const FieldCounts blanks = cn_table_count_fields(line, ' ');
  for (int i = 0; counts.separator == '\t' && line && i < SAMPLE_ROWS;
       i++, line = cn_line_after(line)) {
    if (cn_table_count_fields(line, ' ').fields == blanks.fields &&
        cn_table_count_fields(line, '\t').filled != counts.filled) {
      return blanks;
    }
  }
  return counts;
}

static bool fit_header(const FrameParser *parser, HeaderLines *plan, FieldCounts counts) {
  const FieldCounts blanks = cn_table_count_fields(plan->row, ' ');
  counts = settle_tabs(plan->row, counts);
  for (int attempt = 0; attempt < (counts.separator == '\t' ? 2 : 1); attempt++) {
    const FieldCounts *row = attempt == 0 ? &counts : &blanks;
    if (find_names(parser, plan->header, row, &plan->names)) {
      plan->separator = row->separator;
      return true;
    }
  }
  return false;
}

static int count_roles(const FrameParser *parser, const char *line) {
  Names names;
  return line && find_names(parser, line, NULL, &names)
             ? cn_layout_recognises(parser, names.name, names.count)
             : 0;
}

/* A title above the header, or a comment below it, may speak of x and y too. */
static const char *better_header(const FrameParser *parser, const HeaderLines *plan) {
  return count_roles(parser, plan->rival) > count_roles(parser, plan->header) ? plan->rival
                                                                              : plan->header;
}

static bool fit_best_header(const FrameParser *parser, HeaderLines *plan, FieldCounts counts) {
  const char *later = plan->header;
  const bool is_comment = cn_table_is_comment(later);
  const bool prefers_rival =
      is_comment && plan->rival &&
      (better_header(parser, plan) == plan->rival || !cn_table_is_comment(plan->rival));
  for (int attempt = 0; attempt < 2; attempt++) {
    plan->header = prefers_rival == (attempt == 0) ? plan->rival : later;
    if (plan->header && (is_comment || plan->header == later) && fit_header(parser, plan, counts)) {
      return true;
    }
  }
  plan->header = later;
  return false;
}

static bool holds_values(const char *line, FieldCounts *counts) {
  double time = 0;
  InstantKind kind = INSTANT_OTHER;
  *counts = cn_table_best_counts(line);
  return counts->numbers > 0 && !cn_table_is_comment(line) && !cn_table_time_line(line, &time) &&
         !cn_table_instant(line, &kind, &time);
}

/* The first line that names the columns and fits the first values after it. False if there is
 * none; plan->header is then the last line that only failed to fit, if any. */
static bool find_header(const FrameParser *parser, const char *line, HeaderLines *plan) {
  bool awaits_row = false;
  int rows = 0;
  for (int i = 0; line && i < MOST_LINES_ABOVE && rows < SAMPLE_ROWS;
       i++, line = cn_line_after(line)) {
    FieldCounts counts;
    const bool has_values = holds_values(line, &counts);
    if (!(has_values && counts.words == 0) && find_names(parser, line, NULL, &plan->names) &&
        !(has_values && awaits_row && cn_table_is_row(counts))) {
      *plan =
          (HeaderLines){.header = line, .rival = awaits_row ? better_header(parser, plan) : NULL};
      awaits_row = true;
    } else if (has_values && awaits_row) {
      plan->row = line;
      if (fit_best_header(parser, plan, counts)) {
        return true;
      }
      awaits_row = false;
    } else if (awaits_row && counts.words > 0 &&
               (!plan->units || (cn_table_is_comment(plan->units) && !cn_table_is_comment(line)))) {
      plan->units = line;
    }
    rows += has_values && counts.words == 0 && counts.numbers > 1;
  }
  return awaits_row && find_names(parser, plan->header, NULL, &plan->names);
}

/* Moves to `target`, a line in view, or with NULL to the end. Lines in view stay where they are. */
static void move_to(FrameParser *parser, const char *target) {
  double time = 0;
  for (const char *line = NULL;
       (line = cn_lines_peek(&parser->input.lines)) && (!target || line < target);
       cn_lines_skip(&parser->input.lines)) {
    parser->head.time = cn_table_time_line(line, &time) ? time : parser->head.time;
  }
}

/* A comment is a row of units only if it has two lengths. */
static bool are_units(const Names *units) {
  int lengths = 0;
  for (int i = 0; i < units->count; i++) {
    const Field bracketed = cn_name_meaning(units->name[i], false).unit;
    lengths += cn_unit_metres(bracketed.length > 0 ? bracketed : units->name[i]) > 0;
  }
  return lengths >= 2;
}

static CondnetStatus adopt_header(FrameParser *parser, const HeaderLines *plan) {
  Names units = {.count = 0};
  for (const char *separator = NAME_SEPARATORS;
       plan->units && *separator && units.count != plan->names.count; separator++) {
    units.count =
        cn_fields_split(names_start(plan->units), *separator, units.name, CN_MOST_COLUMNS);
  }
  const bool has_units =
      units.count == plan->names.count && (!cn_table_is_comment(plan->units) || are_units(&units));
  move_to(parser, plan->header);
  CN_TRY(cn_layout_set(parser, plan->names.name, has_units ? units.name : NULL, plan->names.count,
                       (char)(plan->row ? plan->separator : ',')));
  RowLayout *layout = &parser->layout;
  layout->least = plan->names.filled;
  for (int i = layout->least; i < layout->count; i++) {
    layout->least = layout->role[i] != ROLE_NONE ? i + 1 : layout->least;
  }
  if (plan->row) {
    move_to(parser, plan->row);
  } else {
    cn_lines_skip(&parser->input.lines);
  }
  return CONDNET_OK;
}

/* What columns without names must be, where only one reading is usual; "" otherwise. */
static const char *usual_names(const FrameParser *parser, int count) {
  if (parser->request.of_pairs) {
    return count == 2 ? "id1 id2" : count == 3 ? "id1 id2 conductance" : "";
  }
  return count == 2 ? "x y" : count == 4 ? "x y z radius" : "";
}

/* pandas heads columns without names with "0,1,2,3". */
static bool counts_columns(const char *line, FieldCounts counts) {
  int64_t next = 0;
  for (Field field; cn_field_next(&line, counts.separator, &field);) {
    int64_t value = 0;
    if (field.length > 0 &&
        !(field.length < 3 && cn_field_integer(field, &value) && value == next++)) {
      return false;
    }
  }
  return next >= 4;
}

/* The first row, or NULL. *above is the last line of text before it, or NULL. */
static const char *find_first_row(FrameParser *parser, const char *line, const char **above,
                                  FieldCounts *counts) {
  const bool is_listed = cn_layout_choice(parser)->list[0] != '\0';
  for (*above = NULL; line; line = cn_line_after(line)) {
    if (!holds_values(line, counts) ||
        !(cn_table_is_row(*counts) || (is_listed && counts->numbers > 1))) {
      *above = counts->words > 0 && !cn_table_is_comment(line) ? line : *above;
    } else if (counts_columns(line, *counts)) {
      cn_parser_warn(parser, "the row 0, 1, 2, ... is taken for a header that numbers the columns");
    } else {
      break;
    }
  }
  FieldCounts text;
  if (line && *above && holds_values(*above, &text) && text.filled == counts->filled) {
    line = *above; /* no header, but a damaged row */
    *above = NULL;
  }
  return line;
}

static int width_of(FieldCounts counts) { return counts.numbers + counts.words; }

/* One that is as wide as most of the first rows; empty if there are too few, or no width has most.
 */
static FieldCounts usual_row(const char *line) {
  FieldCounts rows[SAMPLE_ROWS];
  int count = 0;
  for (; line && count < SAMPLE_ROWS; line = cn_line_after(line)) {
    count += holds_values(line, &rows[count]);
  }
  for (int i = 0; i < count; i++) {
    int same = 0;
    for (int j = i; j < count; j++) {
      same += width_of(rows[j]) == width_of(rows[i]);
    }
    if (same >= LEAST_ALIKE && 2 * same > count) {
      return rows[i];
    }
  }
  return (FieldCounts){0};
}

/* Moves *first past lines of numbers that are no rows, such as statistics or a box. One that has a
 * number more or less, is two rows long, or has as many cells as the rows, may be one of them. */
static CondnetStatus skip_preamble(FrameParser *parser, const char **first, FieldCounts *counts) {
  const FieldCounts row = usual_row(*first);
  const int usual = width_of(row);
  int skipped = 0;
  for (const char *line = *first; line && usual > 1; line = cn_line_after(line)) {
    FieldCounts own;
    if (!holds_values(line, &own)) {
      continue;
    }
    const int width = width_of(own);
    if (width == usual || own.words > 0 || own.filled > width ||
        (own.fields == row.fields && width == usual + 1)) {
      *first = line;
      *counts = own;
      break;
    }
    if (abs(width - usual) == 1 || width == 2 * usual || own.fields == row.fields) {
      move_to(parser, line);
      return cn_parser_fail(parser,
                            "the row has %d fields, but those below it have %d. If it is no "
                            "row, start it with #",
                            width, usual);
    }
    skipped++;
  }
  if (skipped > 0) {
    cn_head_state(&parser->head, "%d line%s of other numbers above the rows left out", skipped,
                  skipped == 1 ? "" : "s");
  }
  return CONDNET_OK;
}

static CondnetStatus read_unnamed(FrameParser *parser, const char *first, Naming *naming) {
  const bool is_listed = cn_layout_choice(parser)->list[0] != '\0';
  const char *above = NULL;
  FieldCounts counts = {0};
  const char *line = find_first_row(parser, first, &above, &counts);
  if (!line) {
    return cn_parser_fail(parser, "it is in no known format, and has no rows of numbers");
  }
  CN_TRY(skip_preamble(parser, &line, &counts));
  counts = settle_tabs(line, counts);
  if (counts.separator == '\t' && counts.filled > counts.numbers + counts.words && !above &&
      cn_fields_split(cn_layout_choice(parser)->list, ',', NULL, 0) <=
          counts.numbers + counts.words) {
    counts = cn_table_count_fields(line, ' ');
  }
  HeaderLines plan = {.header = above, .row = line, .separator = counts.separator};
  if (above) {
    split_names(above, counts.separator, &plan.names);
    if (plan.names.filled > 1 && fits(&plan.names, counts)) {
      return adopt_header(parser,
                          &plan); /* names that mean nothing are an error without --columns */
    }
  }
  move_to(parser, line);
  const char *names = is_listed ? "" : usual_names(parser, counts.filled);
  CN_TRY(cn_layout_set_start(parser, names, counts.filled, counts.separator));
  *naming = !is_listed && counts.filled > 2 ? ASSUMED : UNNAMED;
  return CONDNET_OK;
}

CondnetStatus cn_table_read_header(FrameParser *parser, Naming *naming) {
  const char *first = cn_lines_ahead(&parser->input.lines);
  HeaderLines plan = {0};
  if (find_header(parser, first, &plan)) {
    for (const char *line = first; plan.row && line < plan.header; line = cn_line_after(line)) {
      FieldCounts counts;
      if (holds_values(line, &counts) && counts.words == 0 && fits(&plan.names, counts) &&
          counts.numbers == plan.names.filled) {
        move_to(parser, line);
        return cn_parser_fail(parser,
                              "this row stands above the header; move it, or start it with #");
      }
    }
    return adopt_header(parser, &plan);
  }
  if (plan.row && !cn_layout_choice(parser)->list[0]) {
    find_names(parser, plan.header, NULL, &plan.names);
    move_to(parser, plan.row);
    return cn_parser_fail(parser,
                          "the row has %d fields, but the header above it has %d names. If that is "
                          "meant, say which is which with %s",
                          cn_table_best_counts(plan.row).filled, plan.names.filled,
                          cn_layout_option(parser));
  }
  return read_unnamed(parser, first, naming);
}
