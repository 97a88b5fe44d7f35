/* Random sequential addition: a trial position is kept unless it touches an earlier particle.
 * The recipe's limit on the fraction leaves room for all. */
#include <string.h>

#include "generators/internal.h"

/* While seeding, grid->start[b] is the newest particle in bin b, and grid->bin[p] the one before
 * p; -1 ends the chain. */
static bool touches_any(const BinGrid *grid, int32_t bin, const Vector *placed, Vector trial) {
  int32_t first[9];
  int32_t last[9];
  const int runs = cn_grid_runs_around(grid, bin, first, last);
  for (int r = 0; r < runs; r++) {
    for (int32_t b = first[r]; b <= last[r]; b++) {
      for (int32_t p = grid->start[b]; p >= 0; p = grid->bin[p]) {
        if (cn_vector_square(cn_vector_subtract(placed[p], trial)) <= 1) {
          return true;
        }
      }
    }
  }
  return false;
}

bool cn_seed_particles(const Recipe *recipe, Arena *arena, Packing *packing) {
  BinGrid grid;
  Vector *placed = CN_SCRATCH(arena, packing->count, Vector);
  if (!placed || !cn_grid_create(&grid, arena, packing->count)) {
    return false;
  }
  double half_side = cn_recipe_side(recipe) / 2;
  const PackingBox box = cn_box_around(&(Vector){{0}}, 1, recipe->dim, half_side);
  cn_grid_divide(&grid, &box, recipe->dim, 1);
  memset(grid.start, -1, (size_t)cn_grid_capacity(packing->count) * sizeof *grid.start);
  Random random = cn_random_start(recipe->seed);
  for (int32_t count = 0, misses = 0; count < packing->count;) {
    Vector trial = {{0}};
    for (int axis = 0; axis < recipe->dim; axis++) {
      trial.at[axis] = half_side * cn_random_signed(&random);
    }
    const int32_t bin = cn_grid_bin(&grid, trial);
    if (!touches_any(&grid, bin, placed, trial)) {
      placed[count] = trial;
      grid.bin[count] = grid.start[bin];
      grid.start[bin] = count++;
      misses = 0;
    } else if (++misses % 100000 == 0) {
      half_side *= 1.01; /* a handful of particles can jam below the limit */
    }
  }
  /* Numbered bin by bin, neighbours stay near one another in memory. */
  cn_grid_fill(&grid, placed);
  for (int32_t s = 0; s < packing->count; s++) {
    packing->position[s] = placed[grid.point[s]];
  }
  return true;
}
