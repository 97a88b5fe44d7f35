/* Two good conductors in a fluid, as in the pebble-bed model of Peeketi and others, which adapts
 * Batchelor and O'Brien's result: g = pi KF R f, with R = 2 R* and alpha = KS / KF. */
#include <stddef.h>

#include "contacts/laws/geometry.h"

/* The fluid conducts within 0.71 R of the line of centres. */
static const double REACH_SQUARED = 0.71 * 0.71;

static double small_spot(double beta) { return 0.17 * beta * beta; }
static double large_spot(double beta) { return 2 * beta / M_PI - 2 * log(beta); }

/* beta = alpha a / R sets the flux through the spot against that through the fluid around it. */
static double touching(double alpha, double beta) {
  const double point_contact = 2 * log(alpha);
  if (beta <= 1) {
    return point_contact + small_spot(beta);
  }
  if (beta >= 100) {
    return point_contact + large_spot(beta);
  }
  return point_contact + small_spot(1) + (large_spot(100) - small_spot(1)) * (beta - 1) / 99;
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

static double conductance(const double *values, double scale, const ContactGeometry *geometry) {
  const double radius = 2 * geometry->reduced_radius;
  if (radius == 0) {
    return 0;
  }
  const double alpha = values[0] * scale / values[1];
  const double flux = geometry->overlap >= 0
                          ? touching(alpha, alpha * cn_intersection_radius(geometry) / radius)
                          : apart(alpha, -geometry->overlap / radius);
  return M_PI * values[1] * radius * flux;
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
                        .conductance = conductance};
