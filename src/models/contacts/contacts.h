/* The conductances of a frame's contacts and bonds. */
#ifndef CN_MODELS_CONTACTS_CONTACTS_H
#define CN_MODELS_CONTACTS_CONTACTS_H

#include "base/bits.h"
#include "geometry/search/search.h"
#include "geometry/shapes/shapes.h"
#include "models/terms/term.h"

/* ---- Touching ----
 * The neighbours that touch, among spheres. */

/* Starts as zeros with each list of neighbours, and lasts as long. */
typedef struct Touching {
  BitWord *set; /* of their places in the list */
  int64_t frame;
} Touching;

/* Sets the branches, without g, and their changes since the `last` frame, which this one replaces.
 * The shifts must be set. */
void cn_touching_find(Part *part, double gap, const Vec4 *sphere, const Branches *near,
                      Touching *last, Contacts *contacts);

/* ---- Contacts ----
 * The contacts of one frame, with their conductances. */

Contacts cn_contacts_find(Part *part, const CondnetOptions *options, const Box *box,
                          const Particles *particles, const Neighbors *neighbors, Touching *last);

/* Of contact k, from its smaller id, so that both its ends get the same bits. */
Contact cn_contacts_get(const CondnetOptions *options, const Particles *particles,
                        const Contacts *contacts, LocalIndex k);

/* Collective. No contact has a larger factor by `material` or `pair`. */
double cn_largest_scale(Part *part, const CondnetOptions *options, const Particles *particles);

/* ---- Bonds ----
 * The frame's bonds that conduct. */

/* Collective. May add ghosts, and then renumbers those of the neighbours. Raises for an unknown id
 * or type, and for a bond that is as long as half the box. */
Contacts cn_bonds_find(Part *part, const CondnetOptions *options, const CondnetFrame *frame,
                       const Box *box, Particles *particles, Neighbors *neighbors,
                       Listing *listing);

/* ---- Touches ----
 * The contacts of shapes, each with its own normal, overlap and curvature. */

/* The widest gap across which two shapes touch. A wall has the bound 0. */
CN_INLINE double cn_touching_gap(double gap, double bound, double other_bound) {
  return gap + 1e-9 * (bound + other_bound);
}

/* Sets the branches, without g, and the touches: of the neighbours that touch, or of all that are
 * listed. The shifts must be set. */
void cn_touches_find(Part *part, double gap, int dim, const Particles *particles,
                     const Neighbors *neighbors, Contacts *contacts);

/* The touch of a pair, as the terms see it. */
Contact cn_touches_contact(const CondnetOptions *options, const Particles *particles, Pair pair,
                           const Touch *touch);

/* ---- Long bonds ----
 * Bonds so long that the periodic image which they join is in doubt. Both checks are collective. */

/* Raises for one that is half the box long even between nearest images. */
void cn_refuse_long_bonds(Part *part, const Box *box, const Particles *particles,
                          const Contacts *bonds);

/* Raises, or warns, for one that the image flags show to be stretched past half the box. */
void cn_refuse_stretched_bonds(Part *part, const Box *box, const Particles *particles,
                               const Listing *listing);

#endif
