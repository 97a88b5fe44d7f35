/* One pass for each class of size, from the largest down. The class's spheres are the hosts, in
 * cells of their diameter; they pair with each other and with all smaller spheres, the guests. */
#include "contacts/search.h"

#include <math.h>

#include "particles/cells.h"

enum { MOST_NEIGHBORS = 500, SPARE_PAIRS = 5000000, ROWS = 9, LANES = 4 };

/* The spread of radii within a class. */
static const double class_ratio = 2.2;

typedef struct Search {
  Part *part;
  int dim;
  Pairs pairs;
  int64_t visited;
  Cells hosts;
  double *lane[4]; /* x, y, z and radius of the hosts, padded for whole vectors */
} Search;

typedef int64_t Mask4 __attribute__((vector_size(32)));

/* Makes room for `more` pairs. The limit is on the mean so far, so that it ends a hopeless search
 * early. */
static void make_room(Search *search, LocalIndex more) {
  Pairs *pairs = &search->pairs;
  if (pairs->count > search->visited * (MOST_NEIGHBORS / 2) + SPARE_PAIRS) {
    cn_raise(search->part, CONDNET_ERROR_LIMIT,
             "the particles have more than %d contacts each, which is the limit: are the radii and "
             "the gap in the unit of the positions?",
             MOST_NEIGHBORS);
  }
  pairs->room = cn_local_count(search->part, (int64_t)pairs->count * 3 / 2 + more, "contacts");
  pairs->pair = cn_resize(search->part, pairs->pair, (size_t)pairs->count, (size_t)pairs->room,
                          sizeof *pairs->pair);
}

/* Pairs one sphere with the hosts from `first` up to `end`, four at a time and without branches. */
CN_INLINE void scan(Search *search, Vec4 sphere, LocalIndex self, LocalIndex first,
                    LocalIndex end) {
  if (search->pairs.room - search->pairs.count < end - first + 2 * LANES) {
    make_room(search, end - first + 2 * LANES);
  }
  Pair *pair = search->pairs.pair + search->pairs.count;
  const Mask4 lanes = {0, 1, 2, 3};
  LocalIndex j = first;
  do {
    const Vec4 x = *(const Vec4 *)(search->lane[0] + j) - sphere[0];
    const Vec4 y = *(const Vec4 *)(search->lane[1] + j) - sphere[1];
    const Vec4 z = *(const Vec4 *)(search->lane[2] + j) - sphere[2];
    const Vec4 reach = *(const Vec4 *)(search->lane[3] + j) + sphere[3];
    const Mask4 near = (x * x + y * y + z * z <= reach * reach) & (lanes < end - j);
    for (int k = 0; k < LANES; k++) {
      *pair = (Pair){self, j + k};
      pair -= near[k];
    }
    j += LANES;
  } while (j < end);
  search->pairs.count = (LocalIndex)(pair - search->pairs.pair);
}

/* The first host from `at` on with at least this key. Steps are mostly short. */
CN_INLINE LocalIndex advance(const int64_t *keys, LocalIndex at, int64_t key) {
  for (;;) {
    const int step =
        (keys[at] < key) + (keys[at + 1] < key) + (keys[at + 2] < key) + (keys[at + 3] < key);
    at += step;
    if (step < LANES) {
      return at;
    }
  }
}

/* Hosts look only ahead, so that each pair is found once; guests look all round. */
CN_KERNEL void visit(Search *search, const Vec4 *spheres, const Cells *visitors, bool are_hosts) {
  const Cells *hosts = &search->hosts;
  const int64_t row = hosts->row;
  const int64_t layer = hosts->layer;
  const int64_t around[ROWS] = {0,      row,          layer - row, layer, layer + row, -layer - row,
                                -layer, -layer + row, -row};
  const int64_t flat[3] = {0, row, -row};
  const int64_t *offset = search->dim == 3 ? around : flat;
  const int all_rows = search->dim == 3 ? ROWS : 3;
  const int rows = are_hosts ? all_rows / 2 + 1 : all_rows;
  LocalIndex first[ROWS] = {0};
  LocalIndex end[ROWS] = {0};
  const LocalIndex earlier = search->pairs.count;
  for (LocalIndex i = 0; i < visitors->count; i++) {
    const Vec4 sphere = spheres[visitors->point[i]];
    search->visited++;
    for (int r = 0; r < rows; r++) {
      first[r] = advance(hosts->key, first[r], visitors->key[i] + offset[r] - 1);
      end[r] = advance(hosts->key, end[r], visitors->key[i] + offset[r] + 2);
      scan(search, sphere, visitors->point[i], are_hosts && r == 0 ? i + 1 : first[r], end[r]);
    }
  }
  for (LocalIndex k = earlier; k < search->pairs.count; k++) {
    search->pairs.pair[k].second = hosts->point[search->pairs.pair[k].second];
  }
}

