#include "network/window/survey.h"

#include <math.h>
#include <string.h>

enum {
  SIZE_BINS = 1024,
  SIZE_SHIFT = 47, /* leaves a double's exponent and five bits: 32 bins an octave */
  GIANTS = 16,     /* so few large particles are intruders or walls, and do not set the scale */
  BINS = 512,
  RESOLVED_BINS = 32,
  MOST_ZOOMS = 16
};

static uint64_t bits_of(double value) {
  uint64_t bits = 0;
  memcpy(&bits, &value, sizeof bits);
  return bits;
}

/* The largest ratio to the largest radius that falls in a size bin. */
static double ratio_of_bin(int bin) {
  const uint64_t bits = bits_of(1) - ((uint64_t)bin << SIZE_SHIFT);
  double ratio = 0;
  memcpy(&ratio, &bits, sizeof ratio);
  return ratio;
}

/* The mean of radius / largest, weighted by volume. */
static double mean_size_ratio(Part *part, const SampleStatistics *survey, double largest) {
  const WindowSample *sample = survey->sample;
  const double per_largest =
      (1 - 1e-9) / largest; /* rounding moves no round ratio to the next bin */
  double *counts = CN_ZEROED(part, LIFE_SCRATCH, SIZE_BINS, double);
  for (LocalIndex i = 0; i < sample->count; i++) {
    const double ratio = cn_min(fabs(sample->sphere[i][3] + survey->half_gap) * per_largest, 1);
    const uint64_t bin = (bits_of(1) - bits_of(ratio)) >> SIZE_SHIFT;
    counts[bin < SIZE_BINS ? bin : SIZE_BINS - 1] += 1;
  }
  cn_reduce(part, REDUCE_SUM, counts, SIZE_BINS);
  double total = 0;
  for (int bin = 0; bin < SIZE_BINS; bin++) {
    total += counts[bin];
  }
  double larger = 0;
  double volume = 0;
  double moment = 0;
  for (int bin = 0; bin < SIZE_BINS; bin++) {
    larger += counts[bin];
    if (counts[bin] > 0 && larger > cn_min(GIANTS, total / GIANTS)) {
      const double ratio = ratio_of_bin(bin);
      const double share = (volume > 0 ? counts[bin] : larger) * pow(ratio, sample->dim);
      volume += share;
      moment += share * ratio;
    }
  }
  cn_give(part, counts);
  return moment / volume;
}

/* A length for points without any size: their mean spacing, were they spread evenly. */
static double point_spacing(Part *part, const SampleStatistics *survey) {
  const double count = cn_reduce_one(part, REDUCE_SUM, survey->sample->count);
  double extent = 0;
  for (int k = 0; k < survey->sample->dim; k++) {
    extent = cn_max(extent, survey->last[k] - survey->first[k]);
  }
  return extent > 0 ? extent / pow(count, 1.0 / survey->sample->dim) : 1;
}

/* The largest x, y, z and radius, and then the largest of their negatives. */
CN_KERNEL void find_bounds(const WindowSample *sample, double bounds[8]) {
  Vec4 least = {INFINITY, INFINITY, INFINITY, INFINITY};
  Vec4 most = -least;
  for (LocalIndex i = 0; i < sample->count; i++) {
    least = cn_lanes_min(sample->sphere[i], least);
    most = cn_lanes_max(sample->sphere[i], most);
  }
  for (int k = 0; k < 4; k++) {
    bounds[k] = most[k];
    bounds[4 + k] = -least[k];
  }
}

bool cn_survey_sizes(Part *part, const WindowSample *sample, double gap, SampleStatistics *survey) {
  double bounds[8];
  find_bounds(sample, bounds);
  cn_reduce(part, REDUCE_MAX, bounds, 8);
  if (bounds[3] < 0) {
    return false;
  }
  *survey = (SampleStatistics){.sample = sample, .half_gap = gap / 2};
  for (int k = 0; k < 3; k++) {
    survey->first[k] = -bounds[4 + k];
    survey->last[k] = bounds[k];
  }
  const double largest = bounds[3] + survey->half_gap;
  survey->diameter = largest > 0 ? 2 * largest : point_spacing(part, survey);
  if (bounds[3] > -bounds[7]) {
    survey->diameter *= mean_size_ratio(part, survey, largest);
    survey->per_radius = 2 / survey->diameter;
  }
  return true;
}

