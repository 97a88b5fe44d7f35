/* In a crystal, K jumps by a whole layer's share as a face passes that layer. With both faces
 * halfway between layers the window holds whole cells, and K is exact. */
#include <math.h>

#include "network/window/rules.h"

enum { BINS = 32 };

/* In diameters: how far from a face layers are looked for, and the least gap between two. */
static const double REACH = 2;
static const double LAYER_GAP = 0.3;

/* The centres near one face, in bins along its normal: the largest of -x and of x in each. */
typedef double Band[BINS][2];

CN_INLINE void note(Band band, double bin, double place) {
  if (bin >= 0 && bin < BINS) {
    double *ends = band[(int)bin];
    ends[0] = cn_max(ends[0], -place);
    ends[1] = cn_max(ends[1], place);
  }
}

static void gather(const Survey *survey, const Window *window, Band bands[3][2]) {
  const double reach = REACH * survey->diameter;
  const double per_bin = BINS / (2 * reach);
  double from[3];
  double to[3];
  for (int k = 0; k < 3; k++) {
    from[k] = window->bounded[k] ? window->lo[k] - reach : -INFINITY;
    to[k] = window->bounded[k] ? window->hi[k] + reach : INFINITY;
  }
  for (LocalIndex i = 0; i < survey->sample->count; i++) {
    const Vec4 sphere = survey->sample->sphere[i];
    bool near = true;
    for (int k = 0; k < 3; k++) {
      near = near && sphere[k] >= from[k] && sphere[k] <= to[k];
    }
    for (int k = 0; k < 3 && near; k++) {
      if (survey->free[k]) {
        note(bands[k][0], (sphere[k] - from[k]) * per_bin, sphere[k]);
        note(bands[k][1], (to[k] - sphere[k]) * per_bin, -sphere[k]);
      }
    }
  }
}

/* The middle of the nearest gap if gaps take up most of the band, and otherwise `face`. */
static double between_layers(Band band, double face, double least_gap) {
  double first = NAN;
  double previous = NAN;
  double gaps = 0;
  double nearest = INFINITY;
  for (int bin = 0; bin < BINS; bin++) {
    if (band[bin][1] == -INFINITY) {
      continue;
    }
    const double start = -band[bin][0];
    if (isnan(first)) {
      first = start;
    } else if (start - previous >= least_gap) {
      const double middle = previous + (start - previous) / 2;
      nearest = fabs(middle - face) < fabs(nearest - face) ? middle : nearest;
      gaps += start - previous;
    }
    previous = band[bin][1];
  }
  const double layered = gaps > 0 ? cn_ramp(gaps / (previous - first), 0.4, 0.6) : 0;
  return layered > 0 ? nearest + (1 - layered) * (face - nearest) : face;
}

void cn_window_between_layers(Part *part, const Survey *survey, Window *window) {
  Band bands[3][2];
  double *values = (double *)bands;
  const int count = 3 * 2 * BINS * 2;
  for (int i = 0; i < count; i++) {
    values[i] = -INFINITY;
  }
  gather(survey, window, bands);
  cn_reduce(part, REDUCE_MAX, values, count);
  const double least_gap = LAYER_GAP * survey->diameter;
  for (int k = 0; k < 3; k++) {
    const double lo = between_layers(bands[k][0], window->lo[k], least_gap);
    const double hi = -between_layers(bands[k][1], -window->hi[k], least_gap);
    if (hi - lo > least_gap) {
      window->lo[k] = lo;
      window->hi[k] = hi;
    }
  }
}
