/* This rank's share of a frame's rows. The arrays are kept from frame to frame. */
#ifndef CN_READERS_FRAME_STORE_H
#define CN_READERS_FRAME_STORE_H

#include "readers/frame/frame_head.h"
#include "base/array.h"

/* As in CondnetFrame. */
typedef struct ParticleStore {
  int64_t count, capacity;
  double *position, *radius;
  int64_t *id;
  int32_t *type;
  unsigned extras; /* those below that are not NULL */
  int64_t *molecule;
  int32_t *image;
  double *semi_axes, *quaternion, *length, *axis;
} ParticleStore;

typedef struct BondStore {
  int64_t count, capacity;
  int64_t *ids;
  int32_t *type;
} BondStore;

typedef struct StoredPair {
  int64_t low, high; /* the two ids */
  double conductance;
  int64_t line;
} StoredPair;

/* A contact that is known only by where its two particles are. */
typedef struct Segment {
  double end[2][3];
  double conductance;
} Segment;

typedef struct RowStore {
  ParticleStore particles;
  DigitSample digits;
  bool has_negative_molecule;
  BondStore bonds;
  HeapArray pairs;    /* ListedPair */
  HeapArray segments; /* Segment; every rank has all */
} RowStore;

/* For the next frame. */
void cn_store_clear(RowStore *rows);
void cn_store_free(RowStore *rows);

/* False if memory runs out. `make_room` is for one more row. */
bool cn_particles_reserve(ParticleStore *store, int64_t capacity);
bool cn_particles_make_room(ParticleStore *store);
/* The rows so far get zeros in the new arrays, and no rotation. */
bool cn_particles_add_extras(ParticleStore *store, unsigned extras);
bool cn_bonds_add(BondStore *store, int64_t first, int64_t second, int32_t type);

#endif
