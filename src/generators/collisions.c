#include <math.h>
#include <string.h>

#include "generators/internal.h"

typedef struct BinnedParticle {
  Vector position;
  int32_t particle, cluster;
} BinnedParticle;

typedef struct NearPair {
  int32_t p, q;
} NearPair;

enum {
  NEVER = 127, /* the tick at the end of the skin */
  WORD = 8,    /* ticks that are compared at once */
  BATCH = 128  /* pairs whose memory is fetched together */
};

bool cn_collisions_create(Collisions *collisions, Arena *arena, Packing *packing) {
  *collisions = (Collisions){.arena = arena,
                             .dim = packing->dim,
                             .position = packing->position,
                             .spot = CN_SCRATCH(arena, packing->count, BinnedParticle)};
  return collisions->spot && cn_grid_create(&collisions->grid, arena, packing->count);
}

/* The odometer's tick once it has run on by `gap`. */
static uint8_t tick_after(const Collisions *collisions, double gap) {
  const int tick = (int)((collisions->odometer + gap) * (NEVER / collisions->skin));
  return (uint8_t)(tick < 0 ? 0 : tick < NEVER ? tick : NEVER);
}

static bool make_room(Collisions *collisions, int64_t more) {
  if (collisions->pairs + more <= collisions->capacity) {
    return true;
  }
  const int64_t capacity = 2 * (collisions->pairs + more) + 5 * (int64_t)collisions->grid.count;
  NearPair *pair = CN_SCRATCH(collisions->arena, capacity, NearPair);
  uint8_t *due = CN_SCRATCH(collisions->arena, capacity, uint8_t);
  if (!pair || !due) {
    return false;
  }
  if (collisions->capacity > 0) {
    memcpy(pair, collisions->pair, (size_t)collisions->pairs * sizeof *pair);
    memcpy(due, collisions->due, (size_t)collisions->pairs);
    cn_arena_set_lifetime(collisions->pair, LIFE_IDLE);
    cn_arena_set_lifetime(collisions->due, LIFE_IDLE);
  }
  collisions->pair = pair;
  collisions->due = due;
  collisions->capacity = capacity;
  return true;
}

/* Lists the pairs of one slot with the slots `from` to `to` - 1. Particles of the cluster `idle`
 * make no search of their own; any other pair is found from its earlier slot. */
static bool pair_up(Collisions *collisions, int32_t slot, int32_t from, int32_t to, int32_t idle) {
  if (!make_room(collisions, to - from + WORD)) {
    return false;
  }
  const BinnedParticle *spot = collisions->spot;
  const BinnedParticle self = spot[slot];
  const double reach = 1 + collisions->skin;
  NearPair *found = collisions->pair + collisions->pairs;
  int32_t count = 0;
  for (int32_t s = from; s < to; s++) {
    const double square = cn_vector_square(cn_vector_subtract(spot[s].position, self.position));
    found[count].q = s;
    count += (square < reach * reach) & (spot[s].cluster != self.cluster) &
             ((s > slot) | (spot[s].cluster == idle));
  }
  for (int32_t f = 0; f < count; f++) {
    const BinnedParticle *other = &spot[found[f].q];
    const double square = cn_vector_square(cn_vector_subtract(other->position, self.position));
    found[f] = (NearPair){self.particle, other->particle};
    collisions->due[collisions->pairs++] = tick_after(collisions, sqrt(square) - 1);
  }
  return true;
}

static void sort_spots(Collisions *collisions, Clusters *clusters) {
  BinGrid *grid = &collisions->grid;
  cn_clusters_locate(clusters, collisions->position);
  const PackingBox box = cn_box_around(collisions->position, grid->count, collisions->dim, 0.5);
  cn_grid_divide(grid, &box, collisions->dim, 1 + collisions->skin);
  cn_grid_fill(grid, collisions->position);
  for (int32_t s = 0; s < grid->count; s++) {
    const int32_t p = grid->point[s];
    collisions->spot[s] = (BinnedParticle){collisions->position[p], p, clusters->member[p].cluster};
  }
}

