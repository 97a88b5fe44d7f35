#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "output/csv/csv.h"

/* The column with a number at this place, and which of its numbers that is; or else NULL. */
static const Column *column_at(int place, int *component) {
  for (const Column *column = cn_columns(CONDNET_TABLE_RESULT); column->member.name; column++) {
    const int past = place + 1 - column->csv;
    *component = column->alternates ? past / 2 : past;
    if (column->csv > 0 && past >= 0 && *component < (int)column->member.layout &&
        !(column->alternates && past % 2)) {
      return column;
    }
  }
  return NULL;
}

int cn_column_count(void) {
  int count = 0;
  for (const Column *column = cn_columns(CONDNET_TABLE_RESULT); column->member.name; column++) {
    count += column->csv > 0 ? (int)column->member.layout : 0;
  }
  return count;
}

const char *cn_column_name(int place) {
  int k = 0;
  const Column *column = column_at(place, &k);
  return column ? column->csv_names[k] : NULL;
}

const char *cn_column_format(const ResultRow *row, int place, char text[CN_NUMBER_TEXT]) {
  int k = 0;
  const Column *column = column_at(place, &k);
  if (!column || (!column->is_given && cn_result_failed(&row->result))) {
    return cn_format_double(NAN, text);
  }
  const void *values = cn_column_values(&column->member, CONDNET_TABLE_RESULT, row);
  if (column->member.type == CONDNET_TYPE_REAL) {
    return cn_format_double(((const double *)values)[k] + 0.0, text); /* -0 + 0 is 0 */
  }
  snprintf(text, CN_NUMBER_TEXT, "%" PRId64, cn_column_integer(&column->member, values, k));
  return text;
}

bool cn_column_parse(ResultRow *row, int place, const char *text) {
  double real = 0;
  if (!cn_parse_double(text, &real)) {
    return false;
  }
  int k = 0;
  const Column *column = column_at(place, &k);
  if (!column) {
    return true;
  }
  void *values = (char *)row + column->member.offset;
  int64_t whole = 0;
  if (column->member.type == CONDNET_TYPE_REAL) {
    ((double *)values)[k] = real;
  } else if (!cn_parse_integer(text, &whole)) {
    return !column->is_given && isnan(real);
  } else if (column->member.type == CONDNET_TYPE_INT32) {
    ((int32_t *)values)[k] = (int32_t)whole;
  } else {
    ((int64_t *)values)[k] = whole;
  }
  return true;
}
