/* What a generator makes, and the two algorithms. */
#ifndef CN_GENERATORS_PACKING_H
#define CN_GENERATORS_PACKING_H

#include "base/arena.h"
#include "generators/recipe.h"

typedef struct PackingBox {
  bool periodic; /* on every axis below dim */
  Vector origin;
  Matrix3 edges; /* one a row; in 2D the third is 0 0 1 */
} PackingBox;

typedef struct Packing {
  int dim;
  int32_t count;
  Vector *position;
  double *radius;
  PackingBox box;
  CondnetGeneration report;
} Packing;

/* `count` items for the length of one run; NULL if there is no memory. */
#define CN_SCRATCH(arena, count, Type) \
  ((Type *)cn_arena_take(arena, LIFE_SCRATCH, (size_t)(count) * sizeof(Type)))

/* Each fills the arrays, the box and the report, and returns false if there is no memory. */
bool cn_generate_dense(const Recipe *recipe, Arena *arena, Packing *packing);
bool cn_generate_aggregate(const Recipe *recipe, Arena *arena, Packing *packing);

/* Grows all radii from 0 at one rate; each freezes when its particle first touches another. */
bool cn_grow_radii(Arena *arena, Packing *packing);

/* Places particles of diameter 1 at random, without overlap, in a cube about the origin. */
bool cn_seed_particles(const Recipe *recipe, Arena *arena, Packing *packing);

/* Fills the report's box-counting dimension. */
bool cn_count_boxes(Arena *arena, Packing *packing);

/* The smallest upright box that holds the points with this margin; it is not periodic. */
PackingBox cn_box_around(const Vector *points, int32_t count, int dim, double margin);

#endif
