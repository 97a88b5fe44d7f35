/* How many periods a path runs along each cell vector, as three signed 21-bit fields of one
 * integer, so that windings add and subtract as integers do. */
#ifndef CN_GEOMETRY_WINDING_H
#define CN_GEOMETRY_WINDING_H

#include <stdint.h>

#include "base/vec4.h"

typedef uint64_t Winding;

enum { CN_WINDING_BITS = 21 };

/* The spare bit. A loop that gains it stands for one that carries a current. */
#define CN_WINDING_MARK ((Winding)1 << 63)

static inline Winding cn_winding_pack(Vec4 periods) {
  Winding winding = 0;
  for (int k = 0; k < 3; k++) {
    winding += (Winding)(int64_t)periods[k] << (CN_WINDING_BITS * k);
  }
  return winding;
}

/* Has bits in field k only if the winding runs along cell vector k. No field borrows. */
static inline uint64_t cn_winding_bits(Winding winding) {
  const uint64_t half = UINT64_C(1) << (CN_WINDING_BITS - 1);
  const uint64_t halves = half | half << CN_WINDING_BITS | half << 2 * CN_WINDING_BITS;
  return (winding + halves) ^ halves;
}

/* The fourth lane is 1 if the winding is marked. */
static inline Vec4 cn_winding_unpack(Winding winding) {
  const int64_t half = 1 << (CN_WINDING_BITS - 1);
  Vec4 periods = {0};
  for (int k = 0; k < 3; k++) {
    const int64_t field = (int64_t)((winding + (Winding)half) & (Winding)(2 * half - 1)) - half;
    periods[k] = (double)field;
    winding = (winding - (Winding)field) >> CN_WINDING_BITS;
  }
  periods[3] = (double)(winding & 1);
  return periods;
}

#endif
