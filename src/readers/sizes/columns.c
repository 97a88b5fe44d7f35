/* What the columns of a table of sizes mean, from their headings and from their values. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "readers/sizes/internal.h"
#include "readers/sizes/sizes.h"
#include "readers/text/text.h"

const char *const cn_amounts_names[] = {"auto",   "passing", "retained", "above",
                                        "around", "below",   NULL};

/* A class without an end is given the width of the next, so it may not hold much. */
static const double MOST_IN_OPEN_CLASS = 0.25;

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

/* Whether the heading holds one of the texts, in any case. */
static bool says(const char *heading, const char *const *texts) {
  for (; *texts; texts++) {
    for (const char *at = heading; *at; at++) {
      if (!cn_is_blank(*at) && cn_line_starts(at, *texts)) {
        return true;
      }
    }
  }
  return false;
}

#define SAYS(heading, ...) says(heading, (const char *const[]){__VA_ARGS__, NULL})

static CondnetStatus refuse(const SizeAnalysis *analysis, int row, int column, const char *cause,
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
  if (!holds_numbers(sheet, column) || SAYS(heading, "%", "1/", "phi", "(g)", "[g]") ||
      (!has_unit &&
       SAYS(heading, "mesh", "no.", "#", "number", "under", "over", "mass", "weight"))) {
    return 0;
  }
  return 2 * has_unit + SAYS(heading, "size", "diam", "radius", "sieve", "opening", "aperture");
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
  return best == 0 && SAYS(heading, "mesh", "no.", "#", "phi")
             ? refuse(analysis, 0, analysis->size_column,
                      "holds mesh numbers or phi, and not lengths: add a column of the openings, "
                      "or confirm it with --size-columns",
                      error)
             : CONDNET_OK;
}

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

static CondnetStatus read_classes(SizeAnalysis *analysis, CondnetError *error) {
  const SizeSheet *sheet = &analysis->sheet;
  const int column = analysis->size_column;
  analysis->metres = unit_of_sizes(sheet, column);
  const int end = end_of_classes(sheet, column);
  SizeClass *class = analysis->class;
  for (int row = 0; row < end; row++) {
    const SizeCell *cell = cn_size_cell(sheet, row, column);
    const double factor = (cell->metres > 0 ? cell->metres / analysis->metres : 1) *
                          (SAYS(sheet->heading[column], "radius") ? 2 : 1);
    if (cell->kind != CELL_NUMBER || !(cell->value == 0 || cell->value > 1e-15) ||
        cell->value > 1e15) {
      return refuse(analysis, row, column,
                    "must hold a size from 1e-15 to 1e15, or Pan; or Total, below the last size",
                    error);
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
      return refuse(analysis, class[k].row, column,
                    "is out of order: the sizes must rise or fall throughout, in one unit", error);
    }
  }
  return end < 2 + (end > 0 && class[0].size == 0 && class[0].upper == 0)
             ? refuse(analysis, 0, column, "must hold two sizes or more", error)
             : CONDNET_OK;
}

typedef struct AmountTrend {
  double sum, most;
  bool has_blank_end;
  int falls_at, rises_at; /* a class at which the amounts do so, or 0 */
} AmountTrend;

static CondnetStatus read_amounts(SizeAnalysis *analysis, int column, AmountTrend *trend,
                                  CondnetError *error) {
  *trend = (AmountTrend){0};
  for (int k = 0; k < analysis->count; k++) {
    const SizeCell *cell = cn_size_cell(&analysis->sheet, analysis->class[k].row, column);
    const bool is_end = k == 0 || k == analysis->count - 1;
    if ((cell->kind != CELL_NUMBER && !(cell->kind == CELL_EMPTY && is_end)) || cell->value < 0 ||
        cell->upper > 0) {
      return refuse(analysis, analysis->class[k].row, column, "must hold an amount of 0 or more",
                    error);
    }
    analysis->amount[k] = cell->value;
    trend->sum += cell->value;
    trend->most = fmax(trend->most, cell->value);
    trend->has_blank_end |= cell->kind == CELL_EMPTY && k > 0;
    const bool follows = k > 0 && cell->kind == CELL_NUMBER &&
                         cn_size_cell(&analysis->sheet, analysis->class[k - 1].row, column)->kind;
    trend->falls_at = follows && cell->value < analysis->amount[k - 1] ? k : trend->falls_at;
    trend->rises_at = follows && cell->value > analysis->amount[k - 1] ? k : trend->rises_at;
  }
  return trend->sum > 1e-30 ? CONDNET_OK : refuse(analysis, 0, column, "holds only zeros", error);
}

