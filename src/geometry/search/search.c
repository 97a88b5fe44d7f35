/* One pass for each class of size, from the largest down. The class's spheres are the hosts, in
 * cells of their diameter; they pair with each other and with all smaller spheres, the guests. */
#include "geometry/search/search.h"

#include "geometry/search/internal.h"

enum { MOST_NEIGHBORS = 500, SPARE_PAIRS = 5000000, LANES = CN_GRID_PADDING, MOST_ROWS = 5 };

/* Overlaps are noted for so many spheres, and then listed together. */
enum { NOTES = 64, MOST_NOTED = NOTES * MOST_ROWS * LANES };

typedef uint16_t Unsigned8 __attribute__((vector_size(16), aligned(2)));
typedef int16_t Signed8 __attribute__((vector_size(16), aligned(2)));
typedef uint8_t RowMasks __attribute__((vector_size(8)));

typedef struct GridPlace {
  uint16_t at[3], reach;
  uint32_t key;
} GridPlace;

typedef struct OverlapNote {
  LocalIndex self;
  LocalIndex first[MOST_ROWS];
} OverlapNote;

typedef struct PairSearch {
  Part *part;
  Pairs pairs;
  int64_t visited;
  OverlapNote note[NOTES];
  uint64_t mask[NOTES]; /* bit r of byte k: it overlaps host first[r] + k */
} PairSearch;

/* The limit is on the mean so far, so that it ends a hopeless search early. */
void cn_pairs_grow(Part *part, Pairs *pairs, int64_t visited) {
  if (pairs->count > visited * (MOST_NEIGHBORS / 2) + SPARE_PAIRS) {
    cn_raise(part, CONDNET_ERROR_LIMIT,
             "the particles have more than %d contacts each, which is the limit: are the radii and "
             "the gap in the unit of the positions?",
             MOST_NEIGHBORS);
  }
  pairs->room = cn_local_count(part, (int64_t)pairs->room * 3 / 2 + MOST_NOTED, "contacts");
  pairs->pair =
      cn_resize(part, pairs->pair, (size_t)pairs->count, (size_t)pairs->room, sizeof *pairs->pair);
}

/* Takes one pair from each note in turn, since a loop over the pairs of one would end at a guess.
 */
static void list_pairs(PairSearch *search, const LocalIndex *point, int notes) {
  if (search->pairs.room - search->pairs.count < MOST_NOTED) {
    cn_pairs_grow(search->part, &search->pairs, search->visited);
  }
  Pair *next = search->pairs.pair + search->pairs.count;
  uint8_t open[NOTES]; /* the notes that have pairs left */
  int left = 0;
  for (int k = 0; k < notes; k++) {
    open[left] = (uint8_t)k;
    left += search->mask[k] != 0;
  }
  for (notes = left, left = 0; notes > 0; notes = left, left = 0) {
    for (int n = 0; n < notes; n++) {
      const uint8_t k = open[n];
      const uint64_t mask = search->mask[k];
      const OverlapNote *note = &search->note[k];
      const unsigned bit = (unsigned)__builtin_ctzll(mask);
      const unsigned lane = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? 7 - bit / 8 : bit / 8;
      *next++ = (Pair){note->self, point[note->first[bit % 8] + (LocalIndex)lane]};
      search->mask[k] = mask & (mask - 1);
      open[left] = k;
      left += (mask & (mask - 1)) != 0;
    }
  }
  search->pairs.count = (LocalIndex)(next - search->pairs.pair);
}

/* Of the lanes as signed numbers, over 2^16 and rounded down. */
CN_INLINE Unsigned8 squares(Unsigned8 lanes) {
  Signed8 x = (Signed8)lanes;
#if defined(__SSE2__)
  return (Unsigned8)__builtin_ia32_pmulhw128(x, x);
#else
  for (int k = 0; k < LANES; k++) {
    x[k] = (int16_t)(x[k] * x[k] >> 16);
  }
  return (Unsigned8)x;
#endif
}

/* All bits of lane k: the sphere may overlap host first + k, of `count` hosts. */
CN_INLINE Signed8 overlaps(const SearchGrid *grid, GridPlace spot, ptrdiff_t first,
                           LocalIndex count, int dim) {
  static const int16_t window[2 * LANES] = {-1, -1, -1, -1, -1, -1, -1, -1};
  Unsigned8 squared = {0};
  for (int axis = 0; axis < dim; axis++) {
    squared += squares(*(const Unsigned8 *)(grid->at[axis] + first) - spot.at[axis]);
  }
  const Unsigned8 most = squares(*(const Unsigned8 *)(grid->reach + first) + spot.reach);
  const ptrdiff_t idle = (ptrdiff_t)LANES - count; /* a branch would be a guess */
  return (squared <= most) & *(const Signed8 *)&window[idle & ~(idle >> 63)];
}

/* Completes the next note, whose rows are set. An empty one counts too, so that no address waits
 * for the arithmetic. Returns the number of notes. */
CN_INLINE int note_overlaps(PairSearch *search, int notes, const SearchGrid *grid, LocalIndex self,
                            Signed8 rows) {
  search->note[notes].self = self;
  search->mask[notes] = (uint64_t) __builtin_convertvector(rows, RowMasks);
  if (__builtin_expect(++notes == NOTES, 0)) {
    list_pairs(search, grid->point, notes);
    return 0;
  }
  return notes;
}

CN_INLINE int scan(PairSearch *search, int notes, const SearchGrid *grid, GridPlace spot,
                   LocalIndex self, LocalIndex first, LocalIndex end) {
  for (; first < end; first += LANES) {
    search->note[notes].first[0] = first;
    notes = note_overlaps(search, notes, grid, self, -overlaps(grid, spot, first, end - first, 3));
  }
  return notes;
}

