/* Directions in space. */
#ifndef CN_GEOMETRY_SHAPES_VECTORS_H
#define CN_GEOMETRY_SHAPES_VECTORS_H

#include <math.h>

#include "base/vec4.h"

CN_INLINE double cn_norm(Vec4 a) { return sqrt(cn_dot3(a, a)); }

CN_INLINE Vec4 cn_unit(Vec4 a) { return a / cn_norm(a); }

CN_INLINE double cn_clamp(double value, double most) { return cn_max(-most, cn_min(value, most)); }

CN_INLINE Vec4 cn_magnitudes(Vec4 a) { return (Vec4)((Mask4)a & INT64_MAX); }

/* Two unit vectors that complete a unit normal to a right-handed set. For a normal in the xy plane,
 * the first is in that plane and the second is z. */
CN_INLINE void cn_tangents(Vec4 normal, Vec4 tangent[2]) {
  tangent[0] = cn_unit(fabs(normal[2]) < 0.9 ? (Vec4){-normal[1], normal[0], 0, 0}
                                             : (Vec4){0, -normal[2], normal[1], 0});
  tangent[1] = cn_cross(normal, tangent[0]);
}

#endif
