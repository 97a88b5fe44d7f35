#include <stdlib.h>

#include "geometry/particles/particles.h"

typedef struct BodyEntry {
  BodyKey body;
  LocalIndex place, item;
} BodyEntry;

static bool same_key(BodyKey a, BodyKey b) {
  return a.molecule == b.molecule && a.piece == b.piece;
}

static bool one_body(BodyKey a, BodyKey b) { return a.molecule != 0 && same_key(a, b); }

static int by_body(const void *left, const void *right) {
  const BodyEntry *a = left;
  const BodyEntry *b = right;
  if (a->body.molecule != b->body.molecule) {
    return a->body.molecule < b->body.molecule ? -1 : 1;
  }
  if (a->body.piece != b->body.piece) {
    return a->body.piece < b->body.piece ? -1 : 1;
  }
  return (a->place > b->place) - (a->place < b->place);
}

void cn_bodies_gather(Part *part, const BodyMember *member, LocalIndex count, LocalIndex *order) {
  BodyEntry *entry = CN_TAKE(part, LIFE_SCRATCH, count, BodyEntry);
  for (LocalIndex place = 0; place < count; place++) {
    entry[place] = (BodyEntry){member[order[place]].body, place, order[place]};
  }
  qsort(entry, (size_t)count, sizeof *entry, by_body);
  LocalIndex *run = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex); /* that starts at each place */
  for (LocalIndex k = 0; k < count; k++) {
    run[entry[k].place] = k > 0 && one_body(entry[k - 1].body, entry[k].body) ? -1 : k;
  }
  for (LocalIndex place = 0, next = 0; place < count; place++) {
    for (LocalIndex k = run[place]; k >= 0 && k < count; k++) {
      if (k > run[place] && !one_body(entry[k - 1].body, entry[k].body)) {
        break;
      }
      order[next++] = entry[k].item;
    }
  }
  cn_give(part, run);
  cn_give(part, entry);
}

Bodies cn_bodies_find(Part *part, const BodyMember *member, const int64_t *id, LocalIndex count) {
  Bodies bodies = {.start = CN_TAKE(part, LIFE_LAYOUT, count + 1, LocalIndex)};
  for (LocalIndex i = 0; i < count; i++) {
    bodies.start[bodies.count] = i;
    bodies.count += i == 0 || !one_body(member[i - 1].body, member[i].body);
  }
  bodies.start[bodies.count] = count;
  bodies.key = CN_TAKE(part, LIFE_LAYOUT, bodies.count, BodyKey);
  bodies.id = CN_TAKE(part, LIFE_LAYOUT, bodies.count, int64_t);
  for (LocalIndex b = 0; b < bodies.count; b++) {
    bodies.key[b] = member[bodies.start[b]].body;
    bodies.id[b] = INT64_MAX;
    for (LocalIndex i = bodies.start[b]; i < bodies.start[b + 1]; i++) {
      bodies.id[b] = id[i] < bodies.id[b] ? id[i] : bodies.id[b];
    }
  }
  return bodies;
}

bool cn_bodies_last(Part *part, const Bodies *bodies, const BodyMember *member) {
  bool same = true;
  for (LocalIndex b = 0; b < bodies->count; b++) {
    for (LocalIndex i = bodies->start[b]; i < bodies->start[b + 1]; i++) {
      same &= same_key(member[i].body, bodies->key[b]);
    }
  }
  return cn_reduce_one(part, REDUCE_MIN, same) > 0;
}
