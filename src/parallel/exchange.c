#include "parallel/exchange.h"

#include <string.h>

#include "base/permute.h"
#include "parallel/team.h"

typedef struct Offer {
  const Links *out, *in;
  const char *sent;
  char *received;
  const LocalIndex *index; /* of each item in `sent`; NULL if they stand in order */
} Offer;

#if CONDNET_HAVE_MPI

typedef MPI_Request Request;

static void exchange_between_ranks(Team *team, size_t item_size, Request *requests) {
  const int threads = team->threads;
  MPI_Datatype item;
  MPI_Type_contiguous((int)item_size, MPI_BYTE, &item);
  MPI_Type_commit(&item);
  int posted = 0;
  for (int thread = 0; thread < threads; thread++) {
    const Offer *offer = team->offer[thread];
    for (const Link *link = offer->in->link; link < offer->in->link + offer->in->count; link++) {
      if (link->peer / threads != team->ranks.rank) {
        MPI_Irecv(offer->received + (size_t)link->first * item_size, link->count, item,
                  link->peer / threads, link->peer % threads * threads + thread, team->ranks.comm,
                  &requests[posted++]);
      }
    }
    for (const Link *link = offer->out->link; link < offer->out->link + offer->out->count; link++) {
      if (link->peer / threads != team->ranks.rank) {
        MPI_Isend(offer->sent + (size_t)link->first * item_size, link->count, item,
                  link->peer / threads, thread * threads + link->peer % threads, team->ranks.comm,
                  &requests[posted++]);
        team->messages++;
        team->bytes += link->count * (int64_t)item_size;
      }
    }
  }
  for (int k = 0; k < posted; k++) {
    MPI_Wait(&requests[k], MPI_STATUS_IGNORE);
  }
  MPI_Type_free(&item);
}

static void transpose_between_ranks(Team *team, LocalIndex *blocks) {
  const int block = team->threads * team->threads;
  MPI_Alltoall(MPI_IN_PLACE, block, MPI_INT32_T, blocks, block, MPI_INT32_T, team->ranks.comm);
  team->messages++;
  team->bytes += (int64_t)sizeof *blocks * block * team->ranks.count;
}

#else

typedef int Request;

static void exchange_between_ranks(Team *team, size_t item_size, const Request *requests) {
  (void)team, (void)item_size, (void)requests;
}

static void transpose_between_ranks(Team *team, const LocalIndex *blocks) {
  (void)team, (void)blocks;
}

#endif

static void copy_from_threads(const Part *part, const Offer *own, size_t item_size) {
  const Team *team = part->team;
  for (const Link *in = own->in->link; in < own->in->link + own->in->count; in++) {
    if (in->peer / team->threads == team->ranks.rank && in->count > 0) {
      const Offer *sender = team->offer[in->peer % team->threads];
      const Link *out = sender->out->link;
      while (out->peer != part->index) {
        out++;
      }
      char *received = own->received + (size_t)in->first * item_size;
      if (sender->index) {
        cn_gather_items(received, sender->sent, sender->index + out->first, in->count, item_size);
      } else {
        memcpy(received, sender->sent + (size_t)out->first * item_size,
               (size_t)in->count * item_size);
      }
    }
  }
}

void cn_exchange_picked(Part *part, const Links *out, const void *items, const LocalIndex *index,
                        const Links *in, void *received, size_t item_size) {
  Team *team = part->team;
  const bool remote = team->ranks.count > 1;
  Request *requests = remote && part->thread == 0
                          ? CN_TAKE(part, LIFE_SCRATCH, 2 * part->count * team->threads, Request)
                          : NULL;
  void *packed = NULL;
  if (remote && index) { /* MPI sends runs; threads pick for themselves */
    packed = cn_take(part, LIFE_SCRATCH, (size_t)out->items, item_size);
    cn_gather_items(packed, items, index, out->items, item_size);
  }
  Offer offer = {out, in, packed ? packed : items, received, packed ? NULL : index};
  if (cn_team_meet(part, &offer) && remote) {
    exchange_between_ranks(team, item_size, requests);
  }
  cn_team_proceed(part);
  copy_from_threads(part, &offer, item_size);
  cn_team_barrier(team);
  cn_give(part, packed);
  cn_give(part, requests);
}

void cn_exchange(Part *part, const Links *out, const void *sent, const Links *in, void *received,
                 size_t item_size) {
  cn_exchange_picked(part, out, sent, NULL, in, received, item_size);
}

typedef struct Counts {
  const LocalIndex *sent;
  LocalIndex *received;
} Counts;

void cn_exchange_counts(Part *part, const LocalIndex *sent, LocalIndex *received) {
  Team *team = part->team;
  const int threads = team->threads;
  /* blocks[rank][receiving thread][sending thread] */
  LocalIndex *blocks = CN_TAKE(part, LIFE_SCRATCH, part->count * threads, LocalIndex);
  Counts offer = {sent, received};
  if (cn_team_meet(part, &offer)) {
    for (int k = 0; k < part->count * threads; k++) {
      blocks[k] = ((const Counts *)team->offer[k % threads])->sent[k / threads];
    }
    if (team->ranks.count > 1) {
      transpose_between_ranks(team, blocks);
    }
    for (int k = 0; k < part->count * threads; k++) {
      const int sender = k / (threads * threads) * threads + k % threads;
      ((Counts *)team->offer[k / threads % threads])->received[sender] = blocks[k];
    }
  }
  cn_team_proceed(part);
  cn_give(part, blocks);
}
