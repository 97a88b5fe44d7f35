#include "readers/store.h"

#include <stdlib.h>

static int64_t grown(int64_t capacity) { return capacity + capacity / 2 + 1024; }

/* The array at its new size, or as it was with *succeeded false. */
static void *resize(void *array, int64_t count, size_t size, bool *succeeded) {
  void *larger = *succeeded && (uint64_t)count <= SIZE_MAX / size
                     ? realloc(array, (size_t)count * size)
                     : NULL;
  *succeeded = larger != NULL;
  return larger ? larger : array;
}

bool cn_particles_reserve(ParticleStore *store, int64_t capacity) {
  bool succeeded = true;
  if (capacity > store->capacity) {
    store->position = resize(store->position, capacity, 3 * sizeof *store->position, &succeeded);
    store->radius = resize(store->radius, capacity, sizeof *store->radius, &succeeded);
    store->id = resize(store->id, capacity, sizeof *store->id, &succeeded);
    store->type = resize(store->type, capacity, sizeof *store->type, &succeeded);
    store->capacity = succeeded ? capacity : store->capacity;
  }
  return succeeded;
}

bool cn_particles_make_room(ParticleStore *store) {
  return store->count < store->capacity || cn_particles_reserve(store, grown(store->capacity));
}

bool cn_pairs_make_room(PairStore *store) {
  bool succeeded = true;
  if (store->count == store->capacity) {
    const int64_t capacity = grown(store->capacity);
    store->pair = resize(store->pair, capacity, sizeof *store->pair, &succeeded);
    store->capacity = succeeded ? capacity : store->capacity;
  }
  return succeeded;
}

void cn_particles_store_free(ParticleStore *store) {
  free(store->position);
  free(store->radius);
  free(store->id);
  free(store->type);
  *store = (ParticleStore){0};
}
