/* The counting sort. A loop that counts or places its items along with other work uses only the
 * prefix sum. */
#ifndef CN_BASE_SORT_H
#define CN_BASE_SORT_H

#include "base/vec4.h"

/* Adds to each of sums[1] to sums[count] all that is before it. */
CN_INLINE void cn_prefix_sum(int32_t *sums, int64_t count) {
  for (int64_t k = 0; k < count; k++) {
    sums[k + 1] += sums[k];
  }
}

/* Stable. The items with key v are then order[start[v]] to order[start[v + 1] - 1]. `start` comes
 * as keys + 2 zeros. */
CN_INLINE void cn_counting_sort(const void *items, int32_t count,
                                int32_t (*key_of)(const void *items, int32_t k), int64_t keys,
                                int32_t *start, int32_t *order) {
  for (int32_t k = 0; k < count; k++) {
    start[key_of(items, k) + 2]++;
  }
  cn_prefix_sum(start + 1, keys);
  for (int32_t k = 0; k < count; k++) {
    order[start[key_of(items, k) + 1]++] = k;
  }
}

#endif
