/* A search of its own for the checks, which leaves the layout and its ghosts as they are. */
#ifndef CN_CHECKS_NEARBY_H
#define CN_CHECKS_NEARBY_H

#include "geometry/search/search.h"
#include "checks/solved_frame.h"
#include "geometry/shapes/touch.h"

/* Scratch. A pair with a copy in it is found again from its other end. */
typedef struct Nearby {
  Cloud cloud;
  Pairs pairs;
  double margin;
} Nearby;

typedef struct NearbyPair {
  LocalIndex end[2]; /* the owned ends */
  int ends;          /* 0, 1 or 2 */
  double reach;      /* r1 + r2 */
  double apart;      /* the distance between the surfaces; negative for an overlap */
} NearbyPair;

/* Collective. The particles whose surfaces are within `margin`, and some that just miss. */
Nearby cn_nearby_find(Part *part, const SolvedFrame *solved, double margin);

CN_INLINE NearbyPair cn_nearby_pair(const Nearby *nearby, LocalIndex k) {
  const Pair pair = nearby->pairs.pair[k];
  const Vec4 a = cn_cloud_sphere(&nearby->cloud, pair.first);
  const Vec4 b = cn_cloud_sphere(&nearby->cloud, pair.second);
  const LocalIndex owned = nearby->cloud.owned;
  const double reach = cn_max(a[3] + b[3] - nearby->margin, 0);
  Touch touch = {.overlap = reach - sqrt(cn_dot3(b - a, b - a))};
  if (nearby->cloud.shape && !cn_shapes_touch(cn_cloud_shape(&nearby->cloud, pair.first),
                                              cn_cloud_shape(&nearby->cloud, pair.second), b - a,
                                              nearby->cloud.dim, nearby->margin, &touch)) {
    touch.overlap = -INFINITY;
  }
  return (NearbyPair){{pair.first < owned ? pair.first : pair.second, pair.second},
                      (pair.first < owned) + (pair.second < owned),
                      reach,
                      -touch.overlap};
}

#endif
