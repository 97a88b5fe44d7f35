/* Warnings of a window that would give a misleading K. They hold whole numbers only, which no
 * locale changes. */
#include <math.h>

#include "network/window/rules.h"

enum { NARROWEST = 6, MOST_CELLS = 32 };

/* A bed that covers less of the cross-section than this leaves it in doubt. */
static const double COVERED = 0.9;

bool cn_window_check_width(Part *part, const Survey *survey, const Window *window) {
  for (int k = 0; k < 3; k++) {
    if (survey->free[k] && window->hi[k] - window->lo[k] < (NARROWEST - 1e-6) * survey->diameter) {
      cn_warn(part, CONDNET_WARNING_NO_BULK,
              "the sample is too small to have a bulk: the window is less than %d diameters wide "
              "along %c, so K depends on where its faces lie",
              NARROWEST, "xyz"[k]);
      return false;
    }
  }
  return true;
}

/* At infinity on an axis that has none. */
static void find_faces(const Window *window, Vec4 *lo, Vec4 *hi) {
  *lo = *hi = (Vec4){0};
  for (int k = 0; k < 3; k++) {
    (*lo)[k] = window->bounded[k] ? window->lo[k] : -INFINITY;
    (*hi)[k] = window->bounded[k] ? window->hi[k] : INFINITY;
  }
}

/* The weights of the particles inside the window, and of those that each face would hold. */
typedef struct FaceWeights {
  double inside;
  double face[3][2];
} FaceWeights;

/* A face holds the centres from `inner` inside it to `outer` outside it. */
CN_KERNEL FaceWeights weigh_faces(const Survey *survey, const Window *window, double inner,
                                  double outer) {
  FaceWeights weights = {0};
  Vec4 lo;
  Vec4 hi;
  find_faces(window, &lo, &hi);
  double inside = 0;
  for (LocalIndex i = 0; i < survey->sample->count; i++) {
    const Vec4 sphere = survey->sample->sphere[i];
    const double weight = cn_survey_weight(survey, sphere[3]);
    const Vec4 beyond = cn_lanes_max(lo - sphere, sphere - hi);
    const double furthest = cn_max(cn_max(beyond[0], beyond[1]), beyond[2]);
    inside += furthest <= 0 ? weight : 0;
    for (int k = 0; k < 3 && furthest >= -inner && furthest <= outer; k++) {
      if (cn_max(beyond[(k + 1) % 3], beyond[(k + 2) % 3]) <= inner) {
        weights.face[k][0] += lo[k] - sphere[k] >= -inner ? weight : 0;
        weights.face[k][1] += sphere[k] - hi[k] >= -inner ? weight : 0;
      }
    }
  }
  weights.inside = inside;
  return weights;
}

/* Under `linear` a face holds the particles on it; otherwise the branches to those just beyond. */
void cn_window_check_faces(Part *part, const Survey *survey, BoundaryRule rule,
                           const Window *window) {
  const double inner = (rule == BOUNDARY_LINEAR ? 0.500001 : 1e-6) * survey->diameter;
  const double outer = rule == BOUNDARY_LINEAR ? inner : 1.000001 * survey->diameter;
  FaceWeights weights = weigh_faces(survey, window, inner, outer);
  cn_reduce(part, REDUCE_SUM, (double *)&weights, sizeof weights / sizeof(double));
  for (int face = 0; face < 6; face++) {
    const int k = face / 2;
    if (!window->bounded[k]) {
      continue;
    }
    const double in_bulk = weights.inside * (inner + outer) / (window->hi[k] - window->lo[k]);
    if (weights.face[k][face % 2] <= 0.45 * in_bulk) {
      cn_warn(part, CONDNET_WARNING_EMPTY_FACE,
              "the %s %c face of the window is mostly in empty space, so K reads too low: put it "
              "a diameter or more inside the packing, with `window %c LO HI`%s",
              face % 2 ? "upper" : "lower", "xyz"[k], "xyz"[k],
              survey -> automatic ? "" : " or `window auto`");
    }
  }
}

CN_KERNEL void weigh_columns(const Survey *survey, const Window *window, const int cells[3],
                             double *weights) {
  Vec4 lo;
  Vec4 hi;
  find_faces(window, &lo, &hi);
  const Vec4 counts = {cells[0], cells[1], cells[2], 1};
  const Vec4 corner = cn_lanes_of(window->lo, 0);
  const Vec4 per_cell = counts / (cn_lanes_of(window->hi, 1) - corner);
  for (LocalIndex i = 0; i < survey->sample->count; i++) {
    const Vec4 sphere = survey->sample->sphere[i];
    if (cn_lanes_within(sphere, lo, hi)) {
      const LaneIndex cell = cn_lanes_index((sphere - corner) * per_cell, counts - 1);
      weights[cell[0] + cells[0] * (cell[1] + cells[1] * cell[2])] +=
          cn_survey_weight(survey, sphere[3]);
    }
  }
}

/* The share of the cells across the insulated axes that the bed between the plates covers. */
static double covered_share(Part *part, const Survey *survey, const Window *window,
                            const int cells[3]) {
  const int size = cells[0] * cells[1] * cells[2];
  double *weights = CN_ZEROED(part, LIFE_SCRATCH, size, double);
  weigh_columns(survey, window, cells, weights);
  cn_reduce(part, REDUCE_SUM, weights, size);
  double sum = 0;
  double squares = 0;
  for (int i = 0; i < size; i++) {
    sum += weights[i];
    squares += weights[i] * weights[i];
  }
  int covered = 0;
  for (int i = 0; i < size; i++) {
    covered += weights[i] * sum >= 0.4 * squares;
  }
  cn_give(part, weights);
  return (double)covered / size;
}

void cn_window_check_section(Part *part, const Survey *survey, const Window *window) {
  int cells[3] = {1, 1, 1};
  double extent_share = 1;
  for (int k = 0; k < survey->sample->dim; k++) {
    if (!window->bounded[k] && !survey->sample->periodic[k]) {
      const double width = window->hi[k] - window->lo[k];
      cells[k] = (int)cn_min(cn_max(width / (2 * survey->diameter), 1), MOST_CELLS);
      extent_share *= (survey->last[k] - survey->first[k] + survey->diameter) / width;
    }
  }
  const bool divided = cells[0] * cells[1] * cells[2] > 1;
  const double share =
      cn_min(extent_share, divided ? covered_share(part, survey, window, cells) : 1);
  if (share < COVERED) {
    cn_warn(part, CONDNET_WARNING_SECTION,
            "the bed covers about %d%% of the box's cross-section, which K is divided by: give "
            "the area of the container with `section AREA`",
            (int)(100 * share + 0.5));
  }
}
