#include <string.h>

#include "base/sort.h"
#include "geometry/search/search.h"
#include "parallel/directory.h"

/* A pair on its way to the owner of its near end. */
typedef struct KeyedPair {
  GlobalIndex near, far;
  double g;
} KeyedPair;

/* Whether pair k counts. Its ends are places or keys, and negative for an unknown id. */
CN_INLINE bool accept_pair(Part *part, const IdPairs *list, LocalIndex k, int64_t a, int64_t b,
                           double g) {
  if (__builtin_expect((a | b) >= 0 && a != b && g >= 0 && isfinite(g), 1)) {
    return true;
  }
  if ((a | b) < 0 && list->drops_unknown) {
    return false;
  }
  cn_raise(part, CONDNET_ERROR_DATA, "the %s %lld %lld: %s%s", list->name,
           (long long)list->ids[2 * (ptrdiff_t)k], (long long)list->ids[2 * (ptrdiff_t)k + 1],
           a < 0    ? "no particle has the first id"
           : b < 0  ? "no particle has the second id"
           : a == b ? "it joins a particle to itself"
                    : "its conductance must be finite and not negative",
           (a | b) >= 0 ? ""
                        : ". Check that the list counts ids as the particles do (from 0 or 1), and "
                          "holds no walls");
}

/* With one part, which has every id at home. In the list's order, as scratch. */
static ListedPair *place_pairs(Part *part, const Particles *particles, const IdPairs *shared,
                               LocalIndex *count) {
  const IdPairs list = *shared;
  Directory directory = cn_directory_build(part, particles->count, particles->id);
  const Directory table = directory;
  ListedPair *pairs = CN_TAKE(part, LIFE_SCRATCH, list.count, ListedPair);
  LocalIndex made = 0;
  for (LocalIndex k = 0; k < list.count; k++) {
    const int64_t *ids = list.ids + 2 * (ptrdiff_t)k;
    cn_stream(ids);
    const LocalIndex a = *cn_directory_slot(&table, ids[0]);
    const LocalIndex b = *cn_directory_slot(&table, ids[1]);
    const double g = list.g ? list.g[k] : 0;
    const LocalIndex lower = a < b ? a : b;
    pairs[made] = (ListedPair){lower, a ^ b ^ lower, g};
    made += accept_pair(part, shared, k, a, b, g);
  }
  cn_directory_close(part, &directory);
  *count = made;
  return pairs;
}

/* The key of the particle with each of the ids, plus one; 0 if there is none. */
static GlobalIndex *find_particles(Part *part, const Particles *particles, LocalIndex count,
                                   const int64_t *ids) {
  GlobalIndex *own = CN_TAKE(part, LIFE_SCRATCH, particles->count, GlobalIndex);
  for (LocalIndex i = 0; i < particles->count; i++) {
    own[i] = cn_key(part->index, i) + 1;
  }
  Directory directory = cn_directory_build(part, particles->count, particles->id);
  GlobalIndex *found = CN_TAKE(part, LIFE_SCRATCH, count, GlobalIndex);
  cn_directory_look_up(part, &directory, own, sizeof *own, count, ids, found);
  cn_directory_close(part, &directory);
  cn_give(part, own);
  return found;
}

/* The pairs of this part's particles, in any order. Scratch. */
static KeyedPair *fetch_pairs(Part *part, const Particles *particles, const IdPairs *list,
                              LocalIndex *count) {
  const LocalIndex ends = cn_local_count(part, 2 * (int64_t)list->count, "ends of listed pairs");
  GlobalIndex *found = find_particles(part, particles, ends, list->ids);
  KeyedPair *pairs = CN_TAKE(part, LIFE_SCRATCH, ends, KeyedPair);
  int *owner = CN_TAKE(part, LIFE_SCRATCH, ends, int);
  LocalIndex made = 0;
  for (LocalIndex k = 0; k < ends; k += 2) {
    const GlobalIndex a = found[k] - 1;
    const GlobalIndex b = found[k + 1] - 1;
    const double g = list->g ? list->g[k / 2] : 0;
    if (accept_pair(part, list, k / 2, a, b, g)) {
      const GlobalIndex lower = a < b ? a : b;
      owner[made] = cn_key_part(lower);
      pairs[made++] = (KeyedPair){lower, a ^ b ^ lower, g};
      if (cn_key_part(a) != cn_key_part(b)) {
        owner[made] = cn_key_part(a ^ b ^ lower);
        pairs[made++] = (KeyedPair){a ^ b ^ lower, lower, g};
      }
    }
  }
  cn_give(part, found);
  const Route route = cn_route_plan(part, LIFE_SCRATCH, made, owner);
  cn_give(part, owner);
  *count = route.in.items;
  return cn_route_move(part, &route, pairs, sizeof *pairs);
}

static void add_ghosts(Part *part, const GlobalIndex *keys, LocalIndex count, Particles *particles,
                       Branches *other) {
  GlobalIndex *wanted = CN_TAKE(part, LIFE_SCRATCH, count, GlobalIndex);
  memcpy(wanted, keys, (size_t)count * sizeof *keys);
  const LocalIndex *moved = cn_ghosts_include(part, particles, count, wanted);
  for (LocalIndex k = 0; moved && other && k < other->count; k++) {
    const LocalIndex ghost = other->pair[k].second - particles->count;
    if (ghost >= 0) {
      other->pair[k].second = moved[ghost];
    }
  }
  cn_give(part, wanted);
}

