/* Packings for the unit tests. Each builder fails the test if it runs out of memory. */
#ifndef CN_TESTS_PACKING_H
#define CN_TESTS_PACKING_H

#include <stdbool.h>

#include "condnet.h"

/* `frame` points into the arrays, which a test may change in place. */
typedef struct Packing {
  CondnetFrame frame;
  double *position;
  double *radius;
  int64_t *id;
  int32_t *type;
  int64_t capacity;
} Packing;

typedef enum Crystal { SQUARE, TRIANGULAR, HONEYCOMB, SIMPLE_CUBIC, BCC, FCC, CRYSTALS } Crystal;

/* In [0, 1); the same on every machine. */
double random_uniform(uint64_t *state);

/* An empty periodic box from the origin; 2D if lz is 0. */
Packing packing_box(double lx, double ly, double lz);
/* Adds a particle of type 1, with the next id. */
void packing_add(Packing *packing, double x, double y, double z, double radius);
/* `axes` are the periodic ones, such as "xy" or "". */
void packing_set_periodic(Packing *packing, const char *axes);
void packing_free(Packing *packing);

/* Periodic; touching particles of diameter 1, in rectangular cells. A 2D crystal ignores nz. */
Packing packing_crystal(Crystal crystal, int nx, int ny, int nz);
/* A periodic cube of particles of diameter 1, placed independently, with z contacts on average. */
Packing packing_random(int dim, int count, double z, uint64_t seed);
/* A periodic cube of soft particles of diameters 0.9 to 1.1, relaxed a little above jamming. */
Packing packing_jammed(int dim, double side, uint64_t seed);
/* The periodic cell, `times` over along each of its vectors. */
Packing packing_repeat(const Packing *cell, const int times[3]);

#endif
