/* Which columns of a table hold the sizes and the amounts, by their headings and their values. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "readers/sizes/internal.h"
#include "readers/sizes/sizes.h"
#include "readers/text/text.h"

const char *const cn_amounts_names[] = {"auto",   "passing", "retained", "above",
                                        "around", "below",   NULL};

bool cn_heading_says(const char *heading, const char *const *texts) {
  for (; *texts; texts++) {
    for (const char *at = heading; *at; at++) {
      if (!cn_is_blank(*at) && cn_line_starts(at, *texts)) {
        return true;
      }
    }
  }
  return false;
}

CondnetStatus cn_sizes_refuse(const SizeAnalysis *analysis, int row, int column, const char *cause,
                              CondnetError *error) {
  return cn_fail(error, CONDNET_ERROR_DATA, "%s:%" PRId64 ": column %d %s", analysis->sheet.name,
                 cn_size_cell(&analysis->sheet, row, column)->line, column + 1, cause);
}

static bool holds_numbers(const SizeSheet *sheet, int column) {
  int numbers = 0;
  for (int row = 0; row < sheet->rows; row++) {
    numbers += cn_size_cell(sheet, row, column)->kind == CELL_NUMBER;
  }
  return 2 * numbers > sheet->rows;
}

static bool counts_rows(const SizeSheet *sheet, int column) {
  const double first = cn_size_cell(sheet, 0, column)->value;
  bool counts = sheet->columns > 2 && (first == 0 || first == 1);
  for (int row = 0; row < sheet->rows; row++) {
    counts &= cn_size_cell(sheet, row, column)->value == first + row;
  }
  return counts;
}

/* Above 0 if it may hold sizes. A mesh number is no size. */
static int size_merit(const SizeSheet *sheet, int column) {
  const char *heading = sheet->heading[column];
  bool has_unit = cn_heading_metres(heading) > 0;
  for (int row = 0; row < sheet->rows; row++) {
    has_unit |= cn_size_cell(sheet, row, column)->metres > 0;
  }
  if (!holds_numbers(sheet, column) || CN_SAYS(heading, "%", "1/", "phi", "(g)", "[g]") ||
      (!has_unit &&
       CN_SAYS(heading, "mesh", "no.", "#", "number", "under", "over", "mass", "weight"))) {
    return 0;
  }
  return 2 * has_unit + CN_SAYS(heading, "size", "diam", "radius", "sieve", "opening", "aperture");
}

/* Whether the second column is the first, moved by one row. */
static bool are_edges(const SizeSheet *sheet, int lower, int upper) {
  bool rising = true;
  bool falling = true;
  for (int row = 1; row < sheet->rows; row++) {
    rising &= cn_size_cell(sheet, row, lower)->value == cn_size_cell(sheet, row - 1, upper)->value;
    falling &= cn_size_cell(sheet, row - 1, lower)->value == cn_size_cell(sheet, row, upper)->value;
  }
  const int middle = sheet->rows / 2;
  return sheet->rows > 2 && (rising || falling) &&
         cn_size_cell(sheet, middle, lower)->value < cn_size_cell(sheet, middle, upper)->value;
}

static CondnetStatus choose_size_column(SizeAnalysis *analysis, CondnetError *error) {
  const SizeSheet *sheet = &analysis->sheet;
  const SizeTableLayout *layout = analysis->layout;
  if (layout->size_column > sheet->columns || layout->amount_column > sheet->columns) {
    return cn_fail(error, CONDNET_ERROR_DATA, "%s: --size-columns: the table has only %d columns",
                   sheet->name, sheet->columns);
  }
  analysis->size_column = (int)layout->size_column - 1;
  analysis->upper_column = -1;
  for (int k = 0; k < sheet->columns * sheet->columns; k++) {
    const int lower = k / sheet->columns;
    if ((layout->size_column == 0 || lower == analysis->size_column) &&
        are_edges(sheet, lower, k % sheet->columns)) {
      analysis->size_column = lower;
      analysis->upper_column = k % sheet->columns;
      break;
    }
  }
  if (analysis->size_column >= 0) {
    return CONDNET_OK;
  }
  int best = -1;
  int equals = 0;
  int numeric = 0;
  for (int column = 0; column < sheet->columns; column++) {
    const int merit = size_merit(sheet, column);
    if (holds_numbers(sheet, column) && (merit > 0 || !counts_rows(sheet, column))) {
      numeric++;
      equals = merit > best ? 1 : equals + (merit == best);
      analysis->size_column = merit > best ? column : analysis->size_column;
      best = merit > best ? merit : best;
    }
  }
  if (numeric < 2 || (equals > 1 && numeric > 2)) {
    return cn_fail(error, CONDNET_ERROR_DATA,
                   "%s: which columns hold the size and the amount? Give their numbers, as in "
                   "--size-columns 1 2",
                   sheet->name);
  }
  const char *heading = sheet->heading[analysis->size_column];
  return best == 0 && CN_SAYS(heading, "mesh", "no.", "#", "phi")
             ? cn_sizes_refuse(
                   analysis, 0, analysis->size_column,
                   "holds mesh numbers or phi, and not lengths: add a column of the openings, "
                   "or confirm it with --size-columns",
                   error)
             : CONDNET_OK;
}

