/* The contacts of shapes, each with its own normal, overlap and curvature. */
#ifndef CN_MODELS_CONTACTS_TOUCHES_H
#define CN_MODELS_CONTACTS_TOUCHES_H

#include "models/contacts/contacts.h"
#include "models/terms/term.h"

/* The widest gap across which two shapes touch. A wall has the bound 0. */
CN_INLINE double cn_touching_gap(double gap, double bound, double other_bound) {
  return gap + 1e-9 * (bound + other_bound);
}

/* Sets the branches, without g, and the touches: of the neighbours that touch, or of all that are
 * listed. The shifts must be set. */
void cn_touches_find(Part *part, double gap, int dim, const Particles *particles,
                     const Neighbors *neighbors, Contacts *contacts);

/* g of contact k by the law. `paired` is the value of `pair`, or negative. */
double cn_touches_conductance(const Terms *terms, const Particles *particles,
                              const Contacts *contacts, LocalIndex k, double paired);

/* g between particle i and a wall. */
double cn_touches_wall_conductance(const CondnetOptions *options, const Particles *particles,
                                   LocalIndex i, const Touch *touch);

#endif
