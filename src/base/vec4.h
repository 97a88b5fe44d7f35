/* Four doubles in one SIMD vector: x y z and a spare lane, or one lane for each field direction. */
#ifndef CN_BASE_VEC4_H
#define CN_BASE_VEC4_H

typedef double Vec4 __attribute__((vector_size(32), aligned(8)));
typedef float Vec4f __attribute__((vector_size(16), aligned(4)));

#define CN_INLINE static inline __attribute__((always_inline))

/* A static function built twice, with the instruction set chosen at load time. Multiply-adds are
 * never fused, so both give the same bits. */
#if defined(__x86_64__) && defined(__linux__) && !defined(__clang__) && !defined(__AVX2__) && \
    defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__)
#define CN_KERNEL static __attribute__((target_clones("avx2", "default")))
#else
#define CN_KERNEL static
#endif

CN_INLINE double cn_dot3(Vec4 a, Vec4 b) {
  const Vec4 product = a * b;
  return product[0] + product[1] + product[2];
}

/* Unlike fmin and fmax, one instruction. */
CN_INLINE double cn_min(double a, double b) { return a < b ? a : b; }
CN_INLINE double cn_max(double a, double b) { return a > b ? a : b; }

#endif