static bool search(Collisions *collisions, Clusters *clusters) {
  const BinGrid *grid = &collisions->grid;
  const int32_t giant = clusters->cluster[clusters->largest].size;
  const bool has_giant = giant > grid->count / 2;
  const int32_t idle = has_giant ? clusters->largest : -1;
  /* The fewer particles search, the further they can afford to look. */
  const double spare = has_giant ? fmin(100, (double)grid->count / (grid->count - giant)) : 1;
  collisions->skin = collisions->dim == 2 ? 1.25 * sqrt(spare) : 0.8 * cbrt(spare);
  sort_spots(collisions, clusters);
  collisions->odometer = 0;
  collisions->pairs = 0;
  int32_t first[9];
  int32_t last[9];
  int runs = 0;
  for (int32_t slot = 0, bin = -1; slot < grid->count; slot++) {
    if (collisions->spot[slot].cluster == idle) {
      continue;
    }
    if (slot >= grid->start[bin + 1]) {
      bin = grid->bin[grid->point[slot]];
      runs = cn_grid_runs_around(grid, bin, first, last);
    }
    for (int r = 0; r < runs; r++) {
      const int32_t from = has_giant || first[r] > bin ? grid->start[first[r]] : slot + 1;
      if ((has_giant || last[r] >= bin) &&
          !pair_up(collisions, slot, from, grid->start[last[r] + 1], idle)) {
        return false;
      }
    }
  }
  memset(collisions->due + collisions->pairs, NEVER, WORD);
  return true;
}

/* Joins the pair's clusters if it touches, and returns its next tick. */
static uint8_t look_at(const Collisions *collisions, Clusters *clusters, NearPair pair) {
  if (clusters->member[pair.p].cluster == clusters->member[pair.q].cluster) {
    return NEVER;
  }
  const double square = cn_vector_square(cn_clusters_branch(clusters, pair.p, pair.q));
  if (square <= 1) {
    cn_clusters_join(clusters, pair.p, pair.q);
    return NEVER;
  }
  return tick_after(collisions, sqrt(square) - 1);
}

/* A bit for each of the next WORD ticks that is at most `now`, the first tick lowest. */
static uint64_t find_due(const uint8_t *due, uint8_t now) {
  const uint64_t each = 0x0101010101010101U;
  uint64_t ticks = 0;
  memcpy(&ticks, due, WORD);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
  ticks = __builtin_bswap64(ticks);
#endif
  return ((0x80U + now) * each - ticks) & 0x80 * each;
}

/* Few pairs are due in a step, so each one misses the cache; in a batch the misses overlap. */
static void look_at_batch(Collisions *collisions, Clusters *clusters, const int64_t *batch,
                          int count) {
  const NearPair *pair = collisions->pair;
  const ClusterMember *member = clusters->member;
  for (int b = 0; b < count; b++) {
    __builtin_prefetch(&member[pair[batch[b]].p]);
    __builtin_prefetch(&member[pair[batch[b]].q]);
  }
  for (int b = 0; b < count; b++) {
    __builtin_prefetch(&clusters->cluster[member[pair[batch[b]].p].cluster]);
    __builtin_prefetch(&clusters->cluster[member[pair[batch[b]].q].cluster]);
  }
  for (int b = 0; b < count; b++) {
    collisions->due[batch[b]] = look_at(collisions, clusters, pair[batch[b]]);
  }
}

bool cn_collisions_resolve(Collisions *collisions, Clusters *clusters, double travel) {
  collisions->odometer += travel;
  if (collisions->odometer >= collisions->skin * (1 - 1e-9) && !search(collisions, clusters)) {
    return false;
  }
  const uint8_t now = tick_after(collisions, 0);
  int64_t batch[BATCH + WORD];
  int count = 0;
  for (int64_t first = 0; first < collisions->pairs; first += WORD) {
    for (uint64_t due = find_due(collisions->due + first, now); due != 0; due &= due - 1) {
      batch[count++] = first + __builtin_ctzll(due) / 8;
    }
    if (count >= BATCH) {
      look_at_batch(collisions, clusters, batch, count);
      count = 0;
    }
  }
  look_at_batch(collisions, clusters, batch, count);
  return true;
}
