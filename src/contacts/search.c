/* One pass for each class of size, from the largest down. The class's spheres are the hosts, in
 * cells of their diameter; they pair with each other and with all smaller spheres, the guests. */
#include "contacts/search.h"

#include "contacts/grid.h"

enum { MOST_NEIGHBORS = 500, SPARE_PAIRS = 5000000, ROWS = 9, LANES = CN_GRID_PADDING };

typedef uint32_t Unsigned8 __attribute__((vector_size(32), aligned(4)));
typedef int32_t Signed8 __attribute__((vector_size(32), aligned(4), may_alias));
typedef float Float8 __attribute__((vector_size(32), aligned(4)));

typedef struct Search {
  Part *part;
  Pairs pairs;
  int64_t visited;
} Search;

/* Where the next pair goes, and the last place with room for a whole vector of them. */
typedef struct Cursor {
  Pair *next, *last;
} Cursor;

static Cursor cursor_of(const Pairs *pairs) {
  return (Cursor){pairs->pair + pairs->count, pairs->pair + pairs->room - LANES};
}

/* The limit is on the mean so far, so that it ends a hopeless search early. */
static Cursor make_room(Search *search, const Pair *next) {
  Pairs *pairs = &search->pairs;
  pairs->count = (LocalIndex)(next - pairs->pair);
  if (pairs->count > search->visited * (MOST_NEIGHBORS / 2) + SPARE_PAIRS) {
    cn_raise(search->part, CONDNET_ERROR_LIMIT,
             "the particles have more than %d contacts each, which is the limit: are the radii and "
             "the gap in the unit of the positions?",
             MOST_NEIGHBORS);
  }
  pairs->room = cn_local_count(search->part, (int64_t)pairs->room * 3 / 2 + LANES, "contacts");
  pairs->pair = cn_resize(search->part, pairs->pair, (size_t)pairs->count, (size_t)pairs->room,
                          sizeof *pairs->pair);
  return cursor_of(pairs);
}

/* Bit k is the sign of lane k. */
CN_INLINE unsigned signs_of(Vec4f lanes) {
#if defined(__SSE2__)
  return (unsigned)__builtin_ia32_movmskps(lanes);
#else
  return (lanes[0] < 0) | (lanes[1] < 0) << 1 | (lanes[2] < 0) << 2 | (lanes[3] < 0) << 3;
#endif
}

/* Appends `pairs` with k added to the second, for each bit k of the four. Returns their end. */
CN_INLINE Pair *append(Pair *next, Signed8 pairs, unsigned bits) {
  static const Signed8 places[16] = {
      {0},          {0},                {0, 1},             {0, 0, 0, 1},
      {0, 2},       {0, 0, 0, 2},       {0, 1, 0, 2},       {0, 0, 0, 1, 0, 2},
      {0, 3},       {0, 0, 0, 3},       {0, 1, 0, 3},       {0, 0, 0, 1, 0, 3},
      {0, 2, 0, 3}, {0, 0, 0, 2, 0, 3}, {0, 1, 0, 2, 0, 3}, {0, 0, 0, 1, 0, 2, 0, 3}};
  static const uint8_t counts[16] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
  *(Signed8 *)next = pairs + places[bits];
  return next + counts[bits];
}

CN_INLINE Float8 squared_offsets(const uint32_t *from, uint32_t to) {
  const Float8 offset = __builtin_convertvector((Signed8)(*(const Unsigned8 *)from - to), Float8);
  return offset * offset;
}

