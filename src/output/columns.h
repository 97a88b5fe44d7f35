/* The columns of the CSV. Their order is a contract: a new one goes at the end. */
#ifndef CN_OUTPUT_COLUMNS_H
#define CN_OUTPUT_COLUMNS_H

#include <stdbool.h>

#include "base/number.h"
#include "output/shear.h"

/* What one row holds. */
typedef struct Row {
  CondnetResult result;
  double strain[3];
  BoxShape box;
} Row;

int cn_column_count(void);
const char *cn_column_name(int column);

/* "nan" for a column of a later release, and for the measures of a failed run. */
const char *cn_column_format(const Row *row, int column, char text[CN_NUMBER_TEXT]);
/* The reverse; false if `text` is no number. */
bool cn_column_parse(Row *row, int column, const char *text);

/* True for the result of a run that failed. */
bool cn_result_failed(const CondnetResult *result);

#endif