/* Moves the spheres with a radius from `smallest` up out of `cells`, to be the hosts. */
static void take_hosts(Search *search, const Vec4 *spheres, Cells *cells, double smallest) {
  Cells *hosts = &search->hosts;
  const LocalIndex room = cells->count + 2 * LANES;
  *hosts = (Cells){.row = cells->row, .layer = cells->layer};
  hosts->point = CN_TAKE(search->part, LIFE_SCRATCH, room, LocalIndex);
  hosts->key = CN_TAKE(search->part, LIFE_SCRATCH, room, int64_t);
  search->lane[0] = CN_TAKE(search->part, LIFE_SCRATCH, 4 * (size_t)room, double);
  for (int k = 1; k < 4; k++) {
    search->lane[k] = search->lane[k - 1] + room;
  }
  LocalIndex guests = 0;
  for (LocalIndex i = 0; i < cells->count; i++) {
    const Vec4 sphere = spheres[cells->point[i]];
    if (sphere[3] >= smallest) {
      for (int k = 0; k < 4; k++) {
        search->lane[k][hosts->count] = sphere[k];
      }
      hosts->point[hosts->count] = cells->point[i];
      hosts->key[hosts->count++] = cells->key[i];
    } else {
      cells->point[guests] = cells->point[i];
      cells->key[guests++] = cells->key[i];
    }
  }
  cells->count = guests;
  for (LocalIndex i = hosts->count; i < hosts->count + 2 * LANES; i++) {
    hosts->key[i] = INT64_MAX;
    search->lane[0][i] = search->lane[1][i] = search->lane[2][i] = search->lane[3][i] = 0;
  }
}

/* Points without size touch only where they coincide, so any narrow cell serves. */
static double cell_width(const Vec4 *spheres, const Cells *cells, double *largest) {
  double farthest = 0;
  *largest = 0;
  for (LocalIndex i = 0; i < cells->count; i++) {
    *largest = cn_max(*largest, spheres[cells->point[i]][3]);
  }
  for (LocalIndex i = 0; i < cells->count && *largest == 0; i++) {
    farthest = cn_max(farthest, cn_dot3(spheres[cells->point[i]], spheres[cells->point[i]]));
  }
  return *largest > 0 ? 2 * *largest : 1e-12 * sqrt(farthest);
}

Pairs cn_search(Part *part, int dim, const Vec4 *spheres, LocalIndex count) {
  Search search = {.part = part, .dim = dim};
  search.pairs.room = cn_local_count(part, (int64_t)count * (dim + 1), "contacts");
  search.pairs.pair = CN_TAKE(part, LIFE_SCRATCH, search.pairs.room, Pair);
  Cells cells = {.count = count, .point = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex)};
  for (LocalIndex i = 0; i < count; i++) {
    cells.point[i] = i;
  }
  while (cells.count > 0) {
    double largest = 0;
    const double width = cell_width(spheres, &cells, &largest);
    cells = cn_cells_sort(part, spheres, cells.point, cells.count, width);
    take_hosts(&search, spheres, &cells, largest / class_ratio);
    visit(&search, spheres, &search.hosts, true);
    visit(&search, spheres, &cells, false);
    cn_give(part, search.lane[0]);
    cn_give(part, search.hosts.key);
    cn_give(part, search.hosts.point);
    cn_give(part, cells.key);
  }
  cn_give(part, cells.point);
  return search.pairs;
}
