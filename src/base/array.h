/* Items of one size, in an array that grows; and the orders to sort them in. */
#ifndef CN_BASE_ARRAY_H
#define CN_BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct HeapArray {
  int64_t count, capacity;
  void *items;
} HeapArray;

/* The first of `count` new items, which are zero; NULL if memory runs out. */
void *cn_array_extend(HeapArray *array, int64_t count, size_t size);
void cn_array_free(HeapArray *array);

/* For qsort and bsearch, of items that start with such a number. */
int cn_compare_doubles(const void *left, const void *right);
int cn_compare_integers(const void *left, const void *right);

#endif