static bool is_whole(double amount) { return fabs(amount - 1) < 0.015 || fabs(amount - 100) < 1.5; }

static bool counts_particles(const SizeAnalysis *analysis, int column) {
  const char *heading = analysis->sheet.heading[column];
  return analysis->layout->basis
             ? analysis->layout->basis == BASIS_NUMBER
             : SAYS(heading, "number", "count", "q0", "anzahl") && !SAYS(heading, "vol", "mass");
}

/* Where a histogram's class lies; AMOUNTS_AUTO if that is in doubt. */
static Amounts place_of_classes(const SizeAnalysis *analysis, int column,
                                const AmountTrend *trend) {
  const char *sizes = analysis->sheet.heading[analysis->size_column];
  const char *amounts = analysis->sheet.heading[column];
  const SizeClass *class = analysis->class;
  if (class[1].upper > 0 || class[0].upper > 0 || trend->has_blank_end || SAYS(sizes, "lower")) {
    return AMOUNTS_ABOVE;
  }
  if (SAYS(sizes, "upper") ||
      cn_size_cell(&analysis->sheet, class[1].row, analysis->size_column)->is_below) {
    return AMOUNTS_BELOW;
  }
  if (SAYS(sizes, "cent", "mid", "mean")) {
    return AMOUNTS_AROUND;
  }
  if (class[0].size == 0 || SAYS(amounts, "retain") || strstr(amounts, "Volume In") ||
      SAYS(sizes, "sieve", "opening", "aperture", "mesh") ||
      (SAYS(amounts, "volume in", "number in") && !SAYS(amounts, "in %", "in per", "in class"))) {
    return AMOUNTS_ABOVE;
  }
  /* Otherwise the plain reading holds, unless a wrong one would shift the sizes by over a tenth. */
  const double ratio =
      pow(class[analysis->count - 1].size / class[0].size, 1.0 / (analysis->count - 1));
  return ratio <= 1.21 ? AMOUNTS_AROUND : AMOUNTS_AUTO;
}

static CondnetStatus choose_amounts(const SizeAnalysis *analysis, int column,
                                    const AmountTrend *trend, Amounts *amounts,
                                    CondnetError *error) {
  const char *heading = analysis->sheet.heading[column];
  const bool one_way = !trend->falls_at != !trend->rises_at;
  const bool ends_whole =
      is_whole(trend->most) && trend->sum > 1.02 * trend->most &&
      fmax(analysis->amount[0], analysis->amount[analysis->count - 1]) == trend->most;
  const bool says_passing = SAYS(heading, "pass", "under", "finer", "<", "durchgang");
  const bool says_retained = SAYS(heading, "over", "coarser", ">");
  *amounts = analysis->layout->amounts;
  if (*amounts) {
    return CONDNET_OK;
  }
  if (says_passing != says_retained) {
    *amounts = says_passing ? AMOUNTS_PASSING : AMOUNTS_RETAINED;
  } else if (SAYS(heading, "cum") || strstr(heading, "Q3") || ends_whole ||
             (one_way && is_whole(trend->most))) {
    const bool rises =
        analysis->amount[analysis->count - 1 - trend->has_blank_end] > analysis->amount[0];
    *amounts = (one_way ? trend->rises_at > 0 : rises) ? AMOUNTS_PASSING : AMOUNTS_RETAINED;
  } else if (one_way && !(is_whole(trend->sum) && SAYS(heading, "retain", "diff", "freq"))) {
    return refuse(analysis, 0, column,
                  "may be cumulative or not: give --sizes-are passing or retained if it is, and "
                  "else above, around or below, for the class that belongs to each size",
                  error);
  } else if (!(*amounts = place_of_classes(analysis, column, trend))) {
    return refuse(analysis, 0, column,
                  "is a histogram, but its sizes may be the middles or the edges of the classes: "
                  "give --sizes-are around, above (as on sieves) or below",
                  error);
  }
  return CONDNET_OK;
}

