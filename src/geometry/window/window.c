#include "geometry/window/window.h"

#include <math.h>

#include "geometry/window/internal.h"

/* The box, with the faces that are given as numbers. */
static Window start(const CondnetOptions *options, const WindowSample *sample) {
  Window window;
  for (int k = 0; k < 3; k++) {
    const bool insulated = cn_has_terminals(options->boundary) && k != options->plate_axis;
    window.bounded[k] = k < sample->dim && !sample->periodic[k] && !insulated;
    const bool given = window.bounded[k] && options->window_given[k];
    window.lo[k] = given ? options->window_lo[k] : sample->box_lo[k];
    window.hi[k] = given ? options->window_hi[k] : sample->box_hi[k];
    if (window.bounded[k] && sample->planes) {
      window.lo[k] = sample->planes[0];
      window.hi[k] = sample->planes[1];
    }
  }
  return window;
}

/* Points of no size, or too far out for their size to show, leave an axis without a width. */
static void ensure_width(int dim, Window *window) {
  for (int k = 0; k < dim; k++) {
    if (!(window->lo[k] < window->hi[k])) {
      const double centre = isfinite(window->lo[k]) ? window->lo[k] : 0;
      const double half = cn_max(0.5, 1e-9 * fabs(centre));
      window->lo[k] = centre - half;
      window->hi[k] = centre + half;
    }
  }
}

/* Returns true if every face is known to be in the bulk. */
static bool apply_rule(Part *part, const CondnetOptions *options, SampleStatistics *statistics,
                       Window *window) {
  bool in_bulk = true;
  for (int k = 0; k < 3; k++) {
    statistics->free[k] = window->bounded[k] && !options->window_given[k];
    in_bulk = in_bulk && statistics->free[k] == window->bounded[k];
  }
  if (options->window == WINDOW_BOX ||
      !(statistics->free[0] || statistics->free[1] || statistics->free[2])) {
    return false;
  }
  cn_sample_ranges(part, statistics);
  if (options->window == WINDOW_HISTOGRAM) {
    cn_window_by_histogram(part, statistics, window);
    return false;
  }
  statistics->automatic = true;
  if (options->boundary == BOUNDARY_PLATES) {
    cn_window_by_profile(part, statistics, window);
  } else {
    in_bulk = cn_window_in_bulk(part, statistics, window) && in_bulk;
  }
  cn_window_between_layers(part, statistics, window);
  return cn_window_check_width(part, statistics, window) && in_bulk;
}

Window cn_window_place(Part *part, const CondnetOptions *options, const WindowSample *sample) {
  Window window = start(options, sample);
  ensure_width(sample->dim, &window);
  SampleStatistics statistics;
  if (!(window.bounded[0] || window.bounded[1] || window.bounded[2]) ||
      !cn_sample_sizes(part, sample, options->gap - options->rounding, &statistics)) {
    return window;
  }
  const bool in_bulk = sample->planes || apply_rule(part, options, &statistics, &window);
  ensure_width(sample->dim, &window);
  if (!in_bulk) {
    cn_window_check_faces(part, &statistics, options->boundary, &window);
  }
  return window;
}
