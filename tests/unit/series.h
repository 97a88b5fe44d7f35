/* A long seeded series in one evaluator, each frame of which is held against a cold evaluation. */
#ifndef CN_TESTS_SERIES_H
#define CN_TESTS_SERIES_H

#include "agreement.h"

/* By the seed: 2D or 3D, any boundary, even or Hertzian conductances. All are well connected. */
Trial series_trial(uint64_t seed);

/* What the series went through. */
typedef struct Shortcuts {
  int contracted, repaired; /* frames whose block, and whose levels, were kept on this rank */
  int topologies;           /* frames in which the clusters or the backbone changed */
} Shortcuts;

/* Contacts break and rejoin, particles come and go and change rank, the box flips, and for a while
 * a crack cuts the packing in two. Every rank runs the same trial, and gives its own share. */
Shortcuts series_check(Trial *trial, CondnetEvaluator *evaluator, uint64_t seed, int rank,
                       int ranks);

#endif
