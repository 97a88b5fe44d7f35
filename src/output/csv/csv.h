/* The CSV output. */
#ifndef CN_OUTPUT_CSV_CSV_H
#define CN_OUTPUT_CSV_CSV_H

#include "base/number.h"
#include "evaluator/columns.h"
#include "output/files/files.h"
#include "output/resume.h"

/* ---- Columns ----
 * The columns of the CSV, counted from 0, as text. */

int cn_column_count(void);
/* NULL past the last. */
const char *cn_column_name(int place);

/* "nan" for a column of a later release, and for the measures of a failed run. */
const char *cn_column_format(const ResultRow *row, int place, char text[CN_NUMBER_TEXT]);
/* The reverse; false if `text` is no number. */
bool cn_column_parse(ResultRow *row, int place, const char *text);

/* ---- Csv ----
 * The CSV series. A row goes out in one write, and a failed one is taken back. */

enum { CN_CSV_MAX_COLUMNS = 512, CN_CSV_LINE = CN_CSV_MAX_COLUMNS * CN_NUMBER_TEXT + 1 };

typedef enum CsvTarget { CSV_CLOSED, CSV_FILE, CSV_PIPE, CSV_STDOUT } CsvTarget;

/* Starts as all zeros. */
typedef struct Csv {
  CsvTarget target;
  int descriptor;
  char path[CN_PATH_TEXT];
  RunHistory lineage;
  bool begun;             /* what the file held has been replaced or continued */
  int columns;            /* of the file, which another release may have started */
  off_t header, end;      /* where the header ends, and the file */
  ResumeDecision verdict; /* once begun */
  CsvMatch csv_match;
} Csv;

/* Checks the path. What the file holds stays until cn_csv_begin. */
CondnetStatus cn_csv_open(Csv *csv, const char *path, Switch append, CondnetError *error);
/* Makes way for the rows from `next` on, and brings the earlier flips into `shear`. `witness` is
 * NULL, or the last entry of the run's VTK series. Does nothing the second time. */
CondnetStatus cn_csv_begin(Csv *csv, const Stamp *next, const Stamp *witness, Shear *shear,
                           Notice *notice, CondnetError *error);
CondnetStatus cn_csv_write(Csv *csv, const CondnetResult *result, const Shear *shear,
                           CondnetError *error);
void cn_csv_close(Csv *csv);

/* For a file that is not empty. */

/* Refuses a file that is not a series of ours; sets `columns` and `header`. */
CondnetStatus cn_csv_check_stored(Csv *csv, CondnetError *error);
/* Sets aside the rows that the run replaces, and a row that was cut short. */
CondnetStatus cn_csv_settle_stored(Csv *csv, const Stamp *next, const Stamp *witness, Shear *shear,
                                   Notice *notice, CondnetError *error);

#endif
