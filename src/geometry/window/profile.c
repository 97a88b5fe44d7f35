/* The rules that look along one axis at a time. */
#include <math.h>

#include "geometry/window/internal.h"

enum { MOST_CELLS = 128, MOST_BINS = 1024 };

/* Walks from node `from` by `step` until the profile passes `level`, and returns where it does. */
static double crossing(const double *profile, int from, int step, double level) {
  int i = from;
  while ((profile[i + step] >= level) == (profile[from] >= level)) {
    i += step;
  }
  return i + step * (level - profile[i]) / (profile[i + step] - profile[i]);
}

static void place_by_profile(Part *part, const SampleStatistics *statistics, int axis,
                             Window *window) {
  const double spacing = cn_max(statistics->diameter, statistics->width[axis] / MOST_CELLS);
  Density density = cn_density_start(statistics, window);
  cn_density_span(&density, statistics, axis, spacing);
  cn_density_fill(part, statistics, &density);
  const double typical = cn_density_typical(&density);
  double ends[2] = {0, density.nodes[axis] - 1};
  double inset[2] = {0, 0};
  for (int side = 0; side < 2 && typical > 0; side++) {
    const int inward = 1 - 2 * side;
    ends[side] = crossing(density.value, (int)ends[side], inward, typical / 2);
    /* A rough end rises from a quarter to a half over half the way that is left to the bulk. */
    const int inner = (int)(side == 0 ? ceil(ends[side]) : floor(ends[side]));
    const double rise = fabs(ends[side] - crossing(density.value, inner, -inward, typical / 4));
    inset[side] = cn_max(2 * rise, CN_WINDOW_MARGIN * statistics->diameter / spacing);
  }
  const double quarter = (ends[1] - ends[0]) / 4;
  window->lo[axis] = density.origin[axis] + (ends[0] + cn_min(inset[0], quarter)) * spacing;
  window->hi[axis] = density.origin[axis] + (ends[1] - cn_min(inset[1], quarter)) * spacing;
  cn_give(part, density.value);
}

void cn_window_by_profile(Part *part, const SampleStatistics *statistics, Window *window) {
  for (int k = 0; k < 3; k++) {
    if (statistics->free[k]) {
      place_by_profile(part, statistics, k, window);
    }
  }
}

/* From the first particle to the last, without those far from the sample. */
static void find_extent(Part *part, const SampleStatistics *statistics, int axis, double *lo,
                        double *hi) {
  const double middle = statistics->middle[axis];
  const double far = 2 * statistics->width[axis];
  double ends[2] = {-middle, middle};
  for (LocalIndex i = 0; i < statistics->sample->count; i++) {
    const double place = statistics->sample->sphere[i][axis];
    if (fabs(place - middle) <= far) {
      ends[0] = cn_max(ends[0], -place);
      ends[1] = cn_max(ends[1], place);
    }
  }
  cn_reduce(part, REDUCE_MAX, ends, 2);
  *lo = -ends[0] - statistics->diameter / 2;
  *hi = ends[1] + statistics->diameter / 2;
}

/* About sqrt(N) bins, none narrower than a particle; a face is the middle of its bin. */
static void place_by_histogram(Part *part, const SampleStatistics *statistics, int axis,
                               Window *window) {
  const WindowSample *sample = statistics->sample;
  const double total = cn_reduce_one(part, REDUCE_SUM, sample->count);
  double lo = 0;
  double hi = 0;
  find_extent(part, statistics, axis, &lo, &hi);
  const double fitting = cn_min((hi - lo) / statistics->diameter, sqrt(total));
  const int bins = (int)cn_min(cn_max(fitting + 0.5, 1), MOST_BINS);
  const double width = (hi - lo) / bins;
  double *counts = CN_ZEROED(part, LIFE_SCRATCH, bins, double);
  for (LocalIndex i = 0; i < sample->count; i++) {
    const double bin = (sample->sphere[i][axis] - lo) / width;
    if (bin >= 0 && bin < bins) {
      counts[(int)bin] += 1;
    }
  }
  cn_reduce(part, REDUCE_SUM, counts, bins);
  double peak = 0;
  for (int bin = 0; bin < bins; bin++) {
    peak = cn_max(peak, counts[bin]);
  }
  int first = 0;
  int last = bins - 1;
  while (2 * counts[first] < peak) {
    first++;
  }
  while (2 * counts[last] < peak) {
    last--;
  }
  const double inset = first < last ? 0.5 : 0;
  window->lo[axis] = lo + (first + inset) * width;
  window->hi[axis] = lo + (last + 1 - inset) * width;
  cn_give(part, counts);
}

void cn_window_by_histogram(Part *part, const SampleStatistics *statistics, Window *window) {
  for (int k = 0; k < 3; k++) {
    if (statistics->free[k]) {
      place_by_histogram(part, statistics, k, window);
    }
  }
}
