/* The cells of a table of sizes, without the titles and summaries that an instrument puts around
 * it.
 */
#ifndef CN_READERS_SIZES_INTERNAL_H
#define CN_READERS_SIZES_INTERNAL_H

#include <stdbool.h>

#include "readers/sizes/sizes.h"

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

#endif