/* The size one class beyond the finest or the coarsest, by at most a factor of 2. */
static double beyond(double end, double inner) {
  return end * (inner > 0 ? fmin(fmax(end / inner, 0.5), 2) : 2);
}

static void add_point(SizeCurve *curve, double size, double passing) {
  curve->size[curve->count] = size;
  curve->passing[curve->count++] = passing;
}

/* The ends of the curve have the sizes 0 and infinity. */
static CondnetStatus trace_cumulative(const SizeAnalysis *analysis, int column,
                                      const AmountTrend *trend, bool passes, SizeCurve *curve,
                                      CondnetError *error) {
  const int wrong = passes ? trend->falls_at : trend->rises_at;
  if (wrong > 0) {
    return refuse(analysis, analysis->class[wrong].row, column,
                  passes ? "falls as the size rises, so it is not what passes: mend it, or give "
                           "--sizes-are"
                         : "rises with the size, so it is not all that is retained: mend it, or "
                           "give --sizes-are",
                  error);
  }
  const bool has_pan = !passes && analysis->class[0].size == 0 && analysis->amount[0] > 0;
  const double whole = has_pan || is_whole(trend->most) ? trend->most : trend->most < 1 ? 1 : 100;
  if (trend->most > whole) {
    return refuse(analysis, 0, column, "is cumulative, so it must be in percent or in fractions",
                  error);
  }
  add_point(curve, 0, 0);
  for (int k = 0; k < analysis->count; k++) {
    const SizeClass *class = &analysis->class[k];
    const double size = passes && class->upper > class->size ? class->upper : class->size;
    const double share = analysis->amount[k] / whole;
    if (size > curve->size[curve->count - 1] &&
        cn_size_cell(&analysis->sheet, class->row, column)->kind == CELL_NUMBER) {
      add_point(curve, size, passes ? share : 1 - share);
    }
  }
  const double top = analysis->class[analysis->count - 1].upper;
  add_point(curve, top > curve->size[curve->count - 1] ? top : INFINITY, 1);
  return CONDNET_OK;
}

/* The edge below class k. */
static double edge_of(const SizeAnalysis *analysis, Amounts amounts, int k) {
  const SizeClass *class = analysis->class;
  const int last = analysis->count - 1;
  if (amounts == AMOUNTS_ABOVE) {
    return k <= last                              ? class[k].size
           : class[last].upper > class[last].size ? class[last].upper
                                                  : INFINITY;
  }
  if (amounts == AMOUNTS_BELOW) {
    return k > 0 ? class[k - 1].size : 0;
  }
  const double below = k > 0 ? class[k - 1].size : beyond(class[0].size, class[1].size);
  const double above = k <= last ? class[k].size : beyond(class[last].size, class[last - 1].size);
  return below > 0 || k == 0 ? sqrt(below * above) : above / 2;
}

