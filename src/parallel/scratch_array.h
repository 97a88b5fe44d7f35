/* Arrays in a part's arena that grow at their end, and raise if they cannot. Code without a part
 * uses base/array.h, which returns NULL instead. */
#ifndef CN_PARALLEL_SCRATCH_ARRAY_H
#define CN_PARALLEL_SCRATCH_ARRAY_H

#include "parallel/part.h"

/* The block, with room for one more than `count` items. `what` names them if they are too many. */
static inline void *cn_grow(Part *part, void *block, LocalIndex count, LocalIndex *room,
                            size_t size, const char *what) {
  if (count < *room) {
    return block;
  }
  *room = cn_local_count(part, 2 * (int64_t)*room, what);
  return cn_resize(part, block, (size_t)count, (size_t)*room, size);
}

/* Starts as zeros. */
typedef struct ScratchArray {
  LocalIndex count, room;
  void *items;
} ScratchArray;

static inline void cn_array_reserve(Part *part, ScratchArray *array, int64_t room, size_t size) {
  array->room = cn_local_count(part, room, "branches");
  array->items = array->items ? cn_resize(part, array->items, array->count, array->room, size)
                              : cn_take(part, LIFE_SCRATCH, array->room, size);
}

static inline void *cn_array_add(Part *part, ScratchArray *array, size_t size) {
  if (array->count == array->room) {
    cn_array_reserve(part, array, 2 * (int64_t)array->room + 64, size);
  }
  return (char *)array->items + size * (size_t)array->count++;
}

#define CN_ARRAY_ADD(part, array, Type) (*(Type *)cn_array_add(part, array, sizeof(Type)))

#endif
