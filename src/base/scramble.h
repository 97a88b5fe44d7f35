/* Well-mixed bits from a counter. */
#ifndef CN_BASE_SCRAMBLE_H
#define CN_BASE_SCRAMBLE_H

#include <stdint.h>

/* The output function of SplitMix64. */
static inline uint64_t cn_scramble(uint64_t counter) {
  uint64_t bits = (counter + 1) * 0x9e3779b97f4a7c15U;
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31);
}

#endif
