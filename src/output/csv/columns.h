/* The columns of the CSV, counted from 0, as text. */
#ifndef CN_OUTPUT_CSV_COLUMNS_H
#define CN_OUTPUT_CSV_COLUMNS_H

#include "base/number.h"
#include "evaluator/columns.h"

int cn_column_count(void);
/* NULL past the last. */
const char *cn_column_name(int place);

/* "nan" for a column of a later release, and for the measures of a failed run. */
const char *cn_column_format(const ResultRow *row, int place, char text[CN_NUMBER_TEXT]);
/* The reverse; false if `text` is no number. */
bool cn_column_parse(ResultRow *row, int place, const char *text);

#endif
