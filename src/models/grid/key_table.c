#include "models/grid/key_table.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"

enum { FIRST_ROOM = 64 };

KeyTable cn_keys_make(Part *part, Lifetime lifetime) {
  return (KeyTable){0, FIRST_ROOM, CN_TAKE(part, lifetime, FIRST_ROOM, int64_t),
                    CN_ZEROED(part, lifetime, 2 * FIRST_ROOM, LocalIndex)};
}

void cn_keys_free(Part *part, KeyTable *table) {
  cn_give(part, table->key);
  cn_give(part, table->place);
  *table = (KeyTable){0};
}

static void place_all(KeyTable *table) {
  memset(table->place, 0, 2 * (size_t)table->room * sizeof *table->place);
  for (LocalIndex k = 0; k < table->count; k++) {
    *cn_keys_place(table, table->key[k]) = k + 1;
  }
}

LocalIndex cn_keys_add(Part *part, KeyTable *table, int64_t key) {
  if (table->count == table->room) {
    table->room = cn_local_count(part, 2 * (int64_t)table->room, "cells");
    table->key = cn_resize(part, table->key, table->count, table->room, sizeof *table->key);
    table->place = cn_resize(part, table->place, 0, 2 * (size_t)table->room, sizeof *table->place);
    place_all(table);
  }
  LocalIndex *place = cn_keys_place(table, key);
  if (!*place) {
    table->key[table->count] = key;
    *place = ++table->count;
  }
  return *place - 1;
}

void cn_keys_sort(KeyTable *table) {
  qsort(table->key, (size_t)table->count, sizeof *table->key, cn_compare_integers);
  place_all(table);
}
