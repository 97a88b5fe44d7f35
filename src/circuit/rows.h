/* Branches as the compressed rows of a graph. */
#ifndef CN_CIRCUIT_ROWS_H
#define CN_CIRCUIT_ROWS_H

#include "geometry/search/branches.h"

/* Fills a graph that has its counts. Unless `conductances` is NULL, sets it to those of the branches.
 * Unless `images` is NULL, returns the image of each branch, as scratch. */
Image *cn_rows_fill(Part *part, Lifetime lifetime, const Branches *list, const Images *images,
                    Graph *rows, double **conductances);

#endif
