/* The classes of a table of sizes, from its column of sizes. */
#include "base/error.h"
#include "readers/sizes/internal.h"

/* In the unit of the heading, or else in the smallest unit of any cell. */
static double unit_of_sizes(const SizeSheet *sheet, int column) {
  double metres = cn_heading_metres(sheet->heading[column]);
  for (int row = metres > 0 ? sheet->rows : 0; row < sheet->rows; row++) {
    const double own = cn_size_cell(sheet, row, column)->metres;
    metres = own > 0 && (metres == 0 || own < metres) ? own : metres;
  }
  return metres;
}

/* Below the classes, the first row without a size is a summary, or stands apart. */
static int end_of_classes(const SizeSheet *sheet, int column) {
  int end = sheet->rows;
  while (end > 0 && cn_size_cell(sheet, end - 1, column)->kind != CELL_NUMBER) {
    end--;
  }
  if (end == 0 || end == sheet->rows) {
    return end;
  }
  const SizeCell *next = cn_size_cell(sheet, end, column);
  const bool may_end = next->kind == CELL_SUMMARY ||
                       cn_size_cell(sheet, end, 0)->kind == CELL_SUMMARY ||
                       next->line != cn_size_cell(sheet, end - 1, column)->line + 1;
  return end + !may_end;
}

CondnetStatus cn_size_classes_read(SizeAnalysis *analysis, CondnetError *error) {
  const SizeSheet *sheet = &analysis->sheet;
  const int column = analysis->size_column;
  analysis->metres = unit_of_sizes(sheet, column);
  const int end = end_of_classes(sheet, column);
  SizeClass *class = analysis->class;
  for (int row = 0; row < end; row++) {
    const SizeCell *cell = cn_size_cell(sheet, row, column);
    const double factor = (cell->metres > 0 ? cell->metres / analysis->metres : 1) *
                          (CN_SAYS(sheet->heading[column], "radius") ? 2 : 1);
    if (cell->kind != CELL_NUMBER || !(cell->value == 0 || cell->value > 1e-15) ||
        cell->value > 1e15) {
      return cn_sizes_refuse(
          analysis, row, column,
          "must hold a size from 1e-15 to 1e15, or Pan; or Total, below the last size", error);
    }
    const double upper = analysis->upper_column < 0
                             ? cell->upper
                             : cn_size_cell(sheet, row, analysis->upper_column)->value;
    class[row] = (SizeClass){factor * cell->value, factor * upper, row};
  }
  analysis->count = end;
  const bool falls = end > 0 && class[0].size > class[end - 1].size;
  for (int k = 0; falls && 2 * k < end; k++) {
    const SizeClass kept = class[k];
    class[k] = class[end - 1 - k];
    class[end - 1 - k] = kept;
  }
  if (end > 1 && class[0].size == class[1].size &&
      cn_size_cell(sheet, class[0].row, column)->is_below) {
    class[0] =
        (SizeClass){0, class[0].upper > 0 || class[1].upper > 0 ? class[1].size : 0, class[0].row};
  }
  for (int k = 1; k < end; k++) {
    if (!(class[k].size > class[k - 1].size)) {
      return cn_sizes_refuse(analysis, class[k].row, column,
                             "is out of order: the sizes must rise or fall throughout, in one unit",
                             error);
    }
  }
  return end < 2 + (end > 0 && class[0].size == 0 && class[0].upper == 0)
             ? cn_sizes_refuse(analysis, 0, column, "must hold two sizes or more", error)
             : CONDNET_OK;
}