static bool agree(const SizeCurve *a, const SizeCurve *b) {
  bool same = a->count == b->count;
  for (int k = 0; same && k < a->count; k++) {
    same = fabs(a->passing[k] - b->passing[k]) < 0.01;
  }
  return same;
}

/* Volumes are preferred to numbers, and then a cumulative column, whose sizes leave no doubt. A
 * column that cannot be read is passed over only for a better one. */
static CondnetStatus choose_curve(SizeAnalysis *analysis, SizeCurve *curve, CondnetError *error) {
  const SizeSheet *sheet = &analysis->sheet;
  const int given = (int)analysis->layout->amount_column - 1;
  CondnetStatus status = cn_sizes_refuse(analysis, 0, analysis->size_column,
                                         "has no amounts beside it: give --size-columns", error);
  int best = -1;
  int chosen = 0;
  for (int column = 0; column < sheet->columns; column++) {
    if (given >= 0 ? column != given
                   : column == analysis->size_column || column == analysis->upper_column ||
                         !holds_numbers(sheet, column) || counts_rows(sheet, column)) {
      continue;
    }
    CondnetError cause;
    bool is_cumulative = false;
    const CondnetStatus traced =
        cn_size_curve_trace(analysis, column, &analysis->trial, &is_cumulative, &cause);
    const bool is_size = given < 0 && (size_merit(sheet, column) > 1 ||
                                       CN_SAYS(sheet->heading[column], "mesh", "no.", "phi") ||
                                       cn_line_starts(sheet->heading[column], "sieve #"));
    const int merit =
        is_size ? 0 : 1 + 2 * !cn_amounts_count_particles(analysis, column) + is_cumulative;
    if (merit > best) {
      status = traced == CONDNET_OK ? traced : cn_fail(error, traced, "%s", cause.message);
      *curve = analysis->trial;
      best = merit;
      chosen = column;
    } else if (merit == best && !(traced == CONDNET_OK && agree(curve, &analysis->trial))) {
      status = cn_fail(error, CONDNET_ERROR_DATA,
                       "%s: columns %d and %d could both be the amounts, and they differ: choose "
                       "one, as in --size-columns %d %d",
                       sheet->name, chosen + 1, column + 1, analysis->size_column + 1, column + 1);
    }
  }
  return status;
}

static CondnetStatus analyse(SizeAnalysis *analysis, const char *path, SizeCurve *curve,
                             CondnetError *error) {
  CN_TRY(cn_size_sheet_read(&analysis->sheet, path, error));
  CN_TRY(choose_size_column(analysis, error));
  CN_TRY(cn_size_classes_read(analysis, error));
  return choose_curve(analysis, curve, error);
}

CondnetStatus cn_read_size_table(const char *path, const SizeTableLayout *layout, SizeCurve *curve,
                                 CondnetError *error) {
  SizeAnalysis *analysis = calloc(1, sizeof *analysis);
  CondnetStatus status = CONDNET_ERROR_MEMORY;
  if (analysis) {
    analysis->layout = layout;
    status = analyse(analysis, path, curve, error);
    free(analysis->sheet.cell);
    free(analysis);
  }
  return status == CONDNET_ERROR_MEMORY ? cn_fail(error, status, "%s: out of memory", path)
                                        : status;
}