/* Pairs one sphere with the hosts from `first` up to `end`, eight at a time, without branches. */
CN_INLINE void scan(Search *search, Cursor *cursor, const Grid *grid, Spot spot, LocalIndex self,
                    LocalIndex first, LocalIndex end) {
  static const uint8_t first_bits[LANES + 1] = {0, 1, 3, 7, 15, 31, 63, 127, 255};
  const Signed8 second = {0, -1, 0, -1, 0, -1, 0, -1};
  LocalIndex j = first;
  do {
    if (__builtin_expect(cursor->next > cursor->last, 0)) {
      *cursor = make_room(search, cursor->next);
    }
    const Float8 reach = *(const Float8 *)(grid->reach + j) + spot.reach;
    const Float8 excess = (squared_offsets(grid->at[0] + j, spot.at[0]) +
                           squared_offsets(grid->at[1] + j, spot.at[1])) +
                          (squared_offsets(grid->at[2] + j, spot.at[2]) - reach * reach);
    const unsigned valid = first_bits[end - j < LANES ? end - j : LANES];
    const unsigned low = signs_of((Vec4f){excess[0], excess[1], excess[2], excess[3]});
    const unsigned high = signs_of((Vec4f){excess[4], excess[5], excess[6], excess[7]});
    const Signed8 pairs = (self & ~second) | (j & second);
    cursor->next = append(cursor->next, pairs, low & valid);
    cursor->next = append(cursor->next, pairs + (4 & second), high & valid >> 4);
    j += LANES;
  } while (j < end);
}

/* Hosts look only ahead, so that each pair is found once; guests look all round. `host` is the
 * sphere's place among the hosts, or -1. */
CN_INLINE void visit(Search *search, Cursor *cursor, const Grid *grid, int dim, Spot spot,
                     LocalIndex self, LocalIndex host) {
  const uint32_t row = grid->row;
  const uint32_t layer = grid->layer;
  const uint32_t offset[ROWS] = {-row, 0, row, layer - row, layer, layer + row, -layer - row,
                                 -layer, -layer + row};
  const int rows = dim == 2 ? 3 : host >= 0 ? 6 : ROWS;
  search->visited++;
  for (int r = host >= 0; r < rows; r++) {
    const int64_t key = (spot.key + offset[r]) & grid->mask;
    const bool own_row = host >= 0 && r == 1;
    scan(search, cursor, grid, spot, self, own_row ? host + 1 : grid->start[key - 1],
         grid->start[key + 2]);
    if (__builtin_expect(key == grid->mask || (key == 0 && !own_row), 0)) {
      const int64_t wrapped = grid->mask - key;
      scan(search, cursor, grid, spot, self, grid->start[wrapped], grid->start[wrapped + 1]);
    }
  }
}

CN_KERNEL void search_class(Search *search, const Cloud *cloud, const Grid *shared,
                            const LocalIndex *guests, LocalIndex guest_count) {
  const Grid grid = *shared;
  const int dim = cloud->dim;
  Cursor cursor = cursor_of(&search->pairs);
  const LocalIndex earlier = search->pairs.count;
  for (LocalIndex k = 0; k < grid.count; k++) {
    const Spot spot = {{grid.at[0][k], grid.at[1][k], grid.at[2][k]}, grid.reach[k], grid.key[k]};
    visit(search, &cursor, &grid, dim, spot, grid.point[k], k);
  }
  for (LocalIndex k = 0; k < guest_count; k++) {
    const Spot spot = cn_grid_spot(&grid, cn_cloud_sphere(cloud, guests[k]));
    visit(search, &cursor, &grid, dim, spot, guests[k], -1);
  }
  search->pairs.count = (LocalIndex)(cursor.next - search->pairs.pair);
  for (Pair *pair = search->pairs.pair + earlier; pair < cursor.next; pair++) {
    pair->second = grid.point[pair->second];
  }
}

Pairs cn_search(Part *part, const Cloud *cloud) {
  Search search = {.part = part};
  LocalIndex count = cloud->count;
  search.pairs.room = cn_local_count(part, (int64_t)count * cloud->dim + LANES, "contacts");
  search.pairs.pair = CN_TAKE(part, LIFE_SCRATCH, search.pairs.room, Pair);
  LocalIndex *points = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  for (LocalIndex i = 0; i < count; i++) {
    points[i] = i;
  }
  while (count > 0) {
    Grid grid = cn_grid_take_hosts(part, cloud, points, &count);
    search_class(&search, cloud, &grid, points, count);
    cn_grid_close(part, &grid);
  }
  cn_give(part, points);
  return search.pairs;
}
