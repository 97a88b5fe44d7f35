/* Seeded frames of ellipsoids and fibres. */
#ifndef CN_TESTS_SHAPED_H
#define CN_TESTS_SHAPED_H

#include "geometry/shapes/shapes.h"
#include "packing.h"

/* `packing.frame` points into the arrays, which a test may change in place. */
typedef struct Shaped {
  Packing packing;
  double *semi_axes, *quaternion, *length;
} Shaped;

/* Takes over a packing, whose particles stay spheres until they are given a shape. */
Shaped shaped_from(Packing packing);
/* A periodic cube with particles of radius 0, placed and turned independently. */
Shaped shaped_random(int dim, int count, double side, uint64_t seed);
/* The same with spheres, fibres and ellipsoids in turn, of types 1, 2 and 3, well connected. */
Shaped shaped_mixture(int dim, int count, uint64_t seed);
/* Every `stride`th particle from `first`, in the same box. */
Shaped shaped_share(const Shaped *whole, int first, int stride);
void shaped_free(Shaped *shaped);

void shaped_set_ellipsoid(Shaped *shaped, int64_t i, double a, double b, double c);
/* Along its own x. */
void shaped_set_fibre(Shaped *shaped, int64_t i, double length, double radius);
/* Turns it to `degrees` about one of x y z. */
void shaped_turn(Shaped *shaped, int64_t i, int axis, double degrees);

/* Fails the test for a degenerate shape. */
Shape shaped_read(const Shaped *shaped, int64_t i);

#endif
