/* Holm's constriction through the adhesive neck of Johnson, Kendall and Roberts: g = 2 k a, with a
 * the larger root of delta = a^2 / R* - 2 sqrt(pi GAMMA a / E). */
#include "models/laws/law.h"

enum { MOST_STEPS = 100 };

/* With x = sqrt(a / R*), x^4 - 4 c x = d. The left side is convex, so Newton's steps from above
 * fall to the larger root. Its least value is -3 c^(4/3): below that the neck has broken. */
static double neck_radius(double modulus, double adhesion, const ContactGeometry *geometry) {
  const double radius = geometry->reduced_radius;
  if (radius == 0) {
    return 0;
  }
  const double c = 0.5 * sqrt(M_PI * adhesion / modulus) / sqrt(radius);
  const double d = geometry->overlap / radius;
  const double turn = cbrt(c);
  if (d <= -3 * c * turn) {
    return 0;
  }
  double x = cn_max(2 * turn, sqrt(sqrt(2 * cn_max(d, 0))));
  for (int step = 0; step < MOST_STEPS; step++) {
    const double cube = x * x * x;
    const double next = (3 * cube * x + d) / (4 * (cube - c));
    if (!(next < x && next > turn)) {
      break;
    }
    x = next;
  }
  return x * x * radius;
}

static NeckAndGap conduct(const double *values, const ContactGeometry *geometry,
                          const ContactPaths *paths) {
  return cn_holm(values[0], paths, neck_radius(values[1], values[2], geometry));
}

const Law cn_law_jkr = {.name = "jkr",
                        .value_names = {"K", "E", "GAMMA"},
                        .may_be_zero = 1U << 2,
                        .has_conductivity = true,
                        .has_modulus = true,
                        .conduct = conduct};
