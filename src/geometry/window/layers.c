/* In a crystal, K jumps by a whole layer's share as a face passes that layer. With both faces
 * halfway between layers the window holds whole cells, and K is exact. */
#include <math.h>

#include "geometry/window/internal.h"

enum { BINS = 32, GLANCE = 8192 };

/* In diameters: how far from a face layers are looked for, and the least gap between two. */
static const double REACH = 2;
static const double LAYER_GAP = 0.3;
/* Centres are in layers if such gaps take up more than this share of their range. */
static const double LAYERED = 0.6;

/* The centres near one face, in bins along its normal: the largest of -x and of x in each. */
typedef double Band[BINS][2];

CN_INLINE void note(Band band, double bin, double place) {
  if (bin >= 0 && bin < BINS) {
    double *ends = band[(int)bin];
    ends[0] = cn_max(ends[0], -place);
    ends[1] = cn_max(ends[1], place);
  }
}

/* Looks at every `step`th particle. */
static void gather(const SampleStatistics *statistics, const Window *window, LocalIndex step,
                   Band bands[3][2]) {
  const double reach = REACH * statistics->diameter;
  const double per_bin = BINS / (2 * reach);
  double from[3];
  double to[3];
  for (int k = 0; k < 3; k++) {
    from[k] = window->bounded[k] ? window->lo[k] - reach : -INFINITY;
    to[k] = window->bounded[k] ? window->hi[k] + reach : INFINITY;
  }
  for (int64_t i = 0; i < statistics->sample->count; i += step) {
    const Vec4 sphere = statistics->sample->sphere[i];
    bool near = true;
    for (int k = 0; k < 3; k++) {
      near = near && sphere[k] >= from[k] && sphere[k] <= to[k];
    }
    for (int k = 0; k < 3 && near; k++) {
      if (statistics->free[k]) {
        note(bands[k][0], (sphere[k] - from[k]) * per_bin, sphere[k]);
        note(bands[k][1], (to[k] - sphere[k]) * per_bin, -sphere[k]);
      }
    }
  }
}

typedef struct Gaps {
  double range;   /* of the centres */
  double total;   /* of the gaps among them */
  double nearest; /* the middle of the gap nearest to the face */
} Gaps;

static Gaps find_gaps(Band band, double face, double least_gap) {
  Gaps gaps = {0, 0, INFINITY};
  double first = NAN;
  double previous = NAN;
  for (int bin = 0; bin < BINS; bin++) {
    if (band[bin][1] == -INFINITY) {
      continue;
    }
    const double start = -band[bin][0];
    if (isnan(first)) {
      first = start;
    } else if (start - previous >= least_gap) {
      const double middle = previous + (start - previous) / 2;
      gaps.nearest = fabs(middle - face) < fabs(gaps.nearest - face) ? middle : gaps.nearest;
      gaps.total += start - previous;
    }
    previous = band[bin][1];
    gaps.range = previous - first;
  }
  return gaps;
}

/* False if the centres seen so far rule layers out, wherever the others are. */
static bool may_have_layers(const SampleStatistics *statistics, Band bands[3][2]) {
  const double width = 2 * REACH * statistics->diameter;
  bool possible = false;
  for (int face = 0; face < 6; face++) {
    const Gaps gaps = find_gaps(bands[face / 2][face % 2], 0, LAYER_GAP * statistics->diameter);
    possible = possible ||
               (statistics->free[face / 2] && gaps.total + width - gaps.range > LAYERED * width);
  }
  return possible;
}

/* `face` grows inwards. The margin puts it just short of a block's second layer, so the search
 * starts further out, where no vibration tips it into the next gap. In a round body that would put
 * the window's corners outside, so there it starts further in. */
static double between_layers(const SampleStatistics *statistics, Band band, double face,
                             double least_gap) {
  const Gaps gaps = find_gaps(band, face + (2 * statistics->roundness - 1) * least_gap, least_gap);
  const double layered =
      gaps.total > 0 ? cn_ramp(gaps.total / gaps.range, LAYERED, 1.25 * LAYERED) : 0;
  return layered > 0 ? gaps.nearest + (1 - layered) * (face - gaps.nearest) : face;
}

void cn_window_between_layers(Part *part, const SampleStatistics *statistics, Window *window) {
  Band bands[3][2];
  double *values = (double *)bands;
  const int count = 3 * 2 * BINS * 2;
  for (int i = 0; i < count; i++) {
    values[i] = -INFINITY;
  }
  /* A glance at a few of the particles settles it for most disordered samples. */
  const LocalIndex steps[2] = {1 + statistics->sample->count / GLANCE, 1};
  for (int pass = 0; pass < 2; pass++) {
    gather(statistics, window, steps[pass], bands);
    cn_reduce(part, REDUCE_MAX, values, count);
    if (!may_have_layers(statistics, bands)) {
      return;
    }
  }
  const double least_gap = LAYER_GAP * statistics->diameter;
  for (int k = 0; k < 3; k++) {
    const double lo = between_layers(statistics, bands[k][0], window->lo[k], least_gap);
    const double hi = -between_layers(statistics, bands[k][1], -window->hi[k], least_gap);
    if (hi - lo > least_gap) {
      window->lo[k] = lo;
      window->hi[k] = hi;
    }
  }
}
