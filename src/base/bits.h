/* A set of small numbers, with one bit for each. */
#ifndef CN_BASE_BITS_H
#define CN_BASE_BITS_H

#include "base/vec4.h"

typedef uint64_t BitWord;
enum { CN_WORD_BITS = 64 };

/* For the numbers from 0 to `end`. */
CN_INLINE size_t cn_bit_words(int32_t end) { return (size_t)end / CN_WORD_BITS + 1; }

CN_INLINE BitWord cn_bit_of(int32_t k) { return (BitWord)1 << (uint32_t)k % CN_WORD_BITS; }

CN_INLINE bool cn_bits_have(const BitWord *set, int32_t k) {
  return (set[(uint32_t)k / CN_WORD_BITS] & cn_bit_of(k)) != 0;
}

CN_INLINE void cn_bits_add(BitWord *set, int32_t k) {
  set[(uint32_t)k / CN_WORD_BITS] |= cn_bit_of(k);
}

CN_INLINE void cn_bits_remove(BitWord *set, int32_t k) {
  set[(uint32_t)k / CN_WORD_BITS] &= ~cn_bit_of(k);
}

/* The least member from k on. If there is none before `end`, it is `end` or more. */
CN_INLINE int32_t cn_bits_next(const BitWord *set, int32_t k, int32_t end) {
  size_t word = (uint32_t)k / CN_WORD_BITS;
  BitWord rest = set[word] & -cn_bit_of(k);
  while (!rest && word + 1 < cn_bit_words(end)) {
    rest = set[++word];
  }
  return rest ? (int32_t)(word * CN_WORD_BITS) + __builtin_ctzll(rest) : end;
}

/* Through the members before `end`, in rising order. */
#define CN_EACH_BIT(k, set, end) \
  for (int32_t(k) = cn_bits_next(set, 0, end); (k) < (end); (k) = cn_bits_next(set, (k) + 1, end))

#endif
