/* Where the paper gives no number, "agrees" is taken as within 25%. */
#include <math.h>
#include <stdarg.h>

#include "base/error.h"
#include "cli/study/study.h"

static const double AGREEMENT = 0.25;
static const double SOLVER_SLACK = 1e-5; /* K is only within the solver's tolerance */

static Finding finding(double value, bool holds, const char *format, ...) CN_PRINTF(3, 4);

static Finding finding(double value, bool holds, const char *format, ...) {
  Finding result = {.made = !isnan(value), .holds = holds, .value = value};
  va_list values;
  va_start(values, format);
  vsnprintf(result.text, sizeof result.text, format, values);
  va_end(values);
  return result;
}

/* Never rounds to 0% or 100% what is not. */
static Finding share_of(const RunningMean *tally, bool holds) {
  const double share = tally_mean(tally);
  const bool extreme = (share > 0 && share < 0.001) || (share > 0.999 && share < 1);
  return extreme ? finding(share, holds, "%.0f of %.0f", tally->sum, tally->count)
                 : finding(share, holds, "%.1f%%", 100 * share);
}

static Finding median_error(const Sample *sample, const Claim *claim) {
  for (int64_t p = 0; p < sample->count; p++) {
    sample->scratch[p] = point_error(&sample->point[p], claim->model, claim->invariant);
  }
  const double median = quantile(sample->scratch, sample->count, 0.5);
  return finding(median, fabs(median) <= AGREEMENT, "%+.0f%%", 100 * median);
}

static RunningMean count_bounded(const Sample *sample, const Claim *claim) {
  RunningMean bounded = {0};
  for (const StudyPoint *point = sample->point; point < sample->point + sample->count; point++) {
    bool above = true;
    for (Invariant i = 0; i <= claim->invariant; i++) {
      above = above && point->predicted[claim->model][i] >= point->measured[i] * (1 - SOLVER_SLACK);
    }
    tally_add(&bounded, above);
  }
  return bounded;
}

static Finding usually_bounded(const Sample *sample, const Claim *claim) {
  const RunningMean bounded = count_bounded(sample, claim);
  return share_of(&bounded, 2 * bounded.sum > bounded.count);
}

static Finding always_bounded(const Sample *sample, const Claim *claim) {
  const RunningMean bounded = count_bounded(sample, claim);
  return share_of(&bounded, bounded.sum == bounded.count);
}

static Finding lattice_is_closer(const Sample *sample, const Claim *claim) {
  const Invariant i = claim->invariant;
  RunningMean closer = {0};
  for (const StudyPoint *point = sample->point; point < sample->point + sample->count; point++) {
    tally_add(&closer, fabs(point->predicted[MODEL_LATTICE][i] - point->measured[i]) <
                           fabs(point->predicted[claim->model][i] - point->measured[i]));
  }
  return share_of(&closer, closer.sum == closer.count);
}

static Finding conducts_below_two(const Sample *sample, const Claim *claim) {
  (void)claim;
  RunningMean conducting = {0};
  for (const StudyPoint *point = sample->point; point < sample->point + sample->count; point++) {
    tally_add(&conducting, point->z < 2 ? (double)(point->measured[INVARIANT_TRACE] > 0) : NAN);
  }
  return finding(sample->algorithm == ALGORITHM_DENSE ? tally_mean(&conducting) : NAN,
                 conducting.sum > 0, "%.0f of %.0f", conducting.sum, conducting.count);
}

static Finding rarely_below_two(const Sample *sample, const Claim *claim) {
  (void)claim;
  RunningMean below = {0};
  for (int64_t p = 0; sample->algorithm == ALGORITHM_AGGREGATE && p < sample->count; p++) {
    tally_add(&below, sample->point[p].z < 2);
  }
  return share_of(&below, tally_mean(&below) < 0.01);
}

static Finding deviator_ratio(const Sample *sample, const Claim *claim) {
  (void)claim;
  double measured = 0;
  double predicted = 0;
  for (const StudyPoint *point = sample->point; point < sample->point + sample->count; point++) {
    if (!isnan(point->scaled_deviator)) {
      measured += point->scaled_deviator;
      predicted += point->fabric_deviator;
    }
  }
  const double ratio = predicted > 0 ? measured / predicted : NAN;
  return finding(ratio, fabs(ratio - 1) <= AGREEMENT, "%.2f", ratio);
}

