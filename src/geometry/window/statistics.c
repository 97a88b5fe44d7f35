#include <math.h>
#include <string.h>

#include "geometry/window/internal.h"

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
static double mean_size_ratio(Part *part, const SampleStatistics *statistics, double largest) {
  const WindowSample *sample = statistics->sample;
  const double per_largest =
      (1 - 1e-9) / largest; /* rounding moves no round ratio to the next bin */
  double *counts = CN_ZEROED(part, LIFE_SCRATCH, SIZE_BINS, double);
  for (LocalIndex i = 0; i < sample->count; i++) {
    const double ratio = cn_min(fabs(sample->sphere[i][3] + statistics->half_gap) * per_largest, 1);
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
static double point_spacing(Part *part, const SampleStatistics *statistics) {
  const double count = cn_reduce_one(part, REDUCE_SUM, statistics->sample->count);
  double extent = 0;
  for (int k = 0; k < statistics->sample->dim; k++) {
    extent = cn_max(extent, statistics->last[k] - statistics->first[k]);
  }
  return extent > 0 ? extent / pow(count, 1.0 / statistics->sample->dim) : 1;
}

/* The largest x, y, z and radius, and then the largest of their negatives. */
CN_KERNEL void find_bounds(const WindowSample *sample, double bounds[8]) {
  Vec4 least = {INFINITY, INFINITY, INFINITY, INFINITY};
  Vec4 most = -least;
  for (LocalIndex i = 0; i < sample->count; i++) {
    least = cn_least(sample->sphere[i], least);
    most = cn_most(sample->sphere[i], most);
  }
  for (int k = 0; k < 4; k++) {
    bounds[k] = most[k];
    bounds[4 + k] = -least[k];
  }
}

bool cn_sample_sizes(Part *part, const WindowSample *sample, double gap,
                     SampleStatistics *statistics) {
  double bounds[8];
  find_bounds(sample, bounds);
  cn_reduce(part, REDUCE_MAX, bounds, 8);
  if (bounds[3] < 0) {
    return false;
  }
  *statistics = (SampleStatistics){.sample = sample, .half_gap = gap / 2};
  for (int k = 0; k < 3; k++) {
    statistics->first[k] = -bounds[4 + k];
    statistics->last[k] = bounds[k];
  }
  const double largest = bounds[3] + statistics->half_gap;
  statistics->diameter = largest > 0 ? 2 * largest : point_spacing(part, statistics);
  if (bounds[3] > -bounds[7]) {
    statistics->diameter *= mean_size_ratio(part, statistics, largest);
    statistics->per_radius = 2 / statistics->diameter;
  }
  return true;
}

/* Weights along one axis. The first and the last bin hold all that lies outside the range. */
typedef double Tally[BINS + 2];

CN_KERNEL void tally(const SampleStatistics *shared, Tally tallies[3]) {
  const SampleStatistics statistics = *shared;
  const Vec4 lo = cn_lanes_of(statistics.lo, 0);
  const Vec4 per_bin = (double)BINS / (cn_lanes_of(statistics.hi, 1) - lo);
  const Vec4 last = {BINS + 1, BINS + 1, BINS + 1, 0};
  memset(tallies, 0, 3 * sizeof *tallies);
  for (LocalIndex i = 0; i < statistics.sample->count; i++) {
    const Vec4 sphere = statistics.sample->sphere[i];
    const double weight = cn_sample_weight(&statistics, sphere[3]);
    const Vec4i bin = cn_lanes_index((sphere - lo) * per_bin + 1, last);
    for (int k = 0; k < 3; k++) {
      if (statistics.free[k]) {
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
static bool narrow(SampleStatistics *statistics, int k, const Tally weights) {
  const double bin = (statistics->hi[k] - statistics->lo[k]) / BINS;
  const double lower = quantile(weights, 0.25);
  const double upper = quantile(weights, 0.75);
  const bool coarse = upper - lower < RESOLVED_BINS && bin > statistics->diameter / 8;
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
  statistics->middle[k] = statistics->lo[k] + (lower + upper) / 2 * bin;
  statistics->width[k] = 2 * (upper - lower) * bin + statistics->diameter;
  statistics->hi[k] = statistics->lo[k] + to * bin + statistics->diameter / 2;
  statistics->lo[k] = statistics->lo[k] + from * bin - statistics->diameter / 2;
  return coarse;
}

void cn_sample_ranges(Part *part, SampleStatistics *statistics) {
  Tally *tallies = CN_TAKE(part, LIFE_SCRATCH, 3, Tally);
  for (int k = 0; k < 3; k++) {
    statistics->lo[k] = statistics->first[k] - statistics->diameter / 2;
    statistics->hi[k] = statistics->last[k] + statistics->diameter / 2;
  }
  bool coarse = true;
  for (int zoom = 0; zoom < MOST_ZOOMS && coarse; zoom++) {
    tally(statistics, tallies);
    cn_reduce(part, REDUCE_SUM, (double *)tallies, 3 * (BINS + 2));
    coarse = false;
    for (int k = 0; k < 3; k++) {
      coarse = (statistics->free[k] && narrow(statistics, k, tallies[k])) || coarse;
    }
  }
  cn_give(part, tallies);
}
