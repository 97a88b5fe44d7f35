/* Sizes are not drawn at random. A distribution is cut into slices that hold one particle each, and
 * the particle has the volume of its slice, so every seed has the same, right, curve by volume. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "generators/random/internal.h"

enum { LOGNORMAL_POINTS = 801 };

/* Fines can use up all the particles, and leave one to stand for all the coarse ones. If that one
 * has more than WANTED_LARGEST of its type's volume, up to MOST_FINES of it are coarsened,
 * unless that leaves it with over LEAST_GAIN of what it had. */
static const double WANTED_LARGEST = 0.02, MOST_LARGEST = 0.25, MOST_FINES = 0.05, LEAST_GAIN = 0.8;
enum { FINES_STEPS = 10 };

/* Beyond this, the finest particles may be left inside the largest. */
static const double MOST_SIZE_RATIO = 1000;

typedef struct SizeBlend {
  int dim, count;
  SizeCurve curve[CN_MOST_TYPES];
  double share[CN_MOST_TYPES]; /* of the volume */
  double fines[CN_MOST_TYPES]; /* the share of a type that is given the size of its coarsest */
  int32_t particles[CN_MOST_TYPES];
} SizeBlend;

static void tabulate(const Powder *powder, SizeCurve *curve) {
  const bool has_one_size = powder->spread == 1;
  curve->count = has_one_size ? 2 : LOGNORMAL_POINTS;
  for (int k = 0; k < curve->count; k++) {
    const double deviations = 8 * (2.0 * k / (curve->count - 1) - 1);
    curve->size[k] = powder->median * pow(powder->spread, deviations);
    curve->passing[k] = has_one_size ? k : erfc(-deviations / M_SQRT2) / 2;
  }
}

static double size_at(const SizeCurve *curve, double passing) {
  int k = 1;
  while (k < curve->count - 1 && curve->passing[k] <= passing) {
    k++;
  }
  const double rise = curve->passing[k] - curve->passing[k - 1];
  const double part = rise > 0 ? cn_max(passing - curve->passing[k - 1], 0) / rise : 0;
  return curve->size[k - 1] * pow(curve->size[k] / curve->size[k - 1], part);
}

/* A piece of a curve over which the volume is even in the logarithm of the size. Its number of
 * particles, each of the volume size^dim, is volume (1 - exp(-growth)) / (growth * start). */
typedef struct CurvePiece {
  double volume, start, growth, number;
} CurvePiece;

/* CurvePiece 0 is the fines. */
static CurvePiece piece_of(const SizeBlend *blend, int type, int k, double cut) {
  const SizeCurve *curve = &blend->curve[type];
  const double fines = blend->fines[type];
  const double least = k == 0 ? cut : cn_max(curve->size[k - 1], cut);
  CurvePiece piece = {
      k == 0 ? fines : cn_max(curve->passing[k] - cn_max(curve->passing[k - 1], fines), 0),
      pow(least, blend->dim), k == 0 ? 0 : blend->dim * cn_max(log(curve->size[k] / least), 0), 0};
  piece.number =
      piece.volume / piece.start * (piece.growth > 0 ? -expm1(-piece.growth) / piece.growth : 1);
  return piece;
}

static double number_in_unit_volume(const SizeBlend *blend, int type) {
  const double cut = size_at(&blend->curve[type], blend->fines[type]);
  double number = 0;
  for (int k = 0; k < blend->curve[type].count; k++) {
    number += piece_of(blend, type, k, cut).number;
  }
  return number;
}

/* The volumes of the `wanted` largest of `count` slices, largest first, as shares of the whole. */
static void slice(const SizeBlend *blend, int type, double count, int32_t wanted, double *volume) {
  const double each = number_in_unit_volume(blend, type) / count;
  const double cut = size_at(&blend->curve[type], blend->fines[type]);
  int k = blend->curve[type].count - 1;
  CurvePiece piece = piece_of(blend, type, k, cut);
  double number_above = 0;
  double volume_above = 0;
  double taken = 0;
  for (int32_t p = 0; p < wanted; p++) {
    while (k > 0 && number_above + piece.number < (p + 1) * each) {
      number_above += piece.number;
      volume_above += piece.volume;
      piece = piece_of(blend, type, --k, cut);
    }
    const double part =
        piece.number > 0 ? cn_min(((p + 1) * each - number_above) / piece.number, 1) : 0;
    const double reached =
        volume_above +
        piece.volume * (piece.growth > 0 ? log1p(part * expm1(piece.growth)) / piece.growth : part);
    volume[p] = reached - taken;
    taken = reached;
  }
}

static bool is_equal(const SizeCurve *curve) {
  return curve->size[0] == curve->size[curve->count - 1];
}

/* Shares `count` particles among the types. Returns the greatest part of a type that one holds. */
static double share_out(const SizeBlend *blend, double count, double particles[CN_MOST_TYPES],
                        double largest[CN_MOST_TYPES]) {
  double sum = 0;
  for (int t = 0; t < blend->count; t++) {
    particles[t] = blend->share[t] * number_in_unit_volume(blend, t);
    sum += particles[t];
  }
  double worst = 0;
  for (int t = 0; t < blend->count; t++) {
    particles[t] *= count / sum;
    largest[t] = blend->count > 1 ? 1 / particles[t] : 0;
    if (!is_equal(&blend->curve[t])) {
      slice(blend, t, particles[t], 1, &largest[t]);
    }
    worst = cn_max(worst, largest[t]);
  }
  return worst;
}

