/* The set-up of a solver that outlasts a frame, and when to renew it. */
#ifndef CN_SOLVER_METHODS_SETUP_CACHE_H
#define CN_SOLVER_METHODS_SETUP_CACHE_H

#include "solver/methods/coarse.h"
#include "solver/orientation/levels.h"

typedef struct SetupCache {
  void *handle; /* a solver library's object */
  void (*release)(void *handle);
  int64_t layout; /* counts the renumberings of the nodes */
  int iterations; /* of the frame before */

  /* Of the two-level iteration. Both last as LIFE_COARSE does. */
  Coarse coarse;
  Levels levels;
  int64_t coarse_layout;
  int age;
  double spent, recent; /* iterations since the set-up, and in a frame of late */
  int64_t repairs;      /* frames whose bound was made from kept levels */
} SetupCache;

/* Frees the handle. */
void cn_cache_release(Part *part, SetupCache *cache);

/* Once a frame. Drops the coarse system and the levels if the nodes have been renumbered, or if the
 * iterations that their age costs would have paid for new ones. The same on all parts. */
void cn_cache_age(Part *part, SetupCache *cache);

#endif
