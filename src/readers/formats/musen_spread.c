#include "readers/formats/musen_spread.h"

#include <math.h>
#include <stdlib.h>

enum { LEAST_SPHERES = 8 };

static int compare_places(const void *left, const void *right) {
  const double a = *(const double *)left;
  const double b = *(const double *)right;
  return (a > b) - (a < b);
}

Spread cn_spread_of(double *places, int64_t count, double radius) {
  Spread spread = {.count = count, .radius = radius};
  if (count > 0) {
    qsort(places, (size_t)count, sizeof *places, compare_places);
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
static bool has_wide_seam(const Spread *spread, double seam) {
  const bool has_planes = spread->gap[0] > spread->radius / 2 &&
                          spread->gap[0] - spread->gap[1] < 1e-3 * spread->gap[0];
  const double factor = has_planes ? 1.005 : 1 + log(1e6) / log((double)spread->count);
  return spread->gap[0] > 0 && seam > factor * spread->gap[0];
}

bool cn_spread_shows_moved_faces(const Spread *spread, const Spread *start, double lower,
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
