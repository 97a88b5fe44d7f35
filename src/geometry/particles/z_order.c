/* Each sphere is one word: its place on the curve, above its index. High bits of the place may be
 * lost; far apart spheres then mix, which only costs speed. */
#include <string.h>

#include "base/lanes.h"
#include "base/sort.h"
#include "geometry/particles/internal.h"

enum { DIGIT_BITS = 11 };

/* The cells' corner and size come from a sample. The few spheres below it join the first cells. */
enum { STRIDE = 17 };

/* Places are in steps of an eighth of a diameter. */
enum { STEP_BITS = 3, FRONT_BITS = 8 };

static int bit_length(uint64_t value) {
  int bits = 0;
  for (; value > 0; value >>= 1) {
    bits++;
  }
  return bits;
}

/* Points k to k + 3 of `count`. The last stands in for those beyond. */
CN_INLINE Columns four_of(const Vec4 *points, LocalIndex k, LocalIndex count) {
  const LocalIndex last = count - 1;
  cn_stream(&points[k]);
  return cn_transpose(points[k], points[k + 1 < last ? k + 1 : last],
                      points[k + 2 < last ? k + 2 : last], points[k + 3 < last ? k + 3 : last]);
}

/* Where the words with each digit start. */
static void find_places(const uint64_t *words, LocalIndex count, int shift, uint64_t mask,
                        LocalIndex *place) {
  memset(place, 0, (mask + 2) * sizeof *place);
#pragma GCC unroll 8
  for (LocalIndex i = 0; i < count; i++) {
    cn_stream(&words[i]);
    place[(words[i] >> shift & mask) + 1]++;
  }
  cn_prefix_sum(place, (int64_t)mask);
}

/* A stable radix sort of the indices by the `bits` bits above them. Uses up the words. */
static void sort_indices(Part *part, uint64_t *words, LocalIndex count, int index_bits, int bits,
                         LocalIndex *order) {
  const int passes = bits > 0 ? (bits - 1) / DIGIT_BITS + 1 : 1;
  const int digit_bits = (bits + passes - 1) / passes;
  const uint64_t mask = (1U << digit_bits) - 1;
  LocalIndex place[(1 << DIGIT_BITS) + 1];
  int shift = index_bits;
  for (int pass = 1; pass < passes; pass++, shift += digit_bits) {
    uint64_t *sorted = CN_TAKE(part, LIFE_SCRATCH, count, uint64_t);
    find_places(words, count, shift, mask, place);
#pragma GCC unroll 8
    for (LocalIndex i = 0; i < count; i++) {
      uint64_t *next = &sorted[place[words[i] >> shift & mask]++];
      *next = words[i];
      cn_fetch(next, 64);
    }
    cn_give(part, words);
    words = sorted;
  }
  find_places(words, count, shift, mask, place);
#pragma GCC unroll 8
  for (LocalIndex i = 0; i < count; i++) {
    LocalIndex *next = &order[place[words[i] >> shift & mask]++];
    *next = (LocalIndex)(words[i] & ((UINT64_C(1) << index_bits) - 1));
    cn_fetch(next, 64);
  }
  cn_give(part, words);
}

/* In each lane, bit b of the lowest 16 moves to bit b * dim. */
CN_INLINE Bits4 spread(Bits4 bits, int dim) {
  static const uint64_t masks[2][4] = {
      {0x00ff00ff, 0x0f0f0f0f, 0x33333333, 0x55555555},
      {0x0000ff0000ff, 0x00f00f00f00f, 0x0c30c30c30c3, 0x249249249249}};
  bits &= UINT16_MAX;
#pragma GCC unroll 4
  for (int round = 0; round < 4; round++) {
    bits = (bits | bits << (8 >> round) * (dim - 1)) & masks[dim - 2][round];
  }
  return bits;
}

/* The highest bit is for the spheres beyond the plane. Returns the other bits that are set in any
 * word. There is room for whole fours of words. */
CN_KERNEL uint64_t spell_words(const Vec4 *spheres, LocalIndex count, int dim, const Plane *shared,
                               int index_bits, uint64_t *words) {
  const Plane plane = *shared;
  Vec4 lowest = spheres[0];
  double radii = 0;
  int sampled = 0;
  for (ptrdiff_t i = 0; i < count; i += STRIDE, sampled++) {
    lowest = cn_least(lowest, spheres[i]);
    radii += spheres[i][3];
  }
  const double per_step = (1 << STEP_BITS) * (radii > 1e-150 ? sampled / (2 * radii) : 1);
  const int cell_bits = STEP_BITS + (dim == 2 ? 4 : 3);
  Bits4 used = {0};
  for (LocalIndex i = 0; i < count; i += CN_LANES) {
    const Columns four = four_of(spheres, i, count);
    const Vec4 centres[3] = {four.x, four.y, four.z};
    Bits4 curve = {0};
    Bits4 front = {0};
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
      /* Adding 2^52 leaves a place, rounded, in the low bits. In 2D, z is 0. */
      const Bits4 step = (Bits4)(cn_most((centres[k] - lowest[k]) * per_step, (Vec4){0}) + 0x1p52);
      front += step & ((1U << cell_bits) - 1);
      curve |= spread(step >> cell_bits, dim) << k;
    }
    Bits4 word = (curve << FRONT_BITS | front) << index_bits | ((Bits4){0, 1, 2, 3} + (uint64_t)i);
    word &= INT64_MAX;
    used |= word;
    const Vec4 height =
        plane.normal[0] * four.x + plane.normal[1] * four.y + plane.normal[2] * four.z;
    word |= (Bits4)(height > plane.offset) << 63;
    memcpy(&words[i], &word, sizeof word);
  }
  return cn_any_bits(used);
}

CN_KERNEL void lower_highest_bit(uint64_t *words, LocalIndex count, int bit) {
  for (LocalIndex i = 0; i < count; i++) {
    words[i] = (words[i] & INT64_MAX) | words[i] >> 63 << bit;
  }
}

LocalIndex *cn_z_order(Part *part, const Vec4 *spheres, LocalIndex count, int dim,
                       const Plane *plane) {
  LocalIndex *order = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  if (count == 0) {
    return order;
  }
  const int index_bits = bit_length((uint64_t)count);
  uint64_t *words = CN_TAKE(part, LIFE_SCRATCH, count + CN_LANES, uint64_t);
  const uint64_t used = spell_words(spheres, count, dim, plane, index_bits, words);
  int bits = bit_length(used >> index_bits);
  if (cn_dot3(plane->normal, plane->normal) > 0) {
    lower_highest_bit(words, count, index_bits + bits++);
  }
  sort_indices(part, words, count, index_bits, bits, order);
  return order;
}
