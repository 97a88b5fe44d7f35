/* The CSV series. A row goes out in one write, and a failed one is taken back. */
#ifndef CN_OUTPUT_CSV_H
#define CN_OUTPUT_CSV_H

#include "output/columns.h"
#include "output/files.h"

enum { CN_CSV_MAX_COLUMNS = 512, CN_CSV_LINE = CN_CSV_MAX_COLUMNS * CN_NUMBER_TEXT + 1 };

typedef enum CsvTarget { CSV_CLOSED, CSV_FILE, CSV_PIPE, CSV_STDOUT } CsvTarget;

/* Starts as all zeros. */
typedef struct Csv {
  CsvTarget target;
  int descriptor;
  char path[CN_PATH_TEXT];
  bool append;
  bool begun;        /* what the file held has been replaced or continued */
  int columns;       /* of the file, which another release may have started */
  off_t header, end; /* where the header ends, and the last whole row */
} Csv;

/* Checks the path. What the file holds stays until the first row. */
CondnetStatus cn_csv_open(Csv *csv, const char *path, bool append, CondnetError *error);
/* The first row of an appended series brings the earlier flips into `shear`. */
CondnetStatus cn_csv_write(Csv *csv, const CondnetResult *result, Shear *shear,
                           CondnetError *error);
void cn_csv_close(Csv *csv);

/* For `append yes`, on a file that is not empty. */

/* Refuses a file that is not a series of ours; sets `columns` and `header`. */
CondnetStatus cn_csv_check_stored(Csv *csv, CondnetError *error);
/* Drops the rows that `next` and its successors replace, and a row that was cut short. */
CondnetStatus cn_csv_continue(Csv *csv, const CondnetResult *next, Shear *shear,
                              CondnetError *error);

#endif
