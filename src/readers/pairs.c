#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "readers/frame/frame.h"
#include "readers/reader.h"

static const double SAME_CONDUCTANCE = 1e-5; /* two values printed with six digits */

static int compare_pairs(const void *left, const void *right) {
  const StoredPair *a = left;
  const StoredPair *b = right;
  if (a->low != b->low) {
    return a->low < b->low ? -1 : 1;
  }
  if (a->high != b->high) {
    return a->high < b->high ? -1 : 1;
  }
  return (a->line > b->line) - (a->line < b->line);
}

static CondnetStatus check_repeat(const FrameParser *contacts, const StoredPair *a,
                                  const StoredPair *b) {
  if (fabs(a->conductance - b->conductance) <= SAME_CONDUCTANCE * a->conductance) {
    return CONDNET_OK;
  }
  return cn_fail(contacts->error, CONDNET_ERROR_DATA,
                 "%.500s: line %" PRId64 ": the pair %" PRId64 " %" PRId64
                 " has another conductance at line %" PRId64
                 ". Give each pair once, with the sum over its contact points",
                 cn_parser_path(contacts), b->line, a->low, a->high, a->line);
}

CondnetStatus cn_pairs_list(FrameParser *contacts, PairList *list) {
  HeapArray *store = &contacts->rows->pairs;
  cn_pairs_list_free(list);
  list->ids = malloc(((size_t)store->count + 1) * 2 * sizeof *list->ids);
  list->conductance = malloc(((size_t)store->count + 1) * sizeof *list->conductance);
  list->force = malloc(((size_t)store->count + 1) * sizeof *list->force);
  if (!list->ids || !list->conductance || !list->force) {
    return cn_fail(contacts->error, CONDNET_ERROR_MEMORY, "out of memory for the listed contacts");
  }
  if (store->count > 0) {
    qsort(store->items, (size_t)store->count, sizeof(StoredPair), compare_pairs);
  }
  const StoredPair *kept = NULL;
  for (int64_t i = 0; i < store->count; i++) {
    const StoredPair *pair = (const StoredPair *)store->items + i;
    if (kept && kept->low == pair->low && kept->high == pair->high) {
      CN_TRY(check_repeat(contacts, kept, pair));
      list->force[list->count - 1] = fmax(list->force[list->count - 1], pair->force);
      continue;
    }
    kept = pair;
    list->ids[2 * list->count] = pair->low;
    list->ids[2 * list->count + 1] = pair->high;
    list->force[list->count] = pair->force;
    list->conductance[list->count++] = pair->conductance;
  }
  return CONDNET_OK;
}

void cn_pairs_list_free(PairList *list) {
  free(list->ids);
  free(list->conductance);
  free(list->force);
  *list = (PairList){0};
}
