#include <math.h>
#include <stdlib.h>

#include "base/array.h"
#include "readers/formats/internal.h"

enum { LEAST_SPHERES = 8 };

AxisExtent cn_axis_extent(double *places, int64_t count, double radius) {
  AxisExtent spread = {.count = count, .radius = radius};
  if (count > 0) {
    qsort(places, (size_t)count, sizeof *places, cn_compare_doubles);
    spread.least = places[0];
    spread.most = places[count - 1];
  }
  for (int64_t i = 1; i < count; i++) {
    const double gap = places[i] - places[i - 1];
    spread.gap[1] = fmax(spread.gap[1], fmin(gap, spread.gap[0]));
    spread.gap[0] = fmax(spread.gap[0], gap);
  }
  return spread;
}

/* The gap across the faces is one among the others. Of N gaps at random, it is c times the widest
 * with a chance of about N^-c, which is held below 1e-6. Between a crystal's planes all are equal.
 */
static bool has_wide_seam(const AxisExtent *spread, double seam) {
  const bool has_planes = spread->gap[0] > spread->radius / 2 &&
                          spread->gap[0] - spread->gap[1] < 1e-3 * spread->gap[0];
  const double factor = has_planes ? 1.005 : 1 + log(1e6) / log((double)spread->count);
  return spread->gap[0] > 0 && seam > factor * spread->gap[0];
}

bool cn_spread_shows_moved_faces(const AxisExtent *spread, const AxisExtent *start, double lower,
                                 double length) {
  const double below = spread->least - lower;
  const double above = lower + length - spread->most;
  const double digits = 1e-5 * (fabs(lower) + length);
  if (spread->count > 0 && below + above < -digits) {
    return true;
  }
  const double excess = below + above - spread->gap[0];
  const bool has_shrunk =
      start->count == 0 || spread->most - spread->least < start->most - start->least - digits;
  return spread->count >= LEAST_SPHERES && has_shrunk && fmin(below, above) > excess / 4 &&
         has_wide_seam(spread, below + above);
}
