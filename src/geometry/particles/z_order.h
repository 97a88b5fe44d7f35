/* An order in which neighbours in space are neighbours in memory. */
#ifndef CN_GEOMETRY_PARTICLES_Z_ORDER_H
#define CN_GEOMETRY_PARTICLES_Z_ORDER_H

#include "base/vec4.h"
#include "geometry/particles/partition.h"

/* The spheres along a Z-order curve through cells of their mean diameter, so that any run of them
 * is a compact lump. Those beyond the plane come after all others. Scratch. */
LocalIndex *cn_z_order(Part *part, const Vec4 *spheres, LocalIndex count, int dim,
                       const Plane *plane);

#endif
