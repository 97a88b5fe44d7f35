/* The shapes of a share's particles. */
#ifndef CN_GEOMETRY_PARTICLES_SHAPES_H
#define CN_GEOMETRY_PARTICLES_SHAPES_H

#include "geometry/particles/share.h"

/* Raises for a degenerate shape. Scratch. */
Shape *cn_shapes_read(Part *part, const CondnetOptions *options, const CondnetFrame *frame,
                      const Share *share);

/* Collective. Whether any part has a shape that is no sphere. */
bool cn_shapes_are_needed(Part *part, const Share *share);

#endif
