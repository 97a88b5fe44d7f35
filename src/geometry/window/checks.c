/* Warnings of a window that would give a misleading K. They hold whole numbers only, which no
 * locale changes. */
#include <math.h>

#include "geometry/window/internal.h"

enum { NARROWEST = 6 };

bool cn_window_check_width(Part *part, const SampleStatistics *statistics, const Window *window) {
  for (int k = 0; k < 3; k++) {
    if (statistics->free[k] &&
        window->hi[k] - window->lo[k] < (NARROWEST - 1e-6) * statistics->diameter) {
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
CN_KERNEL FaceWeights weigh_faces(const SampleStatistics *statistics, const Window *window,
                                  double inner, double outer) {
  FaceWeights weights = {0};
  Vec4 lo;
  Vec4 hi;
  find_faces(window, &lo, &hi);
  double inside = 0;
  for (LocalIndex i = 0; i < statistics->sample->count; i++) {
    const Vec4 sphere = statistics->sample->sphere[i];
    const double weight = cn_sample_weight(statistics, sphere[3]);
    const Vec4 beyond = cn_most(lo - sphere, sphere - hi);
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
void cn_window_check_faces(Part *part, const SampleStatistics *statistics, BoundaryRule rule,
                           const Window *window) {
  const double inner = (rule == BOUNDARY_LINEAR ? 0.500001 : 1e-6) * statistics->diameter;
  const double outer = rule == BOUNDARY_LINEAR ? inner : 1.000001 * statistics->diameter;
  FaceWeights weights = weigh_faces(statistics, window, inner, outer);
  cn_reduce(part, REDUCE_SUM, (double *)&weights, sizeof weights / sizeof(double));
  for (int face = 0; face < 6; face++) {
    const int k = face / 2;
    if (!window->bounded[k]) {
      continue;
    }
    const double in_bulk = weights.inside * (inner + outer) / (window->hi[k] - window->lo[k]);
    if (weights.face[k][face % 2] <= 0.45 * in_bulk) {
      cn_warn(part, CONDNET_WARNING_EMPTY_FACE,
              "the %s %c face of the window is mostly in empty space, so K is not the packing's: "
              "put it "
              "a diameter or more inside the packing, with `window %c LO HI`%s",
              face % 2 ? "upper" : "lower", "xyz"[k], "xyz"[k],
              statistics -> automatic ? "" : " or `window auto`");
    }
  }
}
