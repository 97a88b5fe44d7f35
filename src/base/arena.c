#include "base/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64, LEAST_CHUNK = 1 << 16, HUGE_PAGE = 1 << 21 };

/* A whole number of ordinary pages on any processor. */
enum { SMALL_PAGES = 1 << 16 };

/* Stands just before its memory. The blocks of a chunk lie end to end. */
typedef struct ArenaBlock {
  _Alignas(ALIGNMENT) struct ArenaBlock *next;
  size_t bytes;
  Lifetime lifetime;
} ArenaBlock;

typedef struct Chunk {
  struct Chunk *next;
  ArenaBlock *first;
  size_t reached; /* bytes from `first` to the end of the furthest block yet */
  bool used;      /* since the last trim */
} Chunk;

/* AddressSanitizer sees an overrun or a stale pointer only if each block is an allocation. */
#if defined(__SANITIZE_ADDRESS__)
enum { SHARE_CHUNKS = 0 };
#else
enum { SHARE_CHUNKS = 1 };
#endif

static size_t round_up(size_t bytes, size_t unit) { return (bytes + unit - 1) / unit * unit; }

static void note_peak(Arena *arena) {
  const size_t held = arena->bytes + arena->foreign;
  if (held > arena->peak + arena->returned) {
    arena->peak = held - arena->returned;
  }
}

/* Large pages spare most address translations, which otherwise cost as much as the arithmetic. */
static Chunk *allocate_chunk(size_t bytes) {
  const size_t unit = SHARE_CHUNKS && bytes >= 4 * (size_t)HUGE_PAGE ? HUGE_PAGE : ALIGNMENT;
  Chunk *chunk = malloc(sizeof(Chunk) + unit + sizeof(ArenaBlock) + bytes);
  if (!chunk) {
    return NULL;
  }
  char *start = (char *)(chunk + 1);
  start += round_up((uintptr_t)start, unit) - (uintptr_t)start;
#ifdef MADV_HUGEPAGE
  if (unit == HUGE_PAGE) {
    madvise(start, bytes / unit * unit, MADV_HUGEPAGE);
  }
#endif
  *chunk = (Chunk){.first = (ArenaBlock *)(void *)start};
  *chunk->first = (ArenaBlock){.bytes = bytes};
  return chunk;
}

/* The first idle block that is large enough, once joined with the idle ones after it. */
static ArenaBlock *first_fit(const Chunk *chunk, size_t bytes) {
  for (ArenaBlock *block = chunk->first; block; block = block->next) {
    while (block->lifetime == LIFE_IDLE && block->next && block->next->lifetime == LIFE_IDLE) {
      block->bytes += sizeof(ArenaBlock) + block->next->bytes;
      block->next = block->next->next;
    }
    if (block->lifetime == LIFE_IDLE && block->bytes >= bytes) {
      return block;
    }
  }
  return NULL;
}

static void free_idle_chunks(Arena *arena, bool spare_used) {
  for (Chunk **link = &arena->chunks; *link;) {
    Chunk *chunk = *link;
    if (first_fit(chunk, 0) == chunk->first && !chunk->first->next &&
        !(spare_used && chunk->used)) {
      *link = chunk->next;
      arena->bytes -= chunk->reached;
      free(chunk);
    } else {
      link = &chunk->next;
    }
  }
}

void cn_arena_shrink(void *memory, size_t bytes) {
  ArenaBlock *block = (ArenaBlock *)memory - 1;
  bytes = round_up(bytes, ALIGNMENT);
  if (SHARE_CHUNKS && block->bytes >= bytes + 2 * sizeof(ArenaBlock)) {
    ArenaBlock *rest = (ArenaBlock *)(void *)((char *)memory + bytes);
    *rest = (ArenaBlock){.next = block->next, .bytes = block->bytes - bytes - sizeof(ArenaBlock)};
    block->next = rest;
    block->bytes = bytes;
  }
}

static Chunk *new_chunk(const Arena *arena, size_t bytes) {
  const size_t ample = arena->bytes + arena->expected + LEAST_CHUNK + bytes;
  Chunk *chunk = SHARE_CHUNKS ? allocate_chunk(ample) : NULL;
  return chunk ? chunk : allocate_chunk(bytes);
}

/* The system then counts only what is in use, however the idle blocks lie. */
static void return_idle_pages(Arena *arena, size_t unit) {
  arena->returned = 0;
  for (const Chunk *chunk = arena->chunks; chunk; chunk = chunk->next) {
    first_fit(chunk, SIZE_MAX);
    for (ArenaBlock *block = chunk->first; block; block = block->next) {
      char *start = (char *)(block + 1);
      const size_t lead = round_up((uintptr_t)start, unit) - (uintptr_t)start;
      const ptrdiff_t reached = (char *)chunk->first + chunk->reached - start;
      const size_t touched = reached < 0 ? 0 : (size_t)reached;
      const size_t idle = touched < block->bytes ? touched : block->bytes;
      if (block->lifetime == LIFE_IDLE && idle >= lead + unit) {
        const size_t whole = (idle - lead) / unit * unit;
        arena->returned += madvise(start + lead, whole, MADV_DONTNEED) == 0 ? whole : 0;
      }
    }
  }
}

