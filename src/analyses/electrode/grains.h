/* The packing as its power diagram divides it: each particle's volume and surface, and the necks
 * between them. Overlaps count once. */
#ifndef CN_ANALYSES_ELECTRODE_GRAINS_H
#define CN_ANALYSES_ELECTRODE_GRAINS_H

#include "geometry/diagram/diagram.h"

typedef struct Grain {
  Measures cell;
  bool in_column; /* its centre is in the window, or beyond it along the axis alone */
  bool in_window; /* its centre is */
  uint8_t ends;   /* along the axis: bit 0 if it reaches the lower face, bit 1 the upper */
} Grain;

typedef struct Grains {
  Visitor visitor;
  const Diagram *diagram;
  ScratchArray found; /* Resistors */

  /* From cn_grains_finish on, for the rest of the frame. */
  const Scene *scene;
  int axis;
  Grain *grain;  /* of each owned particle */
  Circuit necks; /* node i is particle i, and a branch has the area of its neck as g */
} Grains;

void cn_grains_subscribe(Grains *grains, Diagram *diagram);

/* Collective, after the cut. */
void cn_grains_finish(Part *part, Grains *grains, int axis);

/* Collective. Adds `role` to in_network for the owned grains whose cluster of that role wraps the
 * axis or joins its faces. `roles` is of the necks' nodes and ghosts. */
void cn_grains_mark_network(Part *part, const Grains *grains, const uint8_t *roles, unsigned role,
                            uint8_t *in_network);

#endif
