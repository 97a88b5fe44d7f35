/* Two good conductors in a fluid, as in the pebble-bed model of Peeketi and others, which adapts
 * Batchelor and O'Brien's result: g = pi KF R f, with R = 2 R* and alpha = KS / KF. */
#include <stddef.h>

#include "models/laws/law.h"

/* The fluid conducts within 0.71 R of the line of centres. */
static const double REACH_SQUARED = 0.71 * 0.71;

/* The parts of f. */
typedef struct Flux {
  double neck, gap;
} Flux;

/* beta = alpha a / R sets the flux through the spot against that through the fluid around it.
 * Between the forms for a small and a large spot, f is linear in it. */
static Flux touching(double alpha, double beta) {
  const double point_contact = 2 * log(alpha);
  if (beta <= 1) {
    return (Flux){0.17 * beta * beta, point_contact};
  }
  if (beta >= 100) {
    return (Flux){2 * beta / M_PI, point_contact - 2 * log(beta)};
  }
  const double way = (beta - 1) / 99;
  return (Flux){0.17 + (200 / M_PI - 0.17) * way, point_contact - 2 * log(100) * way};
}

/* `separation` is h / R. */
static double apart(double alpha, double separation) {
  const double lambda = alpha * alpha * separation;
  if (lambda >= 1) {
    return log1p(REACH_SQUARED / separation);
  }
  const double point_contact = 2 * log(alpha);
  return point_contact + lambda * (log1p(REACH_SQUARED * alpha * alpha) - point_contact);
}

static NeckAndGap conduct(const double *values, const ContactGeometry *geometry,
                          const ContactPaths *paths) {
  const double radius = 2 * geometry->reduced_radius;
  if (radius == 0) {
    return (NeckAndGap){0};
  }
  const double fluid = values[1] * paths->gap.scale;
  const double alpha = values[0] * paths->neck.scale / fluid;
  const double spot = cn_spot(paths, cn_intersection_radius(geometry));
  const double jumps = 2 * paths->gap.jump / radius;
  Flux flux = {0};
  if (geometry->overlap < 0 && spot == 0) {
    flux.gap = apart(alpha, jumps - geometry->overlap / radius);
  } else {
    flux = touching(alpha, alpha * spot / radius);
    /* A jump takes the same share from the gap round a spot as from that round a point. */
    flux.gap *= jumps > 0 && alpha > 1 ? apart(alpha, jumps) / apart(alpha, 0) : 1;
  }
  const double unit = M_PI * fluid * radius;
  return (NeckAndGap){unit * flux.neck, unit * flux.gap, spot};
}

static const char *objection(const double *values) {
  return values[0] > values[1] ? NULL : "the solid's KS must be above the fluid's KF";
}

const Law cn_law_gas = {.name = "gas",
                        .value_names = {"KS", "KF"},
                        .has_conductivity = true,
                        .has_fluid = true,
                        .needs_gap = true,
                        .objection = objection,
                        .conduct = conduct};
