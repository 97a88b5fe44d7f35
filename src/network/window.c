#include "network/window.h"

#include <math.h>

#include "network/window/rules.h"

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
static bool apply_rule(Part *part, const CondnetOptions *options, SampleStatistics *survey, Window *window) {
  bool in_bulk = true;
  for (int k = 0; k < 3; k++) {
    survey->free[k] = window->bounded[k] && !options->window_given[k];
    in_bulk = in_bulk && survey->free[k] == window->bounded[k];
  }
  if (options->window == WINDOW_BOX || !(survey->free[0] || survey->free[1] || survey->free[2])) {
    return false;
  }
  cn_survey_ranges(part, survey);
  if (options->window == WINDOW_HISTOGRAM) {
    cn_window_by_histogram(part, survey, window);
    return false;
  }
  survey->automatic = true;
  if (options->boundary == BOUNDARY_PLATES) {
    cn_window_by_profile(part, survey, window);
  } else {
    in_bulk = cn_window_in_bulk(part, survey, window) && in_bulk;
  }
  cn_window_between_layers(part, survey, window);
  return cn_window_check_width(part, survey, window) && in_bulk;
}

Window cn_window_place(Part *part, const CondnetOptions *options, const WindowSample *sample) {
  Window window = start(options, sample);
  ensure_width(sample->dim, &window);
  SampleStatistics survey;
  if (!(window.bounded[0] || window.bounded[1] || window.bounded[2]) ||
      !cn_survey_sizes(part, sample, options->gap - options->rounding, &survey)) {
    return window;
  }
  const bool in_bulk = sample->planes || apply_rule(part, options, &survey, &window);
  ensure_width(sample->dim, &window);
  if (!in_bulk) {
    cn_window_check_faces(part, &survey, options->boundary, &window);
  }
  return window;
}