/* Pairs a sphere with the hosts in some rows of three cells. If it is host number `host`, the first
 * row is its own, of which it takes only the hosts after it; a guest gives -1. */
CN_INLINE int visit(PairSearch *search, int notes, const SearchGrid *grid, GridPlace spot,
                    LocalIndex self, LocalIndex host, const uint32_t *offset, int rows, int dim,
                    bool wraps) {
  LocalIndex *noted = search->note[notes].first;
  Signed8 mask = {0};
  LocalIndex spare = 0; /* negative if some row needs more than one look */
#pragma GCC unroll 5
  for (int r = rows - 1; r >= 0; r--) {
    const ptrdiff_t key =
        wraps ? (spot.key + offset[r]) & grid->mask : (ptrdiff_t)spot.key + (int32_t)offset[r];
    const LocalIndex first = noted[r] = r == 0 && host >= 0 ? host + 1 : grid->start[key - 1];
    const LocalIndex count = grid->start[key + 2] - first;
    mask = 2 * mask - overlaps(grid, spot, first, count, dim);
    spare |= (LANES - count) | -(wraps & ((key == grid->mask) | (key == 0)));
  }
  notes = note_overlaps(search, notes, grid, self, mask);
  for (int r = 0; __builtin_expect(spare < 0, 0) && r < rows; r++) {
    const ptrdiff_t key = (spot.key + offset[r]) & grid->mask;
    const bool own_row = r == 0 && host >= 0;
    const LocalIndex first = own_row ? host + 1 : grid->start[key - 1];
    notes = scan(search, notes, grid, spot, self, first + LANES, grid->start[key + 2]);
    /* A row at one end of a wrapping table goes on at the other. */
    if (wraps && (key == grid->mask || (key == 0 && !own_row))) {
      const LocalIndex *wrapped = &grid->start[grid->mask - key];
      notes = scan(search, notes, grid, spot, self, wrapped[0], wrapped[1]);
    }
  }
  return notes;
}

CN_INLINE GridPlace place_of(const SearchGrid *grid, LocalIndex k) {
  return (GridPlace){
      {grid->at[0][k], grid->at[1][k], grid->at[2][k]}, grid->reach[k], grid->key[k]};
}

/* Hosts look only ahead, so that each pair is found once; guests look all round. */
CN_INLINE void visit_all(PairSearch *search, const SearchGrid *shared_grid, int dim, bool wraps) {
  const SearchGrid own_grid = *shared_grid;
  const SearchGrid *grid = &own_grid;
  const uint32_t row = grid->row;
  const uint32_t layer = grid->layer;
  const uint32_t ahead[5] = {0, row, layer - row, layer, layer + row};
  const uint32_t behind[4] = {-row, -layer - row, -layer, -layer + row};
  int notes = 0;
  for (LocalIndex k = 0; k < grid->hosts; k++, search->visited++) {
    notes = visit(search, notes, grid, place_of(grid, k), grid->point[k], k, ahead,
                  dim == 3 ? 5 : 2, dim, wraps);
  }
  for (LocalIndex k = grid->hosts; k < grid->count; k++, search->visited++) {
    const GridPlace spot = place_of(grid, k);
    const LocalIndex self = grid->point[k];
    notes = visit(search, notes, grid, spot, self, -1, ahead, dim == 3 ? 5 : 2, dim, wraps);
    notes = visit(search, notes, grid, spot, self, -1, behind, dim == 3 ? 4 : 1, dim, wraps);
  }
  list_pairs(search, grid->point, notes);
}

/* A grid that cannot wrap gets a loop of its own, without the test on each row. */
CN_KERNEL void search_class(PairSearch *search, const SearchGrid *grid, int dim) {
  if (dim == 2 && grid->mask == UINT32_MAX) {
    visit_all(search, grid, 2, false);
  } else if (dim == 2) {
    visit_all(search, grid, 2, true);
  } else if (grid->mask == UINT32_MAX) {
    visit_all(search, grid, 3, false);
  } else {
    visit_all(search, grid, 3, true);
  }
}

/* In a table that wraps, spheres far apart may have the same key and coordinates. Drops such pairs,
 * from the `first` on. */
static void drop_distant(const Cloud *cloud, const SearchGrid *grid, LocalIndex first,
                         Pairs *pairs) {
  LocalIndex kept = first;
  for (LocalIndex k = first; k < pairs->count; k++) {
    const Pair pair = pairs->pair[kept] = pairs->pair[k];
    const Vec4 apart =
        (cn_cloud_sphere(cloud, pair.first) - cn_cloud_sphere(cloud, pair.second)) * grid->per_unit;
    kept += cn_dot3(apart, apart) < (double)INT16_MAX * INT16_MAX;
  }
  pairs->count = kept;
}

Pairs cn_search(Part *part, const Cloud *cloud) {
  if (cloud->shape) {
    return cn_search_shapes(part, cloud);
  }
  PairSearch search = {.part = part};
  LocalIndex count = cloud->count;
  search.pairs.room = cn_local_count(part, (int64_t)count * cloud->dim + MOST_NOTED, "contacts");
  search.pairs.pair = CN_TAKE(part, LIFE_SCRATCH, search.pairs.room, Pair);
  LocalIndex *points = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  for (LocalIndex i = 0; i < count; i++) {
    points[i] = i;
  }
  while (count > 0) {
    SearchGrid grid = cn_grid_take_hosts(part, cloud, points, &count);
    const LocalIndex earlier = search.pairs.count;
    search_class(&search, &grid, cloud->dim);
    if (grid.mask != UINT32_MAX) {
      drop_distant(cloud, &grid, earlier, &search.pairs);
    }
    cn_grid_close(part, &grid);
  }
  cn_give(part, points);
  return search.pairs;
}
