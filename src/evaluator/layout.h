/* From a frame to the particles that a part owns, and their contacts. Who owns what, and the list
 * of neighbours, last from frame to frame while the particles stay within a skin. */
#ifndef CN_EVALUATOR_LAYOUT_H
#define CN_EVALUATOR_LAYOUT_H

#include "analyses/conductivity/conductivity.h"

/* Starts as zeros. */
typedef struct Layout {
  Particles particles;
  Neighbors neighbors;
  Listing listed_contacts, listed_bonds;
  double skin;
  int age;        /* frames since it was made */
  bool is_steady; /* see Scene */

  /* Of this frame. */
  Box box;
  int64_t share_first;
  Contacts contacts, bonds;
} Layout;

/* Collective. Starts a frame: all that had LIFE_FRAME is released. The box is opened round the bed.
 * If the layout has to be made anew, the warm start is carried over to it. */
void cn_layout_update(Part *part, Layout *layout, const CondnetOptions *options,
                      const CondnetFrame *frame, const Bed *bed, bool is_start, Conductivity *warm);

#endif
