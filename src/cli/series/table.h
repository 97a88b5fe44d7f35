/* A CSV of numbers under one header row, held by column. */
#ifndef CN_CLI_SERIES_TABLE_H
#define CN_CLI_SERIES_TABLE_H

#include "condnet.h"

enum { SERIES_MAX_COLUMNS = 1024 };

/* Starts as all zeros. */
typedef struct SeriesTable {
  int columns;
  char *names[SERIES_MAX_COLUMNS + 1]; /* ends with NULL */
  double *values[SERIES_MAX_COLUMNS];
  int64_t rows, capacity;
  int64_t cut_line; /* a last row that was cut short and left out; 0 if there is none */
} SeriesTable;

/* "-" is standard input. An empty field is NaN. Free the table after a failure too. */
CondnetStatus series_table_read(SeriesTable *table, const char *path, CondnetError *error);
void series_table_free(SeriesTable *table);

/* In any letter case; NULL if there is no such column. */
double *series_table_find(const SeriesTable *table, const char *name);
/* The column of this name, which is added if need be, for the caller to fill. */
CondnetStatus series_table_column(SeriesTable *table, const char *name, double **values,
                                  CondnetError *error);
/* Keeps the rows whose `key` is from `first` to `last`. */
void series_table_keep(SeriesTable *table, const double *key, double first, double last);

#endif
