#include "parallel/route.h"

#include <string.h>

#include "base/permute.h"

static Links links_from_counts(Part *part, Lifetime lifetime, const LocalIndex *counts) {
  Links links = {0};
  for (int peer = 0; peer < part->count; peer++) {
    links.count += counts[peer] > 0;
  }
  links.link = CN_TAKE(part, lifetime, links.count, Link);
  Link *link = links.link;
  for (int peer = 0; peer < part->count; peer++) {
    if (counts[peer] > 0) {
      *link++ = (Link){peer, links.items, counts[peer]};
      links.items = cn_local_count(part, (int64_t)links.items + counts[peer], "items");
    }
  }
  return links;
}

/* `sent` has a count for each part. */
static Route route_from_counts(Part *part, Lifetime lifetime, const LocalIndex *sent) {
  LocalIndex *received = CN_TAKE(part, LIFE_SCRATCH, part->count, LocalIndex);
  cn_exchange_counts(part, sent, received);
  Route route = {.out = links_from_counts(part, lifetime, sent)};
  route.in = links_from_counts(part, lifetime, received);
  cn_give(part, received);
  return route;
}

/* Items side by side often go to one part and would wait for each other at its counter. So a few
 * stretches of them take turns, each with its own counters. */
enum { STRETCHES = 4 };

Route cn_route_plan(Part *part, Lifetime lifetime, LocalIndex count, const int *destination) {
  if (part->count == 1) {
    return route_from_counts(part, lifetime, &count);
  }
  LocalIndex(*place)[STRETCHES] = cn_take_zeroed(part, LIFE_SCRATCH, part->count, sizeof *place);
  const ptrdiff_t length = count / STRETCHES + 1;
  for (ptrdiff_t first = 0; first < length; first++) {
#pragma GCC unroll 4
    for (ptrdiff_t s = 0, k = first; s < STRETCHES; s++, k += length) {
      if (k < count) {
        place[destination[k]][s]++;
      }
    }
  }
  LocalIndex *sent = CN_TAKE(part, LIFE_SCRATCH, part->count, LocalIndex);
  for (LocalIndex peer = 0, end = 0; peer < part->count; peer++) {
    const LocalIndex start = end;
    for (int s = 0; s < STRETCHES; s++) {
      end += place[peer][s];
      place[peer][s] = end - place[peer][s];
    }
    sent[peer] = end - start;
  }
  Route route = route_from_counts(part, lifetime, sent);
  route.item = CN_TAKE(part, lifetime, count, LocalIndex);
  for (ptrdiff_t first = 0; first < length; first++) {
#pragma GCC unroll 4
    for (ptrdiff_t s = 0, k = first; s < STRETCHES; s++, k += length) {
      if (k < count) {
        route.item[place[destination[k]][s]++] = (LocalIndex)k;
      }
    }
  }
  cn_give(part, sent);
  cn_give(part, place);
  return route;
}

Route cn_route_gather(Part *part, Lifetime lifetime, LocalIndex count, int stride, int group) {
  LocalIndex *sent = CN_ZEROED(part, LIFE_SCRATCH, part->count, LocalIndex);
  if (part->index % stride == 0) {
    sent[part->index - part->index % group] = count;
  }
  const Route route = route_from_counts(part, lifetime, sent);
  cn_give(part, sent);
  return route;
}

void cn_route_send(Part *part, const Route *route, const void *items, void *received, size_t size) {
  void *packed = NULL;
  if (route->item) {
    packed = cn_take(part, LIFE_SCRATCH, (size_t)route->out.items, size);
    cn_gather_items(packed, items, route->item, route->out.items, size);
  }
  cn_exchange(part, &route->out, packed ? packed : items, &route->in, received, size);
  cn_give(part, packed);
}

void *cn_route_copy(Part *part, const Route *route, Lifetime lifetime, const void *items,
                    size_t size) {
  void *received = cn_take(part, lifetime, (size_t)route->in.items, size);
  cn_exchange_picked(part, &route->out, items, route->item, &route->in, received, size);
  return received;
}

void *cn_route_move(Part *part, const Route *route, void *items, size_t size) {
  if (part->count == 1) {
    return items;
  }
  void *received = cn_route_copy(part, route, cn_arena_lifetime(items), items, size);
  cn_give(part, items);
  return received;
}

void cn_route_answer(Part *part, const Route *route, const void *answers, void *items,
                     size_t size) {
  void *packed = route->item ? cn_take(part, LIFE_SCRATCH, (size_t)route->out.items, size) : NULL;
  cn_exchange(part, &route->in, answers, &route->out, packed ? packed : items, size);
  if (packed) {
    cn_scatter_items(items, packed, route->item, route->out.items, size);
  }
  cn_give(part, packed);
}

Route cn_halo_plan(Part *part, Lifetime lifetime, LocalIndex count, const int *owner,
                   const LocalIndex *index) {
  const Route request = cn_route_plan(part, lifetime, count, owner);
  LocalIndex *wanted = cn_route_copy(part, &request, lifetime, index, sizeof *index);
  cn_give(part, request.item);
  return (Route){.out = request.in, .in = request.out, .item = wanted};
}

/* Drops the places at either end whose items have this label. NULL lists the items in order. */
static Link trim(Link link, const LocalIndex *item, const uint8_t *label, uint8_t unwanted) {
  LocalIndex first = link.first;
  LocalIndex end = link.first + link.count;
  while (first < end && label[item ? item[first] : first] == unwanted) {
    first++;
  }
  while (first < end && label[item ? item[end - 1] : end - 1] == unwanted) {
    end--;
  }
  return (Link){link.peer, first, end - first};
}

Route cn_halo_without(Part *part, Lifetime lifetime, const Route *halo, const uint8_t *label,
                      LocalIndex owned, uint8_t unwanted) {
  Route narrow = {.out.count = halo->out.count, .in = halo->in};
  narrow.in.link = CN_TAKE(part, lifetime, halo->in.count, Link);
  for (int k = 0; k < halo->in.count; k++) {
    narrow.in.link[k] = trim(halo->in.link[k], NULL, label + owned, unwanted);
  }
  narrow.out.link = CN_TAKE(part, lifetime, halo->out.count, Link);
  narrow.item = CN_TAKE(part, lifetime, halo->out.items, LocalIndex);
  for (int k = 0; k < halo->out.count; k++) {
    const Link link = trim(halo->out.link[k], halo->item, label, unwanted);
    memcpy(narrow.item + narrow.out.items, halo->item + link.first,
           (size_t)link.count * sizeof *narrow.item);
    narrow.out.link[k] = (Link){link.peer, narrow.out.items, link.count};
    narrow.out.items += link.count;
  }
  return narrow;
}

void cn_halo_update(Part *part, const Route *halo, void *data, LocalIndex owned, size_t size) {
  if (part->count > 1) {
    cn_route_send(part, halo, data, (char *)data + (size_t)owned * size, size);
  }
}
