/* A large periodic packing made of copies of a small one. */
#ifndef BENCHMARK_TILING_H
#define BENCHMARK_TILING_H

#include <stdbool.h>

#include "condnet.h"

typedef struct Tiling {
  CondnetFrame frame;
  double *position, *radius;
  int64_t *id;
} Tiling;

/* Makes this rank's slab of copies[0] x copies[1] x copies[2] cells; false without memory.
 *
 * Exact copies would be no harder to solve than one cell, and copy after copy would be kind to the
 * cache. So one particle in a hundred, another choice in each copy, shrinks out of its contacts,
 * and the order is scattered over the whole slab. */
bool tiling_make(Tiling *tiling, const CondnetFrame *cell, const int copies[3], int rank,
                 int ranks);
void tiling_free(Tiling *tiling);

#endif