/* Between unrelated axes the median angle is 45 degrees in 2D and 60 in 3D. */
static Finding median_angle(const Sample *sample, const Claim *claim) {
  (void)claim;
  for (int64_t p = 0; p < sample->count; p++) {
    sample->scratch[p] = fabs(sample->point[p].angle);
  }
  const double median = quantile(sample->scratch, sample->count, 0.5);
  return finding(median, median < (sample->dim == 2 ? 45 : 60) / 2.0, "%.1f deg", median);
}

static Finding mean_angle(const Sample *sample, const Claim *claim) {
  (void)claim;
  RunningMean angle = {0};
  for (int64_t p = 0; sample->dim == 2 && p < sample->count; p++) {
    tally_add(&angle, sample->point[p].angle);
  }
  const double mean = angle.count > 1 ? tally_mean(&angle) : NAN;
  const double uncertainty = tally_deviation(&angle) / sqrt(angle.count);
  return finding(mean, fabs(mean) <= 2 + 2 * uncertainty, "%+.1f +- %.1f deg", mean, uncertainty);
}

static Finding anisotropy_range(const Sample *sample, const Claim *claim) {
  (void)claim;
  RunningMean levels[MOST_LEVELS] = {{0}};
  for (const StudyPoint *point = sample->point; point < sample->point + sample->count; point++) {
    tally_add(&levels[point->level], point->fabric_deviator / point->z);
  }
  double least = NAN;
  double most = NAN;
  for (int l = 0; l < MOST_LEVELS; l++) {
    least = fmin(least, tally_mean(&levels[l]));
    most = fmax(most, tally_mean(&levels[l]));
  }
  return finding(sample->count > 1 ? most / least : NAN, most >= 2 * least, "%.3f to %.3f", least,
                 most);
}

static Finding box_dimension(const Sample *sample, const Claim *claim) {
  (void)claim;
  RunningMean dimension = {0};
  for (int64_t p = 0; sample->dim == 2 && p < sample->count; p++) {
    tally_add(&dimension, sample->point[p].box_dimension);
  }
  const double mean = tally_mean(&dimension);
  return finding(mean, fabs(mean - 1.75) <= 0.05, "%.2f", mean);
}

#define TRACE INVARIANT_TRACE
#define DETERMINANT INVARIANT_DETERMINANT

const Claim study_claims[] = {
    {"trace", "Klat gives the trace of K", "median error", "within 25%", median_error,
     MODEL_LATTICE, TRACE},
    {"lattice_bound", "tr Klat is usually an upper bound", "packings", "over 50%", usually_bounded,
     MODEL_LATTICE, TRACE},
    {"conducts_below_2", "Dense packings can conduct at z < 2", "those that do", "any",
     conducts_below_two, MODEL_LATTICE, TRACE},
    {"rarely_below_2", "Aggregates rarely have z < 2", "packings", "under 1%", rarely_below_two,
     MODEL_LATTICE, TRACE},
    {"deviator", "Klat gives the mean deviator of K", "measured / model", "within 25%",
     deviator_ratio, MODEL_LATTICE, TRACE},
    {"codirectional", "K and A are codirectional", "median angle", "under half of chance",
     median_angle, MODEL_LATTICE, TRACE},
    {"angle_centred", "The angle is centred on 0", "mean", "within 2 deg + 2 errors", mean_angle,
     MODEL_LATTICE, TRACE},
    {"trace_beats_printed", "Klat beats printed JH on tr K", "packings", "all", lattice_is_closer,
     MODEL_PRINTED, TRACE},
    {"determinant_beats_printed", "Klat beats printed JH on det K", "packings", "all",
     lattice_is_closer, MODEL_PRINTED, DETERMINANT},
    {"trace_beats_bound", "Klat beats Kaff on tr K", "packings", "all", lattice_is_closer,
     MODEL_BOUND, TRACE},
    {"determinant_beats_bound", "Klat beats Kaff on det K", "packings", "all", lattice_is_closer,
     MODEL_BOUND, DETERMINANT},
    {"printed_is_bound", "Printed JH bounds tr K and det K", "packings", "all", always_bounded,
     MODEL_PRINTED, DETERMINANT},
    {"kaff_is_bound", "Kaff bounds tr K and det K", "packings", "all", always_bounded, MODEL_BOUND,
     DETERMINANT},
    {"anisotropy", "F12 and B22 steer the anisotropy", "norm of A0 / z", "twofold",
     anisotropy_range, MODEL_LATTICE, TRACE},
    {"box_dimension", "The fractal dimension is 1.75", "mean", "within 0.05", box_dimension,
     MODEL_LATTICE, TRACE},
    {NULL, NULL, NULL, NULL, NULL, MODEL_LATTICE, TRACE},
};