void *cn_arena_take(Arena *arena, Lifetime lifetime, size_t bytes) {
  if (!SHARE_CHUNKS) {
    free_idle_chunks(arena, false);
  }
  Chunk **link = &arena->chunks;
  ArenaBlock *block = NULL;
  while (*link && !(block = first_fit(*link, bytes))) {
    link = &(*link)->next;
  }
  if (!block) {
    *link = new_chunk(arena, bytes);
    if (!*link) {
      return NULL;
    }
    block = (*link)->first;
  }
  block->lifetime = lifetime;
  cn_arena_shrink(block + 1, bytes);
  Chunk *chunk = *link;
  chunk->used = true;
  const size_t reached = (size_t)((char *)(block + 1) - (char *)chunk->first) + block->bytes;
  if (reached > chunk->reached) {
    arena->bytes += reached - chunk->reached;
    chunk->reached = reached;
  }
  if (!arena->is_frugal) {
    arena->returned = 0;
  } else if (bytes >= HUGE_PAGE / 2) {
    return_idle_pages(arena, HUGE_PAGE);
    /* Parts of large pages are slow to get back, so they go only to spare a new peak. */
    if (arena->bytes + arena->foreign > arena->peak + arena->returned) {
      return_idle_pages(arena, SMALL_PAGES);
    }
  }
  note_peak(arena);
  return block + 1;
}

Pages cn_arena_fresh(const Arena *arena, size_t bytes) {
  const Chunk *chunk = arena->chunks;
  while (chunk && chunk->next) {
    chunk = chunk->next;
  }
  if (!chunk || arena->is_frugal) {
    return (Pages){0};
  }
  size_t room = 0;
  for (const ArenaBlock *block = chunk->first; block; block = block->next) {
    room += block->bytes;
    bytes += block->lifetime > LIFE_SCRATCH ? block->bytes : 0;
  }
  const uintptr_t base = (uintptr_t)chunk->first;
  const size_t first = round_up(base + chunk->reached, SMALL_PAGES) - base;
  const size_t end = bytes < room ? bytes : room;
  return first < end ? (Pages){(char *)chunk->first + first, end - first} : (Pages){0};
}

bool cn_pages_map_next(Pages *pages) {
  const size_t rest_of_page = HUGE_PAGE - (uintptr_t)pages->start % HUGE_PAGE;
  const size_t bytes = pages->bytes < rest_of_page ? pages->bytes : rest_of_page;
  if (bytes == 0) {
    return false;
  }
#ifdef MADV_POPULATE_WRITE
  madvise(pages->start, bytes, MADV_POPULATE_WRITE);
#endif
  *pages = (Pages){pages->start + bytes, pages->bytes - bytes};
  return true;
}

size_t cn_arena_room(const void *memory) { return ((const ArenaBlock *)memory - 1)->bytes; }

Lifetime cn_arena_lifetime(const void *memory) {
  return ((const ArenaBlock *)memory - 1)->lifetime;
}

void cn_arena_set_lifetime(void *memory, Lifetime lifetime) {
  ((ArenaBlock *)memory - 1)->lifetime = lifetime;
}

void cn_arena_set_foreign(Arena *arena, size_t bytes) {
  arena->foreign = bytes;
  note_peak(arena);
}

static void relabel(Arena *arena, Lifetime shortest, Lifetime longest, Lifetime to) {
  for (Chunk *chunk = arena->chunks; chunk; chunk = chunk->next) {
    for (ArenaBlock *block = chunk->first; block; block = block->next) {
      if (block->lifetime >= shortest && block->lifetime <= longest) {
        block->lifetime = to;
      }
    }
  }
}

void cn_arena_release(Arena *arena, Lifetime lifetime) {
  relabel(arena, LIFE_IDLE, lifetime, LIFE_IDLE);
}

void cn_arena_relabel(Arena *arena, Lifetime from, Lifetime to) { relabel(arena, from, from, to); }

void cn_arena_trim(Arena *arena) {
  free_idle_chunks(arena, true);
  for (Chunk *chunk = arena->chunks; chunk; chunk = chunk->next) {
    chunk->used = false;
  }
}

void cn_arena_destroy(Arena *arena) {
  cn_arena_release(arena, LIFE_SERIES);
  free_idle_chunks(arena, false);
  *arena = (Arena){0};
}
