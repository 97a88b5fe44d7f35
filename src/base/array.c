#include "base/array.h"

#include <stdlib.h>
#include <string.h>

void *cn_array_extend(HeapArray *list, int64_t count, size_t size) {
  if (!list->items || list->count + count > list->capacity) {
    const int64_t capacity = list->capacity + list->capacity / 2 + count + 16;
    void *items = (uint64_t)capacity <= SIZE_MAX / size
                      ? realloc(list->items, (size_t)capacity * size)
                      : NULL;
    if (!items) {
      return NULL;
    }
    list->items = items;
    list->capacity = capacity;
  }
  char *first = (char *)list->items + (size_t)list->count * size;
  list->count += count;
  return memset(first, 0, (size_t)count * size);
}

void cn_array_free(HeapArray *list) {
  free(list->items);
  *list = (HeapArray){0};
}

int cn_compare_doubles(const void *left, const void *right) {
  const double a = *(const double *)left;
  const double b = *(const double *)right;
  return (a > b) - (a < b);
}

int cn_compare_integers(const void *left, const void *right) {
  const int64_t a = *(const int64_t *)left;
  const int64_t b = *(const int64_t *)right;
  return (a > b) - (a < b);
}
