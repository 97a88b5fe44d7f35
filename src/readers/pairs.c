#include "readers/pairs.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "base/number.h"

static const double SAME_TIME = 1e-9;
static const double SAME_CONDUCTANCE = 1e-5; /* two values printed with six digits */

typedef enum Key { BY_STEP, BY_TIME, BY_ORDER } Key;

static Key key_of(const FrameHead *a, const FrameHead *b) {
  if (a->has_step && b->has_step) {
    return BY_STEP;
  }
  return isfinite(a->time) && isfinite(b->time) ? BY_TIME : BY_ORDER;
}

static bool belongs(const Scan *contacts, const Scan *particles) {
  const FrameHead *a = &contacts->head;
  const FrameHead *b = &particles->head;
  switch (key_of(a, b)) {
    case BY_STEP:
      return a->step == b->step;
    case BY_TIME:
      return fabs(a->time - b->time) <= SAME_TIME * fabs(b->time);
    default:
      return contacts->frames == particles->frames;
  }
}

static CondnetStatus refuse_missing(const Scan *contacts, const Scan *particles) {
  const FrameHead *head = &particles->head;
  char time[CN_NUMBER_TEXT];
  switch (key_of(&contacts->head, head)) {
    case BY_STEP:
      return cn_scan_fail(contacts, "it lists no contacts for step %" PRId64, head->step);
    case BY_TIME:
      return cn_scan_fail(contacts, "it lists no contacts for time %s",
                          cn_format_double(head->time, time));
    default:
      return cn_scan_fail(contacts, "it ends before frame %" PRId64 " of the particles",
                          particles->frames - 1);
  }
}

CondnetStatus cn_pairs_seek(Scan *contacts, const Scan *particles) {
  const FrameHead *head = &contacts->head;
  bool found = true;
  do {
    CN_TRY(cn_scan_next(contacts, &found));
  } while (found && !belongs(contacts, particles));
  const bool is_dated = head->has_step || isfinite(head->time);
  if (!found && (contacts->frames > 1 || is_dated)) {
    return refuse_missing(contacts, particles);
  }
  if (!found) {
    cn_scan_warn(contacts, "it has one list and no steps, so every frame gets the same contacts");
  } else if (is_dated && key_of(head, &particles->head) == BY_ORDER) {
    cn_scan_warn(contacts,
                 "it shares neither steps nor times with the particles, so the frames of the two "
                 "are matched in their order");
  }
  return CONDNET_OK;
}

static int compare_pairs(const void *left, const void *right) {
  const ListedPair *a = left;
  const ListedPair *b = right;
  if (a->low != b->low) {
    return a->low < b->low ? -1 : 1;
  }
  if (a->high != b->high) {
    return a->high < b->high ? -1 : 1;
  }
  return (a->line > b->line) - (a->line < b->line);
}

static CondnetStatus check_repeat(const Scan *contacts, const ListedPair *a, const ListedPair *b) {
  if (fabs(a->conductance - b->conductance) <= SAME_CONDUCTANCE * a->conductance) {
    return CONDNET_OK;
  }
  return cn_fail(contacts->error, CONDNET_ERROR_DATA,
                 "%.500s: line %" PRId64 ": the pair %" PRId64 " %" PRId64
                 " has another conductance at line %" PRId64
                 ". Give each pair once, with the sum over its contact points",
                 cn_input_name(contacts->paths.path[contacts->file]), b->line, a->low, a->high,
                 a->line);
}

CondnetStatus cn_pairs_list(Scan *contacts, PairList *list) {
  PairStore *store = &contacts->pairs;
  cn_pairs_list_free(list);
  list->ids = malloc(((size_t)store->count + 1) * 2 * sizeof *list->ids);
  list->conductance = malloc(((size_t)store->count + 1) * sizeof *list->conductance);
  if (!list->ids || !list->conductance) {
    return cn_fail(contacts->error, CONDNET_ERROR_MEMORY, "out of memory for the listed contacts");
  }
  if (store->count > 0) {
    qsort(store->pair, (size_t)store->count, sizeof *store->pair, compare_pairs);
  }
  const ListedPair *kept = NULL;
  for (int64_t i = 0; i < store->count; i++) {
    const ListedPair *pair = &store->pair[i];
    if (kept && kept->low == pair->low && kept->high == pair->high) {
      CN_TRY(check_repeat(contacts, kept, pair));
      continue;
    }
    kept = pair;
    list->ids[2 * list->count] = pair->low;
    list->ids[2 * list->count + 1] = pair->high;
    list->conductance[list->count++] = pair->conductance;
  }
  return CONDNET_OK;
}

void cn_pairs_list_free(PairList *list) {
  free(list->ids);
  free(list->conductance);
  *list = (PairList){0};
}
