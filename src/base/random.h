/* Seeded random numbers, the same on every machine: Steele, Lea and Flood's SplitMix64. */
#ifndef CN_BASE_RANDOM_H
#define CN_BASE_RANDOM_H

#include <stdint.h>

typedef struct Random {
  uint64_t state;
} Random;

static inline uint64_t cn_random_mix(uint64_t bits) {
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
  return bits ^ bits >> 31;
}

static inline Random cn_random_start(int64_t seed) {
  return (Random){cn_random_mix((uint64_t)seed)};
}

/* In [0, 1). */
static inline double cn_random_unit(Random *random) {
  random->state += 0x9E3779B97F4A7C15U;
  return (double)(cn_random_mix(random->state) >> 11) * 0x1p-53;
}

/* In [-1, 1). */
static inline double cn_random_signed(Random *random) { return 2 * cn_random_unit(random) - 1; }

#endif
