/* The passing curve that one column of amounts gives, be it cumulative or a histogram. */
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "readers/sizes/internal.h"

/* A class without an end is given the width of the next, so it may not hold much. */
static const double MOST_IN_OPEN_CLASS = 0.25;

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
      return cn_sizes_refuse(analysis, analysis->class[k].row, column,
                             "must hold an amount of 0 or more", error);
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
  return trend->sum > 1e-30 ? CONDNET_OK
                            : cn_sizes_refuse(analysis, 0, column, "holds only zeros", error);
}

static bool is_whole(double amount) { return fabs(amount - 1) < 0.015 || fabs(amount - 100) < 1.5; }

bool cn_amounts_count_particles(const SizeAnalysis *analysis, int column) {
  const char *heading = analysis->sheet.heading[column];
  return analysis->layout->basis ? analysis->layout->basis == BASIS_NUMBER
                                 : CN_SAYS(heading, "number", "count", "q0", "anzahl") &&
                                       !CN_SAYS(heading, "vol", "mass");
}

/* Where a histogram's class lies; AMOUNTS_AUTO if that is in doubt. */
static Amounts place_of_classes(const SizeAnalysis *analysis, int column,
                                const AmountTrend *trend) {
  const char *sizes = analysis->sheet.heading[analysis->size_column];
  const char *amounts = analysis->sheet.heading[column];
  const SizeClass *class = analysis->class;
  if (class[1].upper > 0 || class[0].upper > 0 || trend->has_blank_end || CN_SAYS(sizes, "lower")) {
    return AMOUNTS_ABOVE;
  }
  if (CN_SAYS(sizes, "upper") ||
      cn_size_cell(&analysis->sheet, class[1].row, analysis->size_column)->is_below) {
    return AMOUNTS_BELOW;
  }
  if (CN_SAYS(sizes, "cent", "mid", "mean")) {
    return AMOUNTS_AROUND;
  }
  if (class[0].size == 0 || CN_SAYS(amounts, "retain") || strstr(amounts, "Volume In") ||
      CN_SAYS(sizes, "sieve", "opening", "aperture", "mesh") ||
      (CN_SAYS(amounts, "volume in", "number in") &&
       !CN_SAYS(amounts, "in %", "in per", "in class"))) {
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
  const bool says_passing = CN_SAYS(heading, "pass", "under", "finer", "<", "durchgang");
  const bool says_retained = CN_SAYS(heading, "over", "coarser", ">");
  *amounts = analysis->layout->amounts;
  if (*amounts) {
    return CONDNET_OK;
  }
  if (says_passing != says_retained) {
    *amounts = says_passing ? AMOUNTS_PASSING : AMOUNTS_RETAINED;
  } else if (CN_SAYS(heading, "cum") || strstr(heading, "Q3") || ends_whole ||
             (one_way && is_whole(trend->most))) {
    const bool rises =
        analysis->amount[analysis->count - 1 - trend->has_blank_end] > analysis->amount[0];
    *amounts = (one_way ? trend->rises_at > 0 : rises) ? AMOUNTS_PASSING : AMOUNTS_RETAINED;
  } else if (one_way && !(is_whole(trend->sum) && CN_SAYS(heading, "retain", "diff", "freq"))) {
    return cn_sizes_refuse(
        analysis, 0, column,
        "may be cumulative or not: give --sizes-are passing or retained if it is, and "
        "else above, around or below, for the class that belongs to each size",
        error);
  } else if (!(*amounts = place_of_classes(analysis, column, trend))) {
    return cn_sizes_refuse(
        analysis, 0, column,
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
    return cn_sizes_refuse(
        analysis, analysis->class[wrong].row, column,
        passes ? "falls as the size rises, so it is not what passes: mend it, or give "
                 "--sizes-are"
               : "rises with the size, so it is not all that is retained: mend it, or "
                 "give --sizes-are",
        error);
  }
  const bool has_pan = !passes && analysis->class[0].size == 0 && analysis->amount[0] > 0;
  const double whole = has_pan || is_whole(trend->most) ? trend->most : trend->most < 1 ? 1 : 100;
  if (trend->most > whole) {
    return cn_sizes_refuse(analysis, 0, column,
                           "is cumulative, so it must be in percent or in fractions", error);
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
  const bool per_logarithm = CN_SAYS(heading, "log", "dln", "q3*", "q3lg");
  const bool per_length =
      !per_logarithm && strchr(heading, '/') && cn_heading_metres(strchr(heading, '/')) > 0;
  if (!analysis->layout->amounts && strchr(heading, '%') && !per_logarithm && !per_length &&
      trend->sum < 95 && !is_whole(trend->sum)) {
    return cn_sizes_refuse(
        analysis, 0, column,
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
    return cn_sizes_refuse(analysis, 0, column, "must give amounts for two sizes or more", error);
  }
  const double open =
      fmax(is_open[0] * passing[1], is_open[1] * (passing[last] - passing[last - 1]));
  if (open > MOST_IN_OPEN_CLASS * passing[last]) {
    return cn_sizes_refuse(
        analysis, 0, column,
        "leaves over a quarter of the powder finer or coarser than every size: add a row "
        "with the size at which it ends, or check --sizes-are",
        error);
  }
  size[0] = is_open[0] ? beyond(size[1], size[2]) : size[0];
  size[last] = is_open[1] ? beyond(size[last - 1], size[last - 2]) : size[last];
  double counted = 0;
  for (int k = 1; k <= last && cn_amounts_count_particles(analysis, column); k++) {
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

CondnetStatus cn_size_curve_trace(SizeAnalysis *analysis, int column, SizeCurve *curve,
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
