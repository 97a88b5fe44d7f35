/* Contact laws: the conductance of one contact. */
#ifndef CN_CONTACTS_LAW_H
#define CN_CONTACTS_LAW_H

#include "options/options.h"

/* The caller puts the two particles in a fixed order, so both ends get the same bits. */
typedef struct ContactShape {
  double radius[2]; /* >= 0 */
  double scale[2];  /* `material` factors, >= 0 */
  double distance;  /* between the centres, >= 0 */
} ContactShape;

/* g by `law`, `material` and `bulk`: finite and >= 0 for every shape. */
double cn_conductance(const CondnetOptions *options, const ContactShape *shape);

/* True if g depends on the two scales alone. */
bool cn_conductance_is_constant(const CondnetOptions *options);

#endif
