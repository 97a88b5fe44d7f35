#include "base/permute.h"

#include <stdbool.h>
#include <string.h>

#include "base/vec4.h"

CN_INLINE void move_sized(char *to, const char *from, const int32_t *index, int32_t count,
                          size_t size, bool scatter) {
  for (size_t k = 0; k < (size_t)count; k++) {
    const size_t other = (size_t)index[k];
    __builtin_prefetch((scatter ? to : from) + (size_t)index[cn_ahead((int)k, count)] * size);
    memcpy(to + (scatter ? other : k) * size, from + (scatter ? k : other) * size, size);
  }
}

/* A size known at compile time turns memcpy into a move. */
CN_INLINE void move(void *to, const void *from, const int32_t *index, int32_t count, size_t size,
                    bool scatter) {
  if (size == 8) {
    move_sized(to, from, index, count, 8, scatter);
  } else if (size == 16) {
    move_sized(to, from, index, count, 16, scatter);
  } else if (size == 32) {
    move_sized(to, from, index, count, 32, scatter);
  } else {
    move_sized(to, from, index, count, size, scatter);
  }
}

void cn_gather_items(void *to, const void *from, const int32_t *index, int32_t count, size_t size) {
  move(to, from, index, count, size, false);
}

void cn_scatter_items(void *to, const void *from, const int32_t *index, int32_t count,
                      size_t size) {
  move(to, from, index, count, size, true);
}
