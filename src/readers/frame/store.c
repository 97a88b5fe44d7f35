#include <stdlib.h>
#include <string.h>

#include "readers/frame/frame.h"

/* The flag, the array, and its values for each row. */
#define EXTRAS(ROW)                    \
  ROW(EXTRA_MOLECULE, molecule, 1)     \
  ROW(EXTRA_IMAGE, image, 3)           \
  ROW(EXTRA_SEMI_AXES, semi_axes, 3)   \
  ROW(EXTRA_QUATERNION, quaternion, 4) \
  ROW(EXTRA_LENGTH, length, 1)         \
  ROW(EXTRA_AXIS, axis, 3)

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
#define RESIZE(flag, name, width)                                                           \
  if (store->name) {                                                                        \
    store->name = resize(store->name, capacity, (width) * sizeof *store->name, &succeeded); \
  }
    EXTRAS(RESIZE)
    store->capacity = succeeded ? capacity : store->capacity;
  }
  return succeeded;
}

bool cn_particles_make_room(ParticleStore *store) {
  return store->count < store->capacity || cn_particles_reserve(store, grown(store->capacity));
}

bool cn_particles_add_extras(ParticleStore *store, unsigned extras) {
  const unsigned missing = extras & ~store->extras;
#define ADD(flag, name, width)                                                        \
  if (missing & (flag)) {                                                             \
    store->name = calloc((size_t)store->capacity + 1, (width) * sizeof *store->name); \
    store->extras |= store->name ? (flag) : 0;                                        \
  }
  EXTRAS(ADD)
  for (int64_t i = 0; (missing & store->extras & EXTRA_QUATERNION) && i < store->count; i++) {
    store->quaternion[4 * i] = 1;
  }
  return (extras & ~store->extras) == 0;
}

bool cn_bonds_add(BondStore *store, int64_t first, int64_t second, int32_t type) {
  bool succeeded = true;
  if (store->count == store->capacity) {
    const int64_t capacity = grown(store->capacity);
    store->ids = resize(store->ids, capacity, 2 * sizeof *store->ids, &succeeded);
    store->type = resize(store->type, capacity, sizeof *store->type, &succeeded);
    store->capacity = succeeded ? capacity : store->capacity;
  }
  if (succeeded) {
    store->ids[2 * store->count] = first;
    store->ids[2 * store->count + 1] = second;
    store->type[store->count++] = type;
  }
  return succeeded;
}

void cn_store_clear(RowStore *rows) {
  rows->particles.count = rows->bonds.count = rows->pairs.count = rows->segments.count = 0;
  rows->has_negative_molecule = false;
  memset(&rows->digits, 0, sizeof rows->digits);
}

void cn_store_free(RowStore *rows) {
  ParticleStore *store = &rows->particles;
  free(store->position);
  free(store->radius);
  free(store->id);
  free(store->type);
#define FREE(flag, name, width) free(store->name);
  EXTRAS(FREE)
  free(rows->bonds.ids);
  free(rows->bonds.type);
  cn_array_free(&rows->pairs);
  cn_array_free(&rows->segments);
  *rows = (RowStore){0};
}