/* As place_pairs, for several parts. */
static ListedPair *share_out_pairs(Part *part, Listing *listing, const IdPairs *list,
                                   Particles *particles, Branches *other) {
  KeyedPair *keyed = fetch_pairs(part, particles, list, &listing->count);
  ListedPair *pairs = CN_TAKE(part, LIFE_SCRATCH, listing->count, ListedPair);
  listing->foreign = CN_TAKE(part, LIFE_LAYOUT, listing->count, GlobalIndex);
  LocalIndex foreign_count = 0;
  for (LocalIndex k = 0; k < listing->count; k++) {
    pairs[k] = (ListedPair){cn_key_node(keyed[k].near), cn_key_node(keyed[k].far), keyed[k].g};
    if (cn_key_part(keyed[k].far) != part->index) {
      pairs[k].far = ~foreign_count;
      listing->foreign[foreign_count++] = keyed[k].far;
    }
  }
  cn_give(part, keyed);
  cn_arena_shrink(listing->foreign, (size_t)foreign_count * sizeof *listing->foreign);
  add_ghosts(part, listing->foreign, foreign_count, particles, other);
  return pairs;
}

/* By near end, for as long as the layout lasts. Takes over the block. */
static ListedPair *sort_pairs(Part *part, ListedPair *pairs, LocalIndex count, LocalIndex owned) {
  LocalIndex *start = CN_ZEROED(part, LIFE_SCRATCH, owned + 2, LocalIndex);
  for (LocalIndex k = 0; k < count; k++) {
    start[pairs[k].near + 2]++;
  }
  cn_prefix_sum(start + 1, owned);
  ListedPair *sorted = CN_TAKE(part, LIFE_LAYOUT, count, ListedPair);
  for (LocalIndex k = 0; k < count; k++) {
    __builtin_prefetch(&sorted[start[pairs[cn_ahead(k, count)].near + 1]]);
    sorted[start[pairs[k].near + 1]++] = pairs[k];
  }
  cn_give(part, start);
  cn_give(part, pairs);
  return sorted;
}

/* A repeated pair keeps its largest conductance, so that both its ends keep the same. */
static void drop_repeats(Part *part, Listing *listing, const Particles *particles,
                         RepeatRule rule) {
  ListedPair *pair = listing->pair;
  const size_t total = (size_t)particles->count + (size_t)particles->ghost_count;
  LocalIndex *latest = CN_TAKE(part, LIFE_SCRATCH, total, LocalIndex); /* pair with this far end */
  memset(latest, -1, total * sizeof *latest);
  LocalIndex kept = 0;
  for (LocalIndex k = 0, row = 0, near = -1, count = listing->count; k < count; k++) {
    const ListedPair own = pair[k];
    const LocalIndex far = cn_listing_far(listing, particles, own.far);
    row += (kept - row) & -(LocalIndex)(own.near != near);
    near = own.near;
    if (latest[far] < row) {
      latest[far] = kept;
      pair[kept++] = own;
    } else if (rule == REPEAT_REFUSED) {
      cn_raise(part, CONDNET_ERROR_DATA, "the contact %lld %lld is listed twice",
               (long long)particles->id[near], (long long)particles->id[far]);
    } else {
      pair[latest[far]].g = cn_max(pair[latest[far]].g, own.g);
    }
  }
  listing->count = kept;
  cn_give(part, latest);
}

static bool are_same(const IdPairs *a, const IdPairs *b) {
  const size_t count = (size_t)a->count;
  return a->count == b->count && a->drops_unknown == b->drops_unknown && a->repeats == b->repeats &&
         (count == 0 ||
          (!a->g == !b->g && memcmp(a->ids, b->ids, 2 * count * sizeof *a->ids) == 0 &&
           (!a->g || memcmp(a->g, b->g, count * sizeof *a->g) == 0)));
}

static const void *copy_of(Part *part, const void *items, size_t count, size_t size) {
  return items ? memcpy(cn_take(part, LIFE_LAYOUT, count, size), items, count * size) : NULL;
}

void cn_listing_update(Part *part, Listing *listing, const IdPairs *list, Particles *particles,
                       Branches *other) {
  if (cn_reduce_one(part, REDUCE_MIN, listing->has_copy && are_same(&listing->list, list)) > 0) {
    return;
  }
  cn_give(part, (void *)listing->list.ids);
  cn_give(part, (void *)listing->list.g);
  cn_give(part, listing->pair);
  cn_give(part, listing->foreign);
  listing->has_copy = listing->pair;
  if (listing->has_copy) {
    listing->list = *list;
    listing->list.ids = copy_of(part, list->ids, 2 * (size_t)list->count, sizeof *list->ids);
    listing->list.g = copy_of(part, list->g, (size_t)list->count, sizeof *list->g);
  }
  ListedPair *pairs = part->count == 1 ? place_pairs(part, particles, list, &listing->count)
                                       : share_out_pairs(part, listing, list, particles, other);
  listing->pair = sort_pairs(part, pairs, listing->count, particles->count);
  if (list->repeats != REPEAT_PARALLEL) {
    drop_repeats(part, listing, particles, list->repeats);
  }
}
