/* The nodes at which a matrix differs from the one before. */
#include <string.h>

#include "solver/methods/methods.h"

/* Mending is slower than a new set-up if more than one node in so many is altered. */
enum { NODES_AN_ALTERATION = 8 };

/* A node's kind is its state, plus this if it has a ground. A ground may change in any frame. */
enum { GROUNDED = 4, STATE = GROUNDED - 1 };

enum { ALTERED = 1, IN_NEW_STATE = 2 };

/* Renews the kinds, and marks the nodes by what they were. */
CN_KERNEL void compare_kinds(const System *system, uint8_t *restrict kind, uint8_t *restrict mark) {
  const uint8_t *state = system->state;
  const double *ground = system->ground;
  const ptrdiff_t owned = system->graph.count;
  const ptrdiff_t total = owned + system->graph.ghost_count;
  for (ptrdiff_t v = 0; v < owned; v++) {
    mark[v] = ground[v] > 0;
  }
  memset(mark + owned, 0, (size_t)(total - owned));
  for (ptrdiff_t v = 0; v < total; v++) {
    const uint8_t was = kind[v];
    const uint8_t is = kind[v] = (uint8_t)(state[v] + GROUNDED * mark[v]);
    mark[v] = (is ^ was) & STATE ? IN_NEW_STATE : (is | was) >= GROUNDED;
  }
}

static void mark_ends(const System *system, uint8_t *mark) {
  const Incidence *incidence = system->incidence;
  const uint8_t *last = mark + system->graph.count + system->graph.ghost_count;
  for (uint8_t *at = mark; (at = memchr(at, IN_NEW_STATE, (size_t)(last - at)));) {
    *at = ALTERED;
    for (End end = incidence->star[at - mark].head; end >= 0; end = incidence->next[end]) {
      uint8_t *far = &mark[cn_far_node(incidence, end)];
      *far = *far ? *far : ALTERED;
    }
  }
  for (LocalIndex k = 0; k < system->changes->count; k++) {
    const Pair pair = system->changes->change[k].pair;
    mark[pair.first] = mark[pair.second] = ALTERED;
  }
}

/* False if there are too many. */
static bool list_marked(Part *part, const uint8_t *mark, LocalIndex owned, Alterations *altered) {
  const LocalIndex room = owned / NODES_AN_ALTERATION;
  LocalIndex *node = CN_TAKE(part, LIFE_SOLVE, room, LocalIndex);
  altered->node = node;
  for (const uint8_t *at = mark; (at = memchr(at, ALTERED, (size_t)(mark + owned - at))); at++) {
    if (altered->count == room) {
      return false;
    }
    node[altered->count++] = (LocalIndex)(at - mark);
  }
  return true;
}

Alterations cn_alterations_find(Part *part, const System *system, LastMatrix *last) {
  const Changes *changes = system->changes;
  if (!system->incidence || !changes || !(changes->common_g > 0)) {
    last->frame = 0;
    return (Alterations){0};
  }
  const LocalIndex total = system->graph.count + system->graph.ghost_count;
  Alterations altered = {.serial = last->serial + 1};
  if (!last->kind) {
    last->kind = CN_ZEROED(part, LIFE_COARSE, total, uint8_t);
  }
  uint8_t *mark = CN_TAKE(part, LIFE_SCRATCH, total, uint8_t);
  compare_kinds(system, last->kind, mark);
  if (cn_changes_follow(changes, last->frame) && changes->common_g == last->common_g) {
    mark_ends(system, mark);
    altered.are_known = list_marked(part, mark, system->graph.count, &altered);
  }
  cn_give(part, mark);
  *last = (LastMatrix){altered.serial, changes->frame, changes->common_g, last->kind};
  return altered;
}

void cn_aggregates_mend(const System *system, Aggregates aggregates) {
  const Incidence *incidence = system->incidence;
  LocalIndex *of = aggregates.of;
  for (LocalIndex k = 0; k < system->altered.count; k++) {
    const LocalIndex v = system->altered.node[k];
    LocalIndex beside = of[v];
    for (End end = incidence->star[v].head; end >= 0; end = incidence->next[end]) {
      const LocalIndex w = cn_far_node(incidence, end);
      if (w < system->graph.count && (beside = of[w]) == of[v]) {
        break;
      }
    }
    of[v] = beside;
  }
}
