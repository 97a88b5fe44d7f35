/* Lane-wise choices on a Vec4, so that a pass over the particles treats all axes at once. */
#ifndef CN_GEOMETRY_WINDOW_LANES_H
#define CN_GEOMETRY_WINDOW_LANES_H

#include <stdbool.h>
#include <stdint.h>

#include "base/vec4.h"

typedef int32_t LaneIndex __attribute__((vector_size(16)));
typedef int64_t LaneMask __attribute__((vector_size(32), aligned(8)));

CN_INLINE Vec4 cn_lanes_of(const double values[3], double spare) {
  return (Vec4){values[0], values[1], values[2], spare};
}

CN_INLINE Vec4 cn_lanes_pick(LaneMask first, Vec4 a, Vec4 b) {
  return (Vec4)(((LaneMask)a & first) | ((LaneMask)b & ~first));
}

/* Like cn_min and cn_max, these give `b` where `a` is NaN. */
CN_INLINE Vec4 cn_lanes_min(Vec4 a, Vec4 b) { return cn_lanes_pick(a < b, a, b); }
CN_INLINE Vec4 cn_lanes_max(Vec4 a, Vec4 b) { return cn_lanes_pick(a > b, a, b); }

/* Rounds down into [0, most]. */
CN_INLINE LaneIndex cn_lanes_index(Vec4 values, Vec4 most) {
  return __builtin_convertvector(cn_lanes_min(cn_lanes_max(values, (Vec4){0}), most), LaneIndex);
}

/* True if x, y and z are all within their bounds. */
CN_INLINE bool cn_lanes_within(Vec4 values, Vec4 lo, Vec4 hi) {
  const LaneMask within = (values >= lo) & (values <= hi);
  return within[0] & within[1] & within[2];
}

#endif
