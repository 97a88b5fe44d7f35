/* Four doubles in one SIMD vector: x y z and a spare lane, or one lane for each field direction. */
#ifndef CN_BASE_VEC4_H
#define CN_BASE_VEC4_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef double Vec4 __attribute__((vector_size(32), aligned(8)));
typedef float Vec4f __attribute__((vector_size(16), aligned(4)));
typedef int Vec4i __attribute__((vector_size(16), aligned(4)));

#define CN_INLINE static inline __attribute__((always_inline))

/* A static function built twice, with the instruction set chosen at load time. Multiply-adds are
 * never fused, so both give the same bits. The two pass a Vec4 in different registers: a kernel
 * may give one by value to CN_INLINE functions only. */
#if defined(__x86_64__) && defined(__linux__) && !defined(__clang__) && !defined(__AVX2__) && \
    defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__)
#define CN_KERNEL static __attribute__((target_clones("avx2", "default")))
#else
#define CN_KERNEL static
#endif

/* A loop that gathers through an index waits on memory unless it asks early: this is the place
 * some way past `at` in an index of `count` entries. */
CN_INLINE int cn_ahead(int at, int count) { return at + 48 < count ? at + 48 : at; }

/* A stream from memory comes half again as fast if it is asked for early. An address beyond its
 * block does no harm. */
CN_INLINE void cn_fetch(const void *item, ptrdiff_t bytes_on) {
  /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
  __builtin_prefetch((const void *)((uintptr_t)item + (uintptr_t)bytes_on));
}

CN_INLINE void cn_stream(const void *item) { cn_fetch(item, 2048); }

CN_INLINE double cn_dot3(Vec4 a, Vec4 b) {
  const Vec4 product = a * b;
  return product[0] + product[1] + product[2];
}

/* One instruction, where GCC makes four of __builtin_convertvector. */
CN_INLINE Vec4 cn_widened(Vec4f a) { return (Vec4){a[0], a[1], a[2], a[3]}; }

/* a * cn_turn(b) has the lanes xy, yz, zx. */
CN_INLINE Vec4 cn_turn(Vec4 a) { return (Vec4){a[1], a[2], a[0], a[3]}; }

CN_INLINE Vec4 cn_cross(Vec4 a, Vec4 b) { return cn_turn(a * cn_turn(b) - cn_turn(a) * b); }

/* dual[k] . vectors[l] = 1 for k = l, else 0. Returns the volume that the vectors span. */
static inline double cn_invert3(const Vec4 vectors[3], Vec4 dual[3]) {
  const double volume = cn_dot3(vectors[0], cn_cross(vectors[1], vectors[2]));
  for (int k = 0; k < 3; k++) {
    dual[k] = cn_cross(vectors[(k + 1) % 3], vectors[(k + 2) % 3]) / volume;
  }
  return volume < 0 ? -volume : volume;
}

/* 1 in lane k if bit k is set, else 0. */
CN_INLINE Vec4 cn_lane_mask(unsigned bits) {
  static const Vec4 masks[8] = {{0, 0, 0, 0}, {1, 0, 0, 0}, {0, 1, 0, 0}, {1, 1, 0, 0},
                                {0, 0, 1, 0}, {1, 0, 1, 0}, {0, 1, 1, 0}, {1, 1, 1, 0}};
  return masks[bits];
}

/* Bit k is the sign bit of lane k. */
CN_INLINE unsigned cn_signs(Vec4f lanes) {
#if defined(__SSE2__)
  return (unsigned)__builtin_ia32_movmskps(lanes);
#else
  const Vec4i bits = (Vec4i)lanes;
  return (bits[0] < 0) | (bits[1] < 0) << 1 | (bits[2] < 0) << 2 | (bits[3] < 0) << 3;
#endif
}

/* Long sums go in batches, which keeps their rounding near 1e-14. */
enum { CN_BATCH = 1024 };

CN_INLINE int cn_batch_end(int first, int count) {
  return count - first > CN_BATCH ? first + CN_BATCH : count;
}

/* A sum of weighted outer products w a a. */
typedef struct Dyads {
  Vec4 diagonal, mixed;
} Dyads;

CN_INLINE void cn_dyads_add(Dyads *sum, Vec4 weighted, Vec4 a) {
  sum->diagonal += weighted * a;
  sum->mixed += weighted * cn_turn(a);
}

/* Adds `factor` times the sum to a tensor xx yy zz xy xz yz, and starts the sum anew. */
CN_INLINE void cn_dyads_flush(Dyads *sum, double factor, double tensor[6]) {
  const double entries[6] = {sum->diagonal[0], sum->diagonal[1], sum->diagonal[2],
                             sum->mixed[0],    sum->mixed[2],    sum->mixed[1]};
  for (int k = 0; k < 6; k++) {
    tensor[k] += factor * entries[k];
  }
  *sum = (Dyads){{0}, {0}};
}

/* Unlike fmin and fmax, one instruction. */
CN_INLINE double cn_min(double a, double b) { return a < b ? a : b; }
CN_INLINE double cn_max(double a, double b) { return a > b ? a : b; }

typedef int64_t Mask4 __attribute__((vector_size(32)));

CN_INLINE Vec4 cn_where(Mask4 first, Vec4 a, Vec4 b) {
  return (Vec4)(((Mask4)a & first) | ((Mask4)b & ~first));
}

/* cn_min and cn_max in each lane. Like those, they give `b` where `a` is NaN. */
CN_INLINE Vec4 cn_least(Vec4 a, Vec4 b) { return cn_where(a < b, a, b); }
CN_INLINE Vec4 cn_most(Vec4 a, Vec4 b) { return cn_where(a > b, a, b); }

/* Directions in space. */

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

/* Elementary functions in four lanes at once. */

CN_INLINE Vec4 cn_all(double x) { return (Vec4){x, x, x, x}; }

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

/* Lane-wise choices on a Vec4, so that a pass over the particles treats all axes at once. */

CN_INLINE Vec4 cn_lanes_of(const double values[3], double spare) {
  return (Vec4){values[0], values[1], values[2], spare};
}

/* Rounds down into [0, most]. */
CN_INLINE Vec4i cn_lanes_index(Vec4 values, Vec4 most) {
  return __builtin_convertvector(cn_least(cn_most(values, (Vec4){0}), most), Vec4i);
}

/* True if x, y and z are all within their bounds. */
CN_INLINE bool cn_lanes_within(Vec4 values, Vec4 lo, Vec4 hi) {
  const Mask4 within = (values >= lo) & (values <= hi);
  return within[0] & within[1] & within[2];
}

/* Lanes of `a` are 0 to 3, and those of `b` 4 to 7. GCC has Clang's builtin only from 12. */
#if defined(__clang__)
#define CN_SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define CN_SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (Mask4){__VA_ARGS__})
#endif

#endif
