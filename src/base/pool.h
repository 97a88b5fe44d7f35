/* Blocks of memory that are released together and kept for reuse, so that a step of a series
 * touches no fresh pages. */
#ifndef CN_BASE_POOL_H
#define CN_BASE_POOL_H

#include <stdbool.h>
#include <stddef.h>

typedef enum Lifetime {
  LIFE_IDLE,    /* free for reuse */
  LIFE_SCRATCH, /* until the end of the stage */
  LIFE_DETAIL,  /* until the next run or detail */
  LIFE_SOLVE,   /* while one solver is set up */
  LIFE_FRAME,   /* until the next run */
  LIFE_LAYOUT,  /* until the contact list is rebuilt */
  LIFE_SERIES   /* until given back */
} Lifetime;

typedef struct Pool {
  struct Block *blocks;
  size_t bytes, peak;
  size_t foreign; /* held for this pool by a solver library */
  bool hoard;     /* keep idle blocks even when none fits: faster steps for a higher peak */
} Pool;

/* NULL if there is no memory. Aligned for any vector. */
void *cn_pool_take(Pool *pool, Lifetime lifetime, size_t bytes);
Lifetime cn_pool_lifetime(const void *memory);
void cn_pool_set_lifetime(void *memory, Lifetime lifetime);
void cn_pool_set_foreign(Pool *pool, size_t bytes);
/* Idles every block of this lifetime or a shorter one. */
void cn_pool_release(Pool *pool, Lifetime lifetime);
void cn_pool_release_only(Pool *pool, Lifetime lifetime);
/* Frees the blocks that stayed idle since the last trim. */
void cn_pool_trim(Pool *pool);
void cn_pool_destroy(Pool *pool);

#endif
