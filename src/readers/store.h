/* This rank's share of a frame's rows. The arrays are kept from frame to frame. */
#ifndef CN_READERS_STORE_H
#define CN_READERS_STORE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct ParticleStore {
  int64_t count, capacity;
  double *position, *radius;
  int64_t *id;
  int32_t *type;
} ParticleStore;

typedef struct ListedPair {
  int64_t low, high; /* the two ids */
  double conductance;
  int64_t line;
} ListedPair;

typedef struct PairStore {
  int64_t count, capacity;
  ListedPair *pair;
} PairStore;

/* False if memory runs out. `make_room` is for one more row. */
bool cn_particles_reserve(ParticleStore *store, int64_t capacity);
bool cn_particles_make_room(ParticleStore *store);
bool cn_pairs_make_room(PairStore *store);

void cn_particles_store_free(ParticleStore *store);

#endif