/* Weights along one axis. The first and the last bin hold all that lies outside the range. */
typedef double Tally[BINS + 2];

CN_KERNEL void tally(const SampleStatistics *shared, Tally tallies[3]) {
  const SampleStatistics survey = *shared;
  const Vec4 lo = cn_lanes_of(survey.lo, 0);
  const Vec4 per_bin = (double)BINS / (cn_lanes_of(survey.hi, 1) - lo);
  const Vec4 last = {BINS + 1, BINS + 1, BINS + 1, 0};
  memset(tallies, 0, 3 * sizeof *tallies);
  for (LocalIndex i = 0; i < survey.sample->count; i++) {
    const Vec4 sphere = survey.sample->sphere[i];
    const double weight = cn_survey_weight(&survey, sphere[3]);
    const LaneIndex bin = cn_lanes_index((sphere - lo) * per_bin + 1, last);
    for (int k = 0; k < 3; k++) {
      if (survey.free[k]) {
        tallies[k][bin[k]] += weight;
      }
    }
  }
}

/* In bins from the start of the range. */
static double quantile(const Tally weights, double share) {
  double wanted = 0;
  for (int bin = 0; bin < BINS + 2; bin++) {
    wanted += share * weights[bin];
  }
  int bin = 0;
  while (bin <= BINS && wanted > weights[bin]) {
    wanted -= weights[bin++];
  }
  return bin - 1 + cn_ramp(wanted, 0, cn_max(weights[bin], 1));
}

/* Narrows one axis's range; true if it was too wide to resolve the sample. */
static bool narrow(SampleStatistics *survey, int k, const Tally weights) {
  const double bin = (survey->hi[k] - survey->lo[k]) / BINS;
  const double lower = quantile(weights, 0.25);
  const double upper = quantile(weights, 0.75);
  const bool coarse = upper - lower < RESOLVED_BINS && bin > survey->diameter / 8;
  const double fence = coarse ? 2 * (upper - lower) + 2 : 1.5 * (upper - lower);
  double from = lower - fence;
  double to = upper + fence;
  if (!coarse) {
    /* An even spread ends 2% beyond these quantiles, and a few strays hardly move them. */
    const double start = quantile(weights, 0.02);
    const double end = quantile(weights, 0.98);
    from = cn_max(from, start - 0.025 * (end - start));
    to = cn_min(to, end + 0.025 * (end - start));
  }
  survey->middle[k] = survey->lo[k] + (lower + upper) / 2 * bin;
  survey->width[k] = 2 * (upper - lower) * bin + survey->diameter;
  survey->hi[k] = survey->lo[k] + to * bin + survey->diameter / 2;
  survey->lo[k] = survey->lo[k] + from * bin - survey->diameter / 2;
  return coarse;
}

void cn_survey_ranges(Part *part, SampleStatistics *survey) {
  Tally *tallies = CN_TAKE(part, LIFE_SCRATCH, 3, Tally);
  for (int k = 0; k < 3; k++) {
    survey->lo[k] = survey->first[k] - survey->diameter / 2;
    survey->hi[k] = survey->last[k] + survey->diameter / 2;
  }
  bool coarse = true;
  for (int zoom = 0; zoom < MOST_ZOOMS && coarse; zoom++) {
    tally(survey, tallies);
    cn_reduce(part, REDUCE_SUM, (double *)tallies, 3 * (BINS + 2));
    coarse = false;
    for (int k = 0; k < 3; k++) {
      coarse = (survey->free[k] && narrow(survey, k, tallies[k])) || coarse;
    }
  }
  cn_give(part, tallies);
}
