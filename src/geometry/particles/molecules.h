/* Molecules in a share of the frame, whose atoms may be anywhere among the parts. */
#ifndef CN_GEOMETRY_PARTICLES_MOLECULES_H
#define CN_GEOMETRY_PARTICLES_MOLECULES_H

#include "geometry/particles/share.h"

/* Collective. The members for a share that has its spheres. Scratch. */
BodyMember *cn_molecules_read(Part *part, const CondnetFrame *frame, const Box *box,
                          const Share *share);

/* Collective. For each particle, the sphere with the smallest id in its molecule. Scratch. */
Vec4 *cn_molecules_anchors(Part *part, const Share *share);

#endif
