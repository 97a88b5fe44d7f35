/* Messages between parts: copies within a rank, MPI between ranks. All calls are collective. */
#ifndef CN_PARALLEL_EXCHANGE_H
#define CN_PARALLEL_EXCHANGE_H

#include "parallel/part.h"

/* A run of items in a buffer that goes to, or comes from, one part. */
typedef struct Link {
  int peer;
  LocalIndex first, count;
} Link;

typedef struct Links {
  int count;
  Link *link; /* by rising peer; end to end in the buffer, but for a partial halo */
  LocalIndex items;
} Links;

void cn_exchange(Part *part, const Links *out, const void *sent, const Links *in, void *received,
                 size_t item_size);

/* The same for the items that `index` picks; NULL picks them in order. */
void cn_exchange_picked(Part *part, const Links *out, const void *items, const LocalIndex *index,
                        const Links *in, void *received, size_t item_size);

/* received[p] is what part p had in sent[this part]. */
void cn_exchange_counts(Part *part, const LocalIndex *sent, LocalIndex *received);

#endif
