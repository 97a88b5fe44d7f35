/* Elementary functions in four lanes at once. */
#ifndef CN_MODELS_CONTINUUM_LANES_H
#define CN_MODELS_CONTINUUM_LANES_H

#include <math.h>

#include "geometry/shapes/vectors.h"

CN_INLINE Vec4 cn_all(double x) { return (Vec4){x, x, x, x}; }

CN_INLINE Vec4 cn_where(Mask4 first, Vec4 a, Vec4 b) {
  return (Vec4)(((Mask4)a & first) | ((Mask4)b & ~first));
}

CN_INLINE Vec4 cn_four_from(const double *x) { return (Vec4){x[0], x[1], x[2], x[3]}; }

CN_INLINE double cn_largest(Vec4 x) { return cn_max(cn_max(x[0], x[1]), cn_max(x[2], x[3])); }

CN_INLINE Vec4 cn_roots(Vec4 x) {
  Vec4 root = x;
  for (int k = 0; k < 4; k++) {
    root[k] = sqrt(x[k]);
  }
  return root;
}

/* atan(y / x) for x, y >= 0, to 1e-12 of itself. The nearest multiple of pi / 4 is taken off, and
 * the rest is nine terms of Lambert's continued fraction. */
CN_INLINE Vec4 cn_angles(Vec4 y, Vec4 x) {
  const Mask4 low = y <= (M_SQRT2 - 1) * x;
  const Mask4 high = x < (M_SQRT2 - 1) * y;
  const Vec4 t = cn_where(low, y, cn_where(high, -x, y - x)) /
                 (cn_where(low, x, cn_where(high, y, y + x)) + 1e-300);
  const Vec4 s = t * t;
  const Vec4 above = 34459425 + s * (61486425 + s * (33648615 + s * (5742495 + s * 147456)));
  const Vec4 below = 34459425 + s * (72972900 + s * (51081030 + s * (13097700 + s * 893025)));
  return cn_where(low, cn_all(0), cn_where(high, cn_all(M_PI_2), cn_all(M_PI_4))) +
         t * above / below;
}

#endif
