/* Blocks of memory that are released together. They are cut from a few large chunks, so a stage
 * reuses the pages of the stage before, and a step of a series touches no fresh ones. */
#ifndef CN_BASE_ARENA_H
#define CN_BASE_ARENA_H

#include <stdbool.h>
#include <stddef.h>

typedef enum Lifetime {
  LIFE_IDLE,    /* free for reuse */
  LIFE_SCRATCH, /* until the end of the stage */
  LIFE_DETAIL,  /* until the next run or detail */
  LIFE_SOLVE,   /* while one solver is set up */
  LIFE_FRAME,   /* until the next run */
  LIFE_SCENE,   /* that of a frame, while circuits come and go within it */
  LIFE_COARSE,  /* until the coarse system is factored again */
  LIFE_LAYOUT,  /* until the contact list is rebuilt */
  LIFE_SERIES   /* until given back */
} Lifetime;

typedef struct Arena {
  struct Chunk *chunks;
  size_t expected; /* a guess at the most that will be needed; it costs only addresses */
  size_t bytes;    /* of the chunks, as far as they have been used */
  size_t foreign;  /* held for this arena by a solver library */
  size_t returned; /* of `bytes`, given back to the system when a frugal arena last took much */
  size_t peak;     /* of what is held in all */
  bool is_frugal;  /* memory is scarcer than time: large idle blocks give their pages back */
} Arena;

/* NULL if there is no memory. Aligned for any vector. */
void *cn_arena_take(Arena *arena, Lifetime lifetime, size_t bytes);
/* Keeps only the first `bytes` of a block. */
void cn_arena_shrink(void *memory, size_t bytes);
/* In bytes. */
size_t cn_arena_room(const void *memory);
Lifetime cn_arena_lifetime(const void *memory);
void cn_arena_set_lifetime(void *memory, Lifetime lifetime);
void cn_arena_set_foreign(Arena *arena, size_t bytes);
/* Idles every block of this lifetime or a shorter one. */
void cn_arena_release(Arena *arena, Lifetime lifetime);
/* Gives every block of one lifetime another. */
void cn_arena_relabel(Arena *arena, Lifetime from, Lifetime to);
/* Frees the chunks that stayed idle since the last trim. */
void cn_arena_trim(Arena *arena);
void cn_arena_destroy(Arena *arena);

typedef struct Pages {
  char *start;
  size_t bytes;
} Pages;

/* The pages, never used yet, that it needs to hold `bytes` more than its blocks that outlast
 * scratch. */
Pages cn_arena_fresh(const Arena *arena, size_t bytes);
/* Has the system map the first few, and drops them. It writes nothing, so any thread may call it.
 * False if there were none. */
bool cn_pages_map_next(Pages *pages);

#endif
