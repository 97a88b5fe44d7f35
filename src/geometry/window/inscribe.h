/* A large block inside the body: the region where a density reaches a level. */
#ifndef CN_GEOMETRY_WINDOW_INSCRIBE_H
#define CN_GEOMETRY_WINDOW_INSCRIBE_H

#include "geometry/window/density.h"

/* In nodes of the grid. An axis of one node runs from -1/2 to 1/2. */
typedef struct GridBlock {
  double lo[3], hi[3];
} GridBlock;

/* The block stays `margin` nodes (at most a quarter of its width) from the surface. Returns the
 * share of the body that it would fill without the margin; 0 if there is no block.
 * No axis of the density may wrap. */
double cn_inscribe(Part *part, const Density *density, double level, const double margin[3],
                   GridBlock *block);

/* First guesses at the block. This has the body's centroid and second moments, so it moves as
 * smoothly as the body; returns the body's volume. */
double cn_guess_by_moments(const Density *density, double level, GridBlock *block);
/* This is grown from the deepest node, for a body that is hollow, bent or in pieces. */
GridBlock cn_guess_by_depth(Part *part, const Density *density, double level);

#endif
