/* How near the cores of two shapes come. With h the support function, and b the branch from the
 * first centre to the second, their overlap is the least h1(n) + h2(n) - n . b over unit normals n.
 * That is the shortest move that parts them or, if negative, minus the least distance. */
#ifndef CN_GEOMETRY_SHAPES_CORES_H
#define CN_GEOMETRY_SHAPES_CORES_H

#include "geometry/shapes/shape.h"
#include "geometry/shapes/vectors.h"

typedef struct Approach {
  Vec4 normal; /* from the first to the second; 0 for two points that coincide */
  double overlap;
  Vec4 point[2]; /* where each core meets the other, from its own centre */
} Approach;

/* Beyond the distance `farthest` these may return any overlap below -farthest, and nothing else. */

/* Each core is a segment or a point. */
Approach cn_segments_meet(const Shape *first, const Shape *second, Vec4 branch, int dim,
                          double farthest);
/* The first core is a solid ellipsoid. */
Approach cn_ellipsoid_meets(const Shape *first, const Shape *second, Vec4 branch, int dim,
                            double farthest);

/* The places along the long axes, each from its own centre, at which two segments of these half
 * lengths are nearest. Parallel ones meet in the middle of the stretch that they share. */
CN_INLINE void cn_segments_nearest(Vec4 u, double half_u, Vec4 v, double half_v, Vec4 branch,
                                   double along[2]) {
  const Vec4 across = cn_cross(u, v);
  const double sine_squared = cn_dot3(across, across);
  const double level = cn_dot3(branch, u);
  const double guess = sine_squared > 1e-20
                           ? cn_dot3(cn_cross(branch, v), across) / sine_squared
                           : (cn_max(-half_u, level - half_v) + cn_min(half_u, level + half_v)) / 2;
  along[1] = cn_clamp(cn_dot3(cn_clamp(guess, half_u) * u - branch, v), half_v);
  along[0] = cn_clamp(cn_dot3(branch + along[1] * v, u), half_u);
}

/* Whether the core is a segment that has its side, and not a tip, towards this normal. */
CN_INLINE bool cn_lies_flat(const Shape *shape, Vec4 normal) {
  return shape->half[1] == 0 && shape->half[0] > 0 && fabs(cn_dot3(shape->axis[0], normal)) <= 1e-6;
}

/* The tensor of the radii of curvature of an ellipsoid, as 11 22 12 in the plane of two tangents.
 * All are in its own axes. */
CN_INLINE Vec4 cn_curvature_radii(Vec4 half, Vec4 normal, const Vec4 tangent[2]) {
  const Vec4 stretched = half * normal;
  const Vec4 first = cn_cross(half * tangent[0], stretched);
  const Vec4 second = cn_cross(half * tangent[1], stretched);
  const double reach = cn_norm(stretched);
  return (Vec4){cn_dot3(first, first), cn_dot3(second, second), cn_dot3(first, second), 0} /
         (reach * reach * reach);
}

#endif
