/* A table of sizes becomes a sheet of cells, then classes, and then a passing curve. */
#ifndef CN_READERS_SIZES_INTERNAL_H
#define CN_READERS_SIZES_INTERNAL_H

#include <stdbool.h>

#include "readers/sizes/sizes.h"

/* ---- The sheet ----
 * The cells, without the titles and summaries that an instrument puts around them. */

enum { CN_HEADING_TEXT = 160 };

typedef enum CellKind { CELL_EMPTY, CELL_WORD, CELL_SUMMARY, CELL_NUMBER } CellKind;

/* "12", "12 %", "0.5 mm", "10-20", "<10" or "Pan", which is 0. A summary is a word such as
 * "Total" or "D50". */
typedef struct SizeCell {
  CellKind kind;
  bool is_below; /* "<10" */
  double value;
  double upper;  /* of a range; else 0 */
  double metres; /* in its own unit; 0 if it has none */
  int64_t line;
} SizeCell;

typedef struct SizeSheet {
  const char *name;
  int rows, columns;
  SizeCell *cell;
  char heading[CN_SIZE_COLUMNS][CN_HEADING_TEXT];
} SizeSheet;

/* A table whose sizes run along a row is transposed. Free `cell` after a failure too. */
CondnetStatus cn_size_sheet_read(SizeSheet *sheet, const char *path, CondnetError *error);

static inline SizeCell *cn_size_cell(const SizeSheet *sheet, int row, int column) {
  return &sheet->cell[(size_t)row * sheet->columns + column];
}

/* The unit of length that a heading names; 0 if there is none. */
double cn_heading_metres(const char *heading);

/* Whether the heading holds one of the texts, in any case. */
bool cn_heading_says(const char *heading, const char *const *texts);

#define CN_SAYS(heading, ...) cn_heading_says(heading, (const char *const[]){__VA_ARGS__, NULL})

/* ---- What the sheet means ---- */

typedef struct SizeClass {
  double size, upper; /* `upper` is 0 unless the table gives both ends */
  int row;
} SizeClass;

typedef struct SizeAnalysis {
  SizeSheet sheet;
  const SizeTableLayout *layout;
  int size_column, upper_column;
  int count;
  SizeClass class[CN_SIZE_ROWS]; /* finest first */
  double amount[CN_SIZE_ROWS];
  double metres;
  SizeCurve trial;
} SizeAnalysis;

/* Fails with the line and column of a cell. */
CondnetStatus cn_sizes_refuse(const SizeAnalysis *analysis, int row, int column, const char *cause,
                              CondnetError *error);

/* Once the column of the sizes is chosen. */
CondnetStatus cn_size_classes_read(SizeAnalysis *analysis, CondnetError *error);

/* Whether the column's amounts are numbers of particles, and not volumes. */
bool cn_amounts_count_particles(const SizeAnalysis *analysis, int column);

/* Once the classes are read. */
CondnetStatus cn_size_curve_trace(SizeAnalysis *analysis, int column, SizeCurve *curve,
                                  bool *is_cumulative, CondnetError *error);

#endif
