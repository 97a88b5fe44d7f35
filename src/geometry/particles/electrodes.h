/* Which particles of a share are in the electrodes. */
#ifndef CN_GEOMETRY_PARTICLES_ELECTRODES_H
#define CN_GEOMETRY_PARTICLES_ELECTRODES_H

#include "geometry/particles/share.h"

/* Collective. For a share that has its spheres. Scratch. Raises if an electrode is empty, or if a
 * particle is in both. */
uint8_t *cn_electrodes_read(Part *part, const CondnetOptions *options, const CondnetFrame *frame,
                            const Box *box, const Share *share);

#endif
