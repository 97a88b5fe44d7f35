/* A plan for sending items to other parts and getting answers back. Every call is collective. */
#ifndef CN_PARALLEL_ROUTE_H
#define CN_PARALLEL_ROUTE_H

#include "parallel/exchange.h"

/* Items arrive by rising sender, each sender's in its own order. */
typedef struct Route {
  Links out, in;
  LocalIndex *item; /* the item sent in each place of `out`; NULL: all, in order */
} Route;

/* Item k goes to part destination[k]. */
Route cn_route_plan(Part *part, Lifetime lifetime, LocalIndex count, const int *destination);
/* In each run of `group` parts, every `stride`th part sends all its items to the first. */
Route cn_route_gather(Part *part, Lifetime lifetime, LocalIndex count, int stride, int group);

/* `received` has room for route->in.items. */
void cn_route_send(Part *part, const Route *route, const void *items, void *received, size_t size);
/* The same, into a new block. */
void *cn_route_copy(Part *part, const Route *route, Lifetime lifetime, const void *items,
                    size_t size);
/* The same, and takes over the block `items`, whose lifetime the result has. */
void *cn_route_move(Part *part, const Route *route, void *items, size_t size);
/* Puts the answer to each received item at the place of the item in `items`. */
void cn_route_answer(Part *part, const Route *route, const void *answers, void *items, size_t size);

/* A halo is a route from owners to the ghosts that copy them. Ghost k, by rising owner, is item
 * index[k] of part owner[k]. */
Route cn_halo_plan(Part *part, Lifetime lifetime, LocalIndex count, const int *owner,
                   const LocalIndex *index);
/* Not collective. A halo that leaves out the ghosts with one label, as far as they stand first or
 * last among their owner's. The labels are of the `owned` items and their ghosts. */
Route cn_halo_without(Part *part, Lifetime lifetime, const Route *halo, const uint8_t *label,
                      LocalIndex owned, uint8_t unwanted);
/* Fills the ghosts, which follow the `owned` items in `data`. */
void cn_halo_update(Part *part, const Route *halo, void *data, LocalIndex owned, size_t size);

#endif
