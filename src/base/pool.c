#include "base/pool.h"

#include <stdint.h>
#include <stdlib.h>

typedef struct Block {
  struct Block *next;
  void *allocation;
  size_t bytes;
  Lifetime lifetime;
  bool used; /* since the last trim */
} Block;

enum { ALIGNMENT = 64 };

/* AddressSanitizer sees an overrun or a stale pointer only if blocks are exact and not reused. */
#if defined(__SANITIZE_ADDRESS__)
enum { REUSE = 0 };
#else
enum { REUSE = 1 };
#endif

static void note_peak(Pool *pool) {
  if (pool->bytes + pool->foreign > pool->peak) {
    pool->peak = pool->bytes + pool->foreign;
  }
}

/* Frees idle blocks, of at least `bytes` together if there are that many. */
static void free_idle(Pool *pool, size_t bytes, bool spare_used) {
  size_t freed = 0;
  for (Block **link = &pool->blocks; *link && freed < bytes;) {
    Block *block = *link;
    if (block->lifetime == LIFE_IDLE && !(spare_used && block->used)) {
      *link = block->next;
      freed += block->bytes;
      free(block->allocation);
    } else {
      link = &block->next;
    }
  }
  pool->bytes -= freed;
}

static Block *best_idle(const Pool *pool, size_t bytes) {
  Block *best = NULL;
  for (Block *block = pool->blocks; block; block = block->next) {
    if (block->lifetime == LIFE_IDLE && block->bytes >= bytes &&
        block->bytes <= bytes + bytes / 2 + 1024 && (!best || block->bytes < best->bytes)) {
      best = block;
    }
  }
  return best;
}

static Block *allocate(Pool *pool, size_t bytes) {
  char *allocation = malloc(sizeof(Block) + ALIGNMENT + bytes);
  if (!allocation) {
    return NULL;
  }
  char *memory = allocation + sizeof(Block);
  memory += -(uintptr_t)memory % ALIGNMENT;
  Block *block = (Block *)(void *)memory - 1;
  *block = (Block){.next = pool->blocks, .allocation = allocation, .bytes = bytes};
  pool->blocks = block;
  pool->bytes += bytes;
  note_peak(pool);
  return block;
}

void *cn_pool_take(Pool *pool, Lifetime lifetime, size_t bytes) {
  Block *block = REUSE ? best_idle(pool, bytes) : NULL;
  if (!block) {
    if (!REUSE || !pool->hoard) {
      free_idle(pool, REUSE ? bytes : SIZE_MAX, false);
    }
    /* The headroom lets the next step's slightly larger request fit. */
    block = allocate(pool, REUSE && pool->hoard ? bytes + bytes / 16 : bytes);
  }
  if (!block) {
    return NULL;
  }
  block->lifetime = lifetime;
  block->used = true;
  return block + 1;
}

Lifetime cn_pool_lifetime(const void *memory) { return ((const Block *)memory - 1)->lifetime; }

void cn_pool_set_lifetime(void *memory, Lifetime lifetime) {
  ((Block *)memory - 1)->lifetime = lifetime;
}

void cn_pool_set_foreign(Pool *pool, size_t bytes) {
  pool->foreign = bytes;
  note_peak(pool);
}

static void release_between(Pool *pool, Lifetime shortest, Lifetime longest) {
  for (Block *block = pool->blocks; block; block = block->next) {
    if (block->lifetime >= shortest && block->lifetime <= longest) {
      block->lifetime = LIFE_IDLE;
    }
  }
}

void cn_pool_release(Pool *pool, Lifetime lifetime) { release_between(pool, LIFE_IDLE, lifetime); }

void cn_pool_release_only(Pool *pool, Lifetime lifetime) {
  release_between(pool, lifetime, lifetime);
}

void cn_pool_trim(Pool *pool) {
  free_idle(pool, SIZE_MAX, true);
  for (Block *block = pool->blocks; block; block = block->next) {
    block->used = false;
  }
}

void cn_pool_destroy(Pool *pool) {
  cn_pool_release(pool, LIFE_SERIES);
  free_idle(pool, SIZE_MAX, false);
  *pool = (Pool){0};
}
