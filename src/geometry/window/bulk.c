/* The bulk is where the smoothed density is above half its typical value. A dense packing is even
 * on the scale of a particle, a suspension or an aggregate only on a larger one. So the smoothing
 * widens until the density is even, and the windows of neighbouring scales are blended. */
#include <math.h>

#include "geometry/window/internal.h"

enum {
  MOST_CELLS_3D = 24,
  MOST_CELLS_2D = 96,
  FEWEST_CELLS = 8,
  RESOLVING_CELLS = 6,
  MOST_SCALES = 8,
  MOST_FOCUSES = 3
};

static const double SCALE_STEP = 1.6;
/* Below this roughness, chance makes no hole in the bulk. */
static const double EVEN = 0.035;
/* A block with less of the body than this lies in one strut of a porous sample. */
static const double TELLING_SHARE = 0.06;

/* True if no axis can be coarser. */
static bool lay_out(const SampleStatistics *statistics, const Window *window, double scale,
                    Density *density) {
  const int dim = statistics->sample->dim;
  const double most_cells = dim == 3 ? MOST_CELLS_3D : MOST_CELLS_2D;
  bool coarsest = true;
  *density = cn_density_start(statistics, window);
  for (int k = 0; k < dim; k++) {
    const double range = statistics->free[k] ? statistics->width[k] : window->hi[k] - window->lo[k];
    const double finest = cn_max(statistics->diameter, range / most_cells);
    const double spacing =
        cn_min(scale * finest, cn_max(statistics->diameter, range / FEWEST_CELLS));
    coarsest = coarsest && spacing < scale * finest;
    if (statistics->free[k]) {
      cn_density_span(density, statistics, k, spacing);
    } else {
      /* Cells of two diameters hide the seam where the faces of a given window are joined. */
      cn_density_wrap(density, k, window->lo[k], window->hi[k],
                      cn_max(spacing, 2 * statistics->diameter));
    }
  }
  return coarsest;
}

/* Where many particles are in flight, the body takes up little of the grid. Narrows the statistics
 * to it, and returns true, if that makes the grid finer. */
static bool focus(const Density *density, double typical, SampleStatistics *statistics) {
  GridBlock body;
  if (typical == 0 || cn_guess_by_moments(density, typical / 2, &body) == 0) {
    return false;
  }
  bool finer = false;
  for (int k = 0; k < 3; k++) {
    const double width = (body.hi[k] - body.lo[k]) * density->spacing[k];
    if (statistics->free[k] && density->spacing[k] > statistics->diameter &&
        width < 0.7 * statistics->width[k]) {
      const double middle =
          density->origin[k] + (body.lo[k] + body.hi[k]) / 2 * density->spacing[k];
      statistics->middle[k] = middle;
      statistics->width[k] = width;
      statistics->lo[k] = cn_max(statistics->lo[k], middle - width);
      statistics->hi[k] = cn_min(statistics->hi[k], middle + width);
      finer = true;
    }
  }
  return finer;
}

/* The window at one scale. */
typedef struct Candidate {
  Window window;
  double trust;  /* from 0 to 1 */
  bool coarsest; /* then unevenness is no reason for distrust */
  double share;  /* of the body that it fills */
  bool resolved; /* it is many cells wide */
} Candidate;

static void inscribe(Part *part, const SampleStatistics *statistics, const Density *density,
                     double typical, Candidate *candidate) {
  double margin[3] = {0, 0, 0};
  for (int k = 0; k < 3; k++) {
    if (statistics->free[k]) {
      margin[k] = cn_max(CN_WINDOW_MARGIN * statistics->diameter / density->spacing[k], 0.5);
    }
  }
  GridBlock block = {{0}, {0}};
  const double share = cn_inscribe(part, density, typical / 2, margin, &block);
  candidate->trust *= cn_ramp(share, TELLING_SHARE / 2, TELLING_SHARE);
  candidate->resolved = candidate->trust == 1;
  candidate->share = share;
  for (int k = 0; k < 3; k++) {
    if (statistics->free[k]) {
      candidate->window.lo[k] = density->origin[k] + block.lo[k] * density->spacing[k];
      candidate->window.hi[k] = density->origin[k] + block.hi[k] * density->spacing[k];
      candidate->resolved = candidate->resolved && block.hi[k] - block.lo[k] > RESOLVING_CELLS;
    }
  }
}

static Candidate try_scale(Part *part, SampleStatistics *statistics, const Window *window,
                           int step) {
  Candidate candidate = {.window = *window};
  Density density = {0};
  double typical = 0;
  int focuses_left = step == 0 ? MOST_FOCUSES : 0;
  do {
    cn_give(part, density.value);
    candidate.coarsest =
        lay_out(statistics, window, pow(SCALE_STEP, step), &density) || step == MOST_SCALES - 1;
    cn_density_fill(part, statistics, &density);
    typical = cn_density_typical(&density);
  } while (focuses_left-- > 0 && focus(&density, typical, statistics));
  const double roughness = candidate.coarsest ? 0 : cn_density_roughness(&density, typical);
  candidate.trust = 1 - cn_ramp(roughness, EVEN, 1.5 * EVEN);
  if (candidate.trust > 0) {
    cn_density_flatten(part, &density);
    inscribe(part, statistics, &density, typical, &candidate);
  }
  cn_give(part, density.value);
  return candidate;
}

/* A coarse grid blurs a thin bed past its floor. */
static void keep_within_the_particles(const SampleStatistics *statistics, Window *window) {
  const double inset = (CN_WINDOW_MARGIN - 0.5) * statistics->diameter;
  for (int k = 0; k < 3; k++) {
    const double lo = cn_max(window->lo[k], statistics->first[k] + inset);
    const double hi = cn_min(window->hi[k], statistics->last[k] - inset);
    if (statistics->free[k] && hi - lo > statistics->diameter) {
      window->lo[k] = lo;
      window->hi[k] = hi;
    }
  }
}

bool cn_window_in_bulk(Part *part, SampleStatistics *statistics, Window *window) {
  SampleStatistics focused = *statistics;
  Candidate found[MOST_SCALES];
  int steps = 0;
  do {
    found[steps] = try_scale(part, &focused, window, steps);
    steps++;
  } while (found[steps - 1].trust < 1 && !found[steps - 1].coarsest);
  if (found[steps - 1].trust == 1) {
    *window = found[--steps].window;
  } else {
    cn_window_by_profile(part, statistics, window);
  }
  while (steps-- > 0) {
    const Candidate *finer = &found[steps];
    for (int k = 0; k < 3 && finer->trust > 0; k++) {
      window->lo[k] += finer->trust * (finer->window.lo[k] - window->lo[k]);
      window->hi[k] += finer->trust * (finer->window.hi[k] - window->hi[k]);
    }
  }
  keep_within_the_particles(statistics, window);
  statistics->roundness = found[0].trust * (1 - cn_ramp(found[0].share, 0.72, 0.78));
  return found[0].resolved;
}
