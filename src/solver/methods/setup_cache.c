#include "solver/methods/methods.h"

/* A set-up takes about as long as so many iterations. */
enum { SETUP_ITERATIONS = 16 };

void cn_cache_release(Part *part, SetupCache *cache) {
  if (cache->handle) {
    cache->release(cache->handle);
  }
  cache->handle = NULL;
  cn_arena_set_foreign(&part->arena, 0);
}

/* The mean cost of a frame, set-up included, is least when the newest frame's has risen to it. The
 * frame of the set-up is left out, since it may have started cold. */
static bool still_pays(SetupCache *cache) {
  if (cache->age++ == 0) {
    cache->spent = SETUP_ITERATIONS;
    return true;
  }
  const int frames = cache->age - 1;
  cache->spent += cache->iterations;
  cache->recent += (cache->iterations - cache->recent) / (frames < 4 ? frames : 4);
  return cache->recent * frames <= cache->spent && cache->age < INT16_MAX;
}

void cn_cache_age(Part *part, SetupCache *cache) {
  if (cache->coarse.factor && cache->coarse_layout == cache->layout && still_pays(cache)) {
    return;
  }
  cn_arena_relabel(&part->arena, LIFE_COARSE, LIFE_IDLE);
  cache->coarse = (Coarse){0};
  cache->levels = (Levels){0};
  cache->matrix = (LastMatrix){0};
  cache->coarse_layout = cache->layout;
  cache->age = 0;
}
