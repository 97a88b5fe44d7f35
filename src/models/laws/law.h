/* Contact laws: the conductance of one contact. */
#ifndef CN_MODELS_LAWS_LAW_H
#define CN_MODELS_LAWS_LAW_H

#include "models/terms/term.h"
#include "options/law_table.h"
#include "parallel/part.h"
#include "geometry/shapes/touch.h"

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

/* As cn_conductance, with the value of `pair`, or a negative one if it gives none. */
double cn_paired_conductance(const Terms *terms, const ContactShape *shape, double pair_scale);

/* The same for two shapes, in either order, or a shape and a wall. */
double cn_touch_conductance(const Terms *terms, const Touch *touch, const double scale[2],
                            double pair_scale);

/* Of a sphere and a flat wall that has no resistance: R* = radius, and s = scale. */
double cn_wall_conductance(const CondnetOptions *options, double radius, double scale,
                           double overlap);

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

#endif