static CondnetStatus count_particles(SizeBlend *blend, int32_t count, CondnetError *error) {
  double particles[CN_MOST_TYPES];
  double largest[CN_MOST_TYPES];
  share_out(blend, count, particles, largest);
  for (int t = 0; t < blend->count; t++) {
    const double before = largest[t];
    for (int step = 1; largest[t] > WANTED_LARGEST && step <= FINES_STEPS; step++) {
      blend->fines[t] = MOST_FINES * ((double)step / FINES_STEPS);
      share_out(blend, count, particles, largest);
    }
    if (blend->fines[t] == MOST_FINES && largest[t] > LEAST_GAIN * before) {
      blend->fines[t] = 0;
      share_out(blend, count, particles, largest);
    }
  }
  double needed = count;
  while (share_out(blend, needed, particles, largest) > MOST_LARGEST && needed < 1e30) {
    needed *= 1.25;
  }
  if (needed > count) {
    const double unit = pow(10, cn_max(floor(log10(needed)) - 1, 0));
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "%d particles are too few for these sizes, as one would hold over a quarter of "
                   "the volume of its type: give --n %.0f or more, or narrower sizes",
                   count, unit * ceil(needed / unit));
  }
  double sum = 0;
  int32_t given = 0;
  for (int t = 0; t < blend->count; t++) {
    sum += particles[t];
    blend->particles[t] = (int32_t)lround(sum) - given;
    given += blend->particles[t];
  }
  return CONDNET_OK;
}

/* Tables in different units are converted to that of the first. */
static CondnetStatus read_curves(const Mixture *mixture, SizeBlend *blend,
                                 CondnetGeneration *report, CondnetError *error) {
  for (int t = 0; t < blend->count; t++) {
    const Powder powder = cn_mixture_powder(mixture, t);
    SizeCurve *curve = &blend->curve[t];
    blend->share[t] = blend->count > 1 ? mixture->share[t] : 1;
    if (!powder.table[0]) {
      tabulate(&powder, curve);
      continue;
    }
    CN_TRY(cn_read_size_table(powder.table, &mixture->table_layout, curve, error));
    if (curve->metres > 0 && !(report->length_unit > 0)) {
      report->length_unit = curve->metres;
    }
    for (int k = 0; k < curve->count && curve->metres > 0; k++) {
      curve->size[k] *= curve->metres / report->length_unit;
    }
  }
  return CONDNET_OK;
}

/* Sorts `diameter`. The curve passes through the middle of each particle's step. */
static void report_sizes(double *diameter, int32_t count, int dim, CondnetGeneration *report) {
  qsort(diameter, (size_t)count, sizeof *diameter, cn_compare_doubles);
  double volume = 0;
  for (int32_t p = 0; p < count; p++) {
    volume += pow(diameter[p], dim);
  }
  double *const found[] = {&report->d10, &report->d50, &report->d90};
  double below = pow(diameter[0], dim) / 2;
  for (int32_t k = 0, p = 0; k < 3; k++) {
    const double wanted = (0.1 + 0.4 * k) * volume;
    *found[k] = diameter[count - 1];
    for (; p + 1 < count; p++) {
      const double rise = (pow(diameter[p], dim) + pow(diameter[p + 1], dim)) / 2;
      if (below + rise >= wanted) {
        *found[k] =
            diameter[p] + (diameter[p + 1] - diameter[p]) * cn_max(wanted - below, 0) / rise;
        break;
      }
      below += rise;
    }
  }
}

CondnetStatus cn_choose_sizes(const Recipe *recipe, Arena *arena, double *diameter, int32_t *type,
                              CondnetGeneration *report, CondnetError *error) {
  SizeBlend *blend = CN_SCRATCH(arena, 1, SizeBlend);
  double *sorted = CN_SCRATCH(arena, recipe->count, double);
  if (!blend || !sorted) {
    return CONDNET_ERROR_MEMORY;
  }
  memset(blend, 0, sizeof *blend);
  blend->dim = recipe->dim;
  blend->count = recipe->mixture.type_count;
  CN_TRY(read_curves(&recipe->mixture, blend, report, error));
  CN_TRY(count_particles(blend, recipe->count, error));
  double shares = 0;
  double fines = 0;
  for (int32_t t = 0, p = 0; t < blend->count; t++) {
    const int32_t count = blend->particles[t];
    const double volume = count / number_in_unit_volume(blend, t);
    slice(blend, t, count, count, diameter + p);
    for (const int32_t end = p + count; p < end; p++) {
      diameter[p] = is_equal(&blend->curve[t]) ? blend->curve[t].size[0]
                                               : pow(diameter[p] * volume, 1.0 / blend->dim);
      type[p] = t + 1;
    }
    shares += blend->share[t];
    fines += blend->share[t] * blend->fines[t];
  }
  report->coarsened = fines / shares;
  memcpy(sorted, diameter, (size_t)recipe->count * sizeof *sorted);
  report_sizes(sorted, recipe->count, blend->dim, report);
  const double ratio = sorted[recipe->count - 1] / sorted[0];
  if (ratio > MOST_SIZE_RATIO) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "the largest particle would be %.3g times as large as the smallest, and the "
                   "limit is %g: leave out the finest sizes",
                   ratio, MOST_SIZE_RATIO);
  }
  return CONDNET_OK;
}
