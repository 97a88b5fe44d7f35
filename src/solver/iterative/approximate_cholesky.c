/* An approximate Cholesky factor. Each part eliminates its inner nodes; what is left merges in
 * pairs and is eliminated in turn, so the factor is as good on many parts as on one. */
#include <string.h>

#include "base/permute.h"
#include "solver/elimination/elimination.h"
#include "solver/methods/methods.h"

typedef struct Level {
  Sweep sweep;
  LocalIndex kept_count;
  LocalIndex *kept;
  Route up;
  Vec4 *own, *merged; /* values of the kept nodes here, and of the next level */
  struct Level *next;
} Level;

static Level *factor(Part *part, const System *system, int stride) {
  const Elimination elimination = cn_eliminate_sampled(part, system);
  Level *level = CN_ZEROED(part, LIFE_SOLVE, 1, Level);
  level->sweep = elimination.sweep;
  level->kept = elimination.kept;
  level->kept_count = elimination.rest.graph.count;
  if (stride < part->count) {
    const System merged = cn_system_merge(part, &elimination.rest, stride, 2 * stride, &level->up);
    level->own = CN_TAKE(part, LIFE_SOLVE, level->kept_count, Vec4);
    level->merged = CN_TAKE(part, LIFE_SOLVE, merged.graph.count, Vec4);
    level->next = factor(part, &merged, 2 * stride);
  }
  return level;
}

static void *prepare(Part *part, const System *system, SetupCache *cache) {
  (void)cache;
  return factor(part, system, 1);
}

static void solve_in_place(Part *part, const Level *level, Vec4 *z) {
  cn_sweep_forward(&level->sweep, z);
  if (level->next) {
    cn_gather_items(level->own, z, level->kept, level->kept_count, sizeof *z);
    cn_route_send(part, &level->up, level->own, level->merged, sizeof *z);
    solve_in_place(part, level->next, level->merged);
    cn_route_answer(part, &level->up, level->merged, level->own, sizeof *z);
  }
  cn_sweep_backward(&level->sweep, z, level->kept, level->kept_count, level->own);
}

static void apply(Part *part, void *state, const Vec4 *r, Vec4 *z) {
  const Level *level = state;
  memcpy(z, r, (size_t)level->sweep.count * sizeof *z);
  solve_in_place(part, level, z);
}

const Preconditioner cn_approximate_cholesky = {prepare, apply};
