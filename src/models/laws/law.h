/* Contact laws, and the lengths that they are written in. */
#ifndef CN_MODELS_LAWS_LAW_H
#define CN_MODELS_LAWS_LAW_H

#include "geometry/shapes/shapes.h"
#include "models/terms/term.h"
#include "options/options.h"
#include "parallel/part.h"

/* ---- Law ----
 * Contact laws: the conductance of one contact. */

/* Lets surfaces that touch exactly count as touching despite rounding. */
#define CN_TOUCH_FACTOR (1 + 1e-9)

/* The caller puts the two particles in a fixed order, so both ends get the same bits. */
typedef struct ContactShape {
  double radius[2]; /* >= 0 */
  double scale[2];  /* `material` factors, >= 0 */
  double distance;  /* between the centres, >= 0 */
} ContactShape;

/* What the neck and the gap of one contact conduct under any law, each by itself. */
NeckAndGap cn_law_conduct(const Law *law, const double *values, const ContactGeometry *geometry,
                          const ContactPaths *paths);

/* g by `law`, `material` and the terms: finite and >= 0 for every shape. */
double cn_conductance(const CondnetOptions *options, const ContactShape *shape);

enum { CN_SHAPES_AT_ONCE = 128 };

typedef struct ContactShapes {
  int count;
  double radius[2][CN_SHAPES_AT_ONCE], squared_distance[CN_SHAPES_AT_ONCE];
} ContactShapes;

/* The same for many shapes whose scales are 1, but for the limit of DBL_MAX. */
void cn_conductances_unscaled(const Terms *terms, const ContactShapes *shapes, double *g);

typedef struct Conductance {
  double g;
  float in_fluid; /* the share of it that crosses the fluid */
} Conductance;

/* As cn_conductance, for any contact: of spheres, of shapes, or with a wall that has no resistance.
 */
Conductance cn_contact_conductance(const Terms *terms, const Contact *contact);

/* Of two shapes, in either order, or a shape and a wall. */
ContactGeometry cn_geometry_of_touch(const Touch *touch);

/* Sums of conductances, and products of them, stay finite and keep their digits: this gives 0 below
 * 1e-150, and raises above 1e150. */
static inline double cn_conductance_in_range(Part *part, double g) {
  if (!(g <= 1e150)) {
    cn_raise(part, CONDNET_ERROR_LIMIT, "a contact has the conductance %g, and the limit is 1e150",
             g);
  }
  return g < 1e-150 ? 0 : g;
}

/* Whether that would leave g as it is, and above 0. */
static inline bool cn_conductance_is_usual(double g) { return g >= 1e-150 && g <= 1e150; }

/* True if g depends on the two scales alone. */
bool cn_conductance_is_constant(const CondnetOptions *options);

/* ---- Geometry ----
 * The lengths and forms that contact laws are written in. */

/* a = sqrt(delta R*) */
static inline double cn_hertz_radius(const ContactGeometry *geometry) {
  return sqrt(cn_max(geometry->overlap, 0) * geometry->reduced_radius);
}

/* The radius of the circle in which the two surfaces meet. A sphere wholly inside the other has no
 * such circle, and is joined over its own radius. */
static inline double cn_intersection_radius(const ContactGeometry *geometry) {
  const double *radius = geometry->radius;
  if (isinf(radius[1])) {
    const double depth = cn_min(cn_max(geometry->overlap, 0), radius[0]);
    return sqrt(depth * (2 * radius[0] - depth));
  }
  const double difference = fabs(radius[0] - radius[1]);
  if (geometry->distance <= difference) {
    return cn_min(radius[0], radius[1]);
  }
  const double ratio = difference / geometry->distance;
  const double perimeter = radius[0] + radius[1] + geometry->distance;
  return 0.5 * sqrt(cn_max(geometry->overlap, 0) * perimeter * (1 - ratio) * (1 + ratio));
}

/* The radius that a term has given the spot, or else the law's own. */
static inline double cn_spot(const ContactPaths *paths, double own) {
  return paths->neck.radius < 0 ? own : paths->neck.radius;
}

/* Holm's constriction, g = 2 k a. */
static inline NeckAndGap cn_holm(double conductivity, const ContactPaths *paths, double own_spot) {
  const double spot = cn_spot(paths, own_spot);
  return (NeckAndGap){.neck = 2 * conductivity * paths->neck.scale * spot, .spot = spot};
}

/* For a law that knows no spot: g crosses a Hertzian one, or else the gap. */
static inline NeckAndGap cn_lumped(const ContactGeometry *geometry, const ContactPaths *paths,
                                   double g) {
  const double spot = cn_spot(paths, cn_hertz_radius(geometry));
  return spot > 0 ? (NeckAndGap){.neck = g, .spot = spot} : (NeckAndGap){.gap = g};
}

#endif
