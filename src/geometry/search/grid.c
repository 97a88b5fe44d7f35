#include <string.h>

#include "base/lanes.h"
#include "base/sort.h"
#include "geometry/search/internal.h"

enum { CELL_BITS = 13, MOST_CELLS_A_SPHERE = 8, LEAST_TABLE = 256, LARGEST_TABLE = 1 << 30 };

/* The spread of radii within a class. */
static const double class_ratio = 2.2;

/* Powers of the plastic number. As shares of the table, their sums spread any shape evenly, and
 * keep the 27 cells round one apart. */
static const double wrapped_row = 0.7548776662466927;
static const double wrapped_layer = 0.5698402909980532;

/* Places wrap after so many units, which is a whole number of turns of any table. */
static const double span = 0x1p50;

typedef uint32_t Unsigned4 __attribute__((vector_size(16), aligned(4)));
typedef uint16_t Coordinates __attribute__((vector_size(8), aligned(2)));

/* Four places, a lane each. */
typedef struct GridPlaces {
  Coordinates at[3], reach;
  Unsigned4 key;
} GridPlaces;

/* Spheres k to k + 3 of the `count` that `points` lists. The last stands in for those beyond. */
CN_INLINE Columns four_spheres(const Cloud *cloud, const LocalIndex *points, LocalIndex k,
                               LocalIndex count) {
  Vec4 sphere[CN_LANES];
#pragma GCC unroll 4
  for (int n = 0; n < CN_LANES; n++) {
    const LocalIndex i = points[k + n < count ? k + n : count - 1];
    sphere[n] = i < cloud->owned ? cloud->sphere[i] * cloud->factor + cloud->addend
                                 : cloud->copy[i - cloud->owned].sphere;
  }
  return cn_transpose(sphere[0], sphere[1], sphere[2], sphere[3]);
}

/* Counted from zero: from a far outlier, the others would lose their digits. Adding 1.5 * 2^52 to a
 * place leaves it, rounded, in the low bits. */
CN_INLINE Bits4 units_of(const SearchGrid *grid, Vec4 coordinate) {
  Vec4 place = coordinate * grid->per_unit;
  if (__builtin_expect(grid->is_vast, 0)) {
    place = (Vec4){fmod(place[0], span), fmod(place[1], span), fmod(place[2], span),
                   fmod(place[3], span)};
  }
  return (Bits4)(place + 0x1.8p52);
}

CN_INLINE Unsigned4 low_words(Bits4 bits) { return __builtin_convertvector(bits, Unsigned4); }

CN_INLINE Coordinates low_halves(Bits4 bits) {
  return __builtin_convertvector(low_words(bits), Coordinates);
}

/* Rounding moves two places apart by at most sqrt(3) units, and each reach gains at least one. */
CN_INLINE GridPlaces places_of(const SearchGrid *grid, Columns spheres) {
  const Bits4 x = units_of(grid, spheres.x);
  const Bits4 y = units_of(grid, spheres.y);
  const Bits4 z = units_of(grid, spheres.z);
  const Unsigned4 key = low_words(x >> CELL_BITS) + low_words(y >> CELL_BITS) * grid->row +
                        low_words(z >> CELL_BITS) * grid->layer;
  return (GridPlaces){{low_halves(x), low_halves(y), low_halves(z)},
                      low_halves(units_of(grid, spheres.w) + 2),
                      (key + grid->base) & grid->mask};
}

CN_KERNEL void find_range(const Cloud *shared, const LocalIndex *points, LocalIndex count,
                          Vec4 range[2]) {
  const Cloud cloud = *shared;
  Vec4 least = cn_cloud_sphere(&cloud, points[0]);
  Vec4 most = least;
  for (LocalIndex k = 0; k < (count + 1) / 2; k++) { /* two at a time halve the chain of waits */
    const Vec4 early = cn_cloud_sphere(&cloud, points[k]);
    const Vec4 late = cn_cloud_sphere(&cloud, points[count / 2 + k]);
    least = cn_least(least, cn_least(early, late));
    most = cn_most(most, cn_most(early, late));
  }
  range[0] = least;
  range[1] = most;
}

