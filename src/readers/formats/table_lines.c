/* What kind of line a line of a table is. */
#include "readers/formats/formats.h"

bool cn_table_is_comment(const char *line) {
  static const char *const CELL_ERRORS[] = {"#N/A",  "#NV",    "#DIV/0!", "#VALUE!", "#WERT!",
                                            "#REF!", "#NAME?", "#NUM!",   "#NULL!",  "#ZAHL!"};
  line = cn_skip_blanks(line);
  for (size_t i = 0; *line == '#' && i < sizeof CELL_ERRORS / sizeof *CELL_ERRORS; i++) {
    const char *rest = cn_line_starts(line, CELL_ERRORS[i]);
    if (rest && (*rest == ',' || *rest == ';' || cn_is_blank(*rest))) {
      return false;
    }
  }
  return *line == '#' || *line == '%' || *line == '!' || (line[0] == '/' && line[1] == '/');
}

bool cn_table_time_line(const char *line, double *time) {
  const char *rest = cn_line_starts(line + (*line == '"'), "TIME:");
  if (!rest) {
    return false;
  }
  rest = cn_skip_blanks(rest + (*rest == '"'));
  const char separator = (char)(*rest == ',' || *rest == ';' ? *rest++ : ' ');
  Field field;
  return cn_field_next(&rest, separator, &field) && cn_field_number(field, time, NULL);
}

FieldCounts cn_table_count_fields(const char *line, char separator) {
  FieldCounts counts = {.separator = separator};
  for (Field field; cn_field_next(&line, separator, &field);) {
    double value = 0;
    counts.fields++;
    if (field.length > 0) {
      counts.filled = counts.fields;
      ++*(cn_field_number(field, &value, NULL) ? &counts.numbers : &counts.words);
    }
  }
  return counts;
}

FieldCounts cn_table_best_counts(const char *line) {
  FieldCounts best = cn_table_count_fields(line, ';');
  for (const char *separator = "\t|, :"; *separator; separator++) {
    const FieldCounts counts = cn_table_count_fields(line, *separator);
    /* "1 ; 2" has as many numbers between blanks, but a word too. */
    if (counts.numbers > best.numbers ||
        (counts.numbers == best.numbers && counts.words < best.words)) {
      best = counts;
    }
  }
  return best;
}
