#include "base/array.h"

#include <stdlib.h>
#include <string.h>

void *cn_array_extend(HeapArray *array, int64_t count, size_t size) {
  if (!array->items || array->count + count > array->capacity) {
    const int64_t capacity = array->capacity + array->capacity / 2 + count + 16;
    void *items = (uint64_t)capacity <= SIZE_MAX / size
                      ? realloc(array->items, (size_t)capacity * size)
                      : NULL;
    if (!items) {
      return NULL;
    }
    array->items = items;
    array->capacity = capacity;
  }
  char *first = (char *)array->items + (size_t)array->count * size;
  array->count += count;
  return memset(first, 0, (size_t)count * size);
}

void cn_array_free(HeapArray *array) {
  free(array->items);
  *array = (HeapArray){0};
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