/* Returns the number of keys. */
static LocalIndex lay_cells(SearchGrid *grid, int dim, const Vec4 range[2], LocalIndex spheres) {
  const Vec4 reach = cn_most(-range[0], range[1]);
  const double farthest = cn_max(reach[0], cn_max(reach[1], reach[2]));
  /* Points without size touch only where they coincide, so any narrow cell serves. */
  const double width = range[1][3] > 0 ? 2.001 * range[1][3] : 1e-12 * farthest;
  grid->per_unit = (1 << CELL_BITS) / cn_max(width, 1e-150);
  grid->is_vast = !(farthest * grid->per_unit < span);

  /* With a spare cell at each end, and one for rounding. */
  const Vec4 along = (range[1] - range[0]) * grid->per_unit / (1 << CELL_BITS) + 4;
  const double cells = floor(along[0]) * floor(along[1]) * (dim == 3 ? floor(along[2]) : 1);
  if (cells <= cn_min(MOST_CELLS_A_SPHERE * (double)spheres + LEAST_TABLE, LARGEST_TABLE) &&
      !grid->is_vast) {
    grid->row = (uint32_t)along[0];
    grid->layer = dim == 3 ? grid->row * (uint32_t)along[1] : 0;
    grid->mask = UINT32_MAX;
    const Columns corner = cn_transpose(range[0], range[0], range[0], range[0]);
    grid->base = 1 + grid->row + grid->layer - places_of(grid, corner).key[0];
    return (LocalIndex)cells;
  }
  LocalIndex keys = LEAST_TABLE;
  while (keys / 2 < spheres && keys < LARGEST_TABLE) {
    keys *= 2;
  }
  grid->row = (uint32_t)(wrapped_row * keys);
  grid->layer = (uint32_t)(wrapped_layer * keys);
  grid->mask = (uint32_t)keys - 1;
  return keys;
}

/* Gives each point its key, or `guest` if it is below the class. */
CN_KERNEL void find_keys(const Cloud *shared, const SearchGrid *shared_grid, double smallest,
                         uint32_t guest, const LocalIndex *points, LocalIndex count) {
  const Cloud cloud = *shared;
  const SearchGrid grid = *shared_grid;
  for (LocalIndex k = 0; k < count; k += CN_LANES) {
    const Columns spheres = four_spheres(&cloud, points, k, count);
    const Unsigned4 is_host = low_words((Bits4)(spheres.w >= smallest));
    *(Unsigned4 *)&grid.key[k] = (places_of(&grid, spheres).key & is_host) | (guest & ~is_host);
  }
}

static void sort_points(Part *part, SearchGrid *grid, LocalIndex last_key, const LocalIndex *points,
                        LocalIndex count) {
  LocalIndex *point = grid->point = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  LocalIndex *start = grid->start;
  const uint32_t *key = grid->key;
  for (LocalIndex k = 0; k < count; k++) {
    start[key[k] + 2]++;
  }
  cn_prefix_sum(start + 1, last_key);
  for (LocalIndex k = 0; k < count; k++) {
    point[start[key[k] + 1]++] = points[k];
  }
}

CN_KERNEL void describe_spheres(const Cloud *shared, const SearchGrid *shared_grid) {
  const Cloud cloud = *shared;
  const SearchGrid grid = *shared_grid;
  for (LocalIndex k = 0; k < grid.count; k += CN_LANES) {
    const LocalIndex *soon = &grid.point[cn_ahead(k + CN_LANES, grid.count) - CN_LANES];
    for (int n = 0; n < CN_LANES && k + n < grid.count; n++) {
      cn_fetch(cloud.sphere, soon[n] * (ptrdiff_t)sizeof(Vec4));
    }
    const GridPlaces four = places_of(&grid, four_spheres(&cloud, grid.point, k, grid.count));
    *(Unsigned4 *)&grid.key[k] = four.key;
    *(Coordinates *)&grid.reach[k] = four.reach;
    for (int axis = 0; axis < 3; axis++) {
      *(Coordinates *)&grid.at[axis][k] = four.at[axis];
    }
  }
}

static void *take_padded(Part *part, LocalIndex count, size_t size) {
  char *lane = cn_take(part, LIFE_SCRATCH, (size_t)count + CN_GRID_PADDING, size);
  memset(lane + (size_t)count * size, 0, CN_GRID_PADDING * size);
  return lane;
}

SearchGrid cn_grid_take_hosts(Part *part, const Cloud *cloud, LocalIndex *points,
                              LocalIndex *count) {
  Vec4 range[2];
  find_range(cloud, points, *count, range);
  SearchGrid grid = {.count = *count};
  const LocalIndex keys = lay_cells(&grid, cloud->dim, range, *count);
  const LocalIndex guest = keys + 1; /* the key that sorts them after the hosts */
  grid.start = CN_ZEROED(part, LIFE_SCRATCH, guest + 4, LocalIndex) + 1;
  grid.key = take_padded(part, *count, sizeof *grid.key);
  find_keys(cloud, &grid, range[1][3] / class_ratio, (uint32_t)guest, points, *count);
  sort_points(part, &grid, guest, points, *count);
  grid.hosts = grid.start[guest];
  *count -= grid.hosts;
  memcpy(points, grid.point + grid.hosts, (size_t)*count * sizeof *points);

  grid.reach = take_padded(part, grid.count, sizeof *grid.reach);
  for (int axis = 0; axis < 3; axis++) {
    grid.at[axis] = take_padded(part, grid.count, sizeof(uint16_t));
  }
  describe_spheres(cloud, &grid);
  return grid;
}

void cn_grid_close(Part *part, SearchGrid *grid) {
  cn_give(part, grid->start - 1);
  cn_give(part, grid->point);
  cn_give(part, grid->key);
  cn_give(part, grid->reach);
  for (int axis = 0; axis < 3; axis++) {
    cn_give(part, grid->at[axis]);
  }
}
