#include "models/continuum/continuum.h"

/* Rays to a ring round the foot. `rise` is (ray / r)^2 - 1 at its inner and outer edge. */
typedef struct Ring {
  double rise[2];
} Ring;

/* The mean over a ring of f / (1 + slack - f). */
static double ring_mean(Ring ring, double slack) {
  const double c = 1 + slack;
  const double y[2] = {sqrt(1 + ring.rise[0]), sqrt(1 + ring.rise[1])};
  const double mean = 2 / (y[0] * y[1] * (y[0] + y[1]));
  double inverse[2]; /* c y^3 - 1, with all its digits */
  for (int k = 0; k < 2; k++) {
    const double cube = y[k] * y[k] * y[k];
    inverse[k] = slack * cube + ring.rise[k] * (y[k] + 1 / (y[k] + 1));
  }
  if (c < 0 || inverse[0] > 8) {
    const double product = y[0] * y[0] * y[1] * y[1];
    const double square = (y[0] * y[0] + y[1] * y[1]) / (2 * product * product);
    return mean / (c - square / mean);
  }
  if (inverse[1] < 1.001 * inverse[0]) {
    return 2 / (inverse[0] + inverse[1]);
  }
  const double root = exp(log(c) / 3);
  const double t[2] = {root * y[0], root * y[1]};
  const double quadratic = (t[0] * t[0] + t[0] + 1) / (t[1] * t[1] + t[1] + 1);
  const double turn = sqrt(3) * (t[1] - t[0]) / (2 + t[0] + t[1] + 2 * t[0] * t[1]);
  const double integral =
      log(inverse[1] / inverse[0] * quadratic * sqrt(quadratic)) + sqrt(3) * atan(turn);
  return 2 * integral / (3 * root * root * (ring.rise[1] - ring.rise[0]));
}

/* Exactly out to the nearest edge, and beyond that as a sector of a ring with the same area and
 * solid angle. */
static double over_polygon(const Face *face, const Patch *patch, double r, double slack) {
  const double first = cn_max(-face->neck_squared, 0) / (r * r);
  const double last = cn_max(patch->near - face->neck_squared, 0) / (r * r);
  const double y = sqrt(1 + last);
  double area = patch->area - patch->neck;
  double solid = r * r * r * patch->open_angle / face->height;
  double sum = 0;
  if (patch->has_foot && last > first) {
    const double ring = M_PI * r * r * (last - first);
    const double inner = sqrt(1 + first);
    sum = ring * ring_mean((Ring){{first, last}}, slack);
    area -= ring;
    solid -= 2 * ring / (inner * y * (inner + y));
  }
  if (area > 1e-12 * patch->area && solid > 0) {
    const double outer = (sqrt(y * y + 8 * area / (solid * y)) - y) / 2;
    sum += area * ring_mean((Ring){{last, cn_max(outer * outer - 1, last)}}, slack);
  }
  return sum;
}

/* The integral of 1 / (offset + s^2) from a to b, for 0 <= a <= b. `at_a` is offset + a^2. */
static double over_piece(double offset, double at_a, double a, double b) {
  const double ratio = (b - a) / (at_a + a * (b - a));
  const double root = sqrt(fabs(offset));
  if (root * ratio < 1e-6) {
    return ratio;
  }
  if (offset > 0) {
    return atan(root * ratio) / root;
  }
  return log1p(2 * root * (b - a) * (a + root) / (at_a * (b + root))) / (2 * root);
}

static double over_segment(const Face *face, const Patch *patch, double r, double slack) {
  const double neck = sqrt(cn_max(face->neck_squared, 0));
  const double shift = r * r * slack / (1 + slack);
  double sum = 0;
  for (int side = 0; side < 2; side++) {
    const double a = cn_max(side ? patch->ends[0] : -patch->ends[1], neck);
    const double b = side ? patch->ends[1] : -patch->ends[0];
    if (b > a) {
      const double rise = (a - neck) * (a + neck) + cn_max(-face->neck_squared, 0);
      sum += over_piece(shift - face->neck_squared, shift + rise, a, b);
    }
  }
  return sum * r * r / (1 + slack);
}

double cn_rays_integrate(const Cell *cell, const Face *face, const Patch *patch, double slack) {
  return (cell->dim == 3 ? over_polygon : over_segment)(face, patch, cell->radius, slack);
}