static CondnetStatus trace_histogram(const SizeAnalysis *analysis, int column,
                                     const AmountTrend *trend, Amounts amounts, SizeCurve *curve,
                                     CondnetError *error) {
  const char *heading = analysis->sheet.heading[column];
  const bool per_logarithm = SAYS(heading, "log", "dln", "q3*", "q3lg");
  const bool per_length =
      !per_logarithm && strchr(heading, '/') && cn_heading_metres(strchr(heading, '/')) > 0;
  if (!analysis->layout->amounts && strchr(heading, '%') && !per_logarithm && !per_length &&
      trend->sum < 95 && !is_whole(trend->sum)) {
    return refuse(analysis, 0, column,
                  "is in percent, but adds up to less than 95: add the missing rows, or confirm it "
                  "with --sizes-are above, around or below",
                  error);
  }
  add_point(curve, edge_of(analysis, amounts, 0), 0);
  for (int k = 0; k < analysis->count; k++) {
    const double lo = curve->size[k];
    const double hi = edge_of(analysis, amounts, k + 1);
    const double width = !(lo > 0 && isfinite(hi)) ? !(per_length || per_logarithm)
                         : per_length              ? hi - lo
                         : per_logarithm           ? log(hi / lo)
                                                   : 1;
    add_point(curve, hi, curve->passing[k] + width * analysis->amount[k]);
  }
  return CONDNET_OK;
}

/* Gives the open classes an end, and turns numbers into volumes. */
static CondnetStatus finish_curve(const SizeAnalysis *analysis, int column, SizeCurve *curve,
                                  CondnetError *error) {
  double *size = curve->size;
  double *passing = curve->passing;
  const int last = curve->count - 1;
  const bool is_open[2] = {size[0] == 0, isinf(size[last])};
  if (last - is_open[0] - is_open[1] < 1 || !(size[1] > 0) || !(passing[last] > 0)) {
    return refuse(analysis, 0, column, "must give amounts for two sizes or more", error);
  }
  const double open =
      fmax(is_open[0] * passing[1], is_open[1] * (passing[last] - passing[last - 1]));
  if (open > MOST_IN_OPEN_CLASS * passing[last]) {
    return refuse(analysis, 0, column,
                  "leaves over a quarter of the powder finer or coarser than every size: add a row "
                  "with the size at which it ends, or check --sizes-are",
                  error);
  }
  size[0] = is_open[0] ? beyond(size[1], size[2]) : size[0];
  size[last] = is_open[1] ? beyond(size[last - 1], size[last - 2]) : size[last];
  double counted = 0;
  for (int k = 1; k <= last && counts_particles(analysis, column); k++) {
    const double growth = 3 * log(size[k] / size[k - 1]);
    const double number = passing[k] - counted;
    counted = passing[k];
    passing[k] =
        passing[k - 1] + number * pow(size[k], 3) * (growth > 0 ? growth / expm1(growth) : 1);
  }
  for (int k = 0; k <= last; k++) {
    passing[k] /= passing[last];
  }
  curve->metres = analysis->metres;
  return CONDNET_OK;
}

static CondnetStatus trace(SizeAnalysis *analysis, int column, SizeCurve *curve,
                           bool *is_cumulative, CondnetError *error) {
  AmountTrend trend;
  Amounts amounts = AMOUNTS_AUTO;
  CN_TRY(read_amounts(analysis, column, &trend, error));
  CN_TRY(choose_amounts(analysis, column, &trend, &amounts, error));
  *is_cumulative = amounts == AMOUNTS_PASSING || amounts == AMOUNTS_RETAINED;
  curve->count = 0;
  CN_TRY(*is_cumulative
             ? trace_cumulative(analysis, column, &trend, amounts == AMOUNTS_PASSING, curve, error)
             : trace_histogram(analysis, column, &trend, amounts, curve, error));
  return finish_curve(analysis, column, curve, error);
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
  CondnetStatus status = refuse(analysis, 0, analysis->size_column,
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
    const CondnetStatus traced = trace(analysis, column, &analysis->trial, &is_cumulative, &cause);
    const bool is_size = given < 0 && (size_merit(sheet, column) > 1 ||
                                       SAYS(sheet->heading[column], "mesh", "no.", "phi") ||
                                       cn_line_starts(sheet->heading[column], "sieve #"));
    const int merit = is_size ? 0 : 1 + 2 * !counts_particles(analysis, column) + is_cumulative;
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
  CN_TRY(read_classes(analysis, error));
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
