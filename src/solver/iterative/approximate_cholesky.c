/* An approximate Cholesky factor. Each part eliminates its inner nodes; what is left merges in
 * pairs and is eliminated in turn, so the factor is as good on many parts as on one. */
#include <string.h>

#include "base/permute.h"
#include "solver/elimination/elimination.h"
#include "solver/methods/methods.h"

/* Four arcs from one node. A large factor is applied as fast as it can be read, so the shares are
 * rounded, to multiples of 2^-24 that keep a node's sum. That does no harm at any contrast: a
 * constant potential still costs nothing, and a share that is lost was that much of its node's. */
typedef struct ArcBundle {
  LocalIndex from, to[4];
  Vec4f share;
} ArcBundle;

typedef struct Level {
  LocalIndex count, bundle_count;
  ArcBundle *bundle; /* these two stand for a Sweep */
  const double *resistance;
  LocalIndex kept_count;
  LocalIndex *kept;
  Route up;
  Vec4 *own, *merged; /* values of the kept nodes here, and of the next level */
  struct Level *next;
} Level;

/* A node's last bundle is filled up with shares of 0, to itself. */
static void bundle_arcs(Part *part, const Sweep *sweep, Level *level) {
  ArcBundle *bundle = CN_TAKE(part, LIFE_SOLVE, sweep->arc_count / 4 + sweep->count, ArcBundle);
  LocalIndex count = 0;
  const Arc *end = sweep->arc + sweep->arc_count;
  double sum = 0;
  double rounded = 0;
  for (const Arc *arc = sweep->arc; arc < end; count++) {
    const LocalIndex from = bundle[count].from = arc->from;
    for (int k = 0; k < 4; k++) {
      const bool is_own = arc < end && arc->from == from;
      const Arc own = is_own ? *arc : (Arc){from, from, 0};
      arc += is_own;
      sum += own.share;
      const double before = rounded;
      rounded = (sum + 0x1p28) - 0x1p28;
      bundle[count].to[k] = own.to;
      bundle[count].share[k] = (float)(rounded - before);
    }
    const double goes_on = arc < end && arc->from == from;
    sum *= goes_on;
    rounded *= goes_on;
  }
  cn_arena_shrink(bundle, (size_t)count * sizeof *bundle);
  cn_give(part, sweep->arc);
  *level = (Level){sweep->count, count, bundle, .resistance = sweep->resistance};
}

CN_KERNEL void pass_on(const Level *level, Vec4 *charge) {
  const ArcBundle *end = level->bundle + level->bundle_count;
  for (const ArcBundle *bundle = level->bundle; bundle < end; bundle++) {
    cn_stream(bundle);
    const Vec4 own = charge[bundle->from];
    const Vec4 share = cn_widened(bundle->share);
    for (int k = 0; k < 4; k++) {
      charge[bundle->to[k]] += share[k] * own;
    }
  }
}

CN_KERNEL void substitute(const Level *level, Vec4 *x) {
  const double *resistance = level->resistance;
  for (LocalIndex i = 0, count = level->count; i < count; i++) {
    cn_stream(&x[i]);
    x[i] *= resistance[i];
  }
  for (LocalIndex k = 0; k < level->kept_count; k++) {
    x[level->kept[k]] = level->own[k];
  }
  const ArcBundle *first = level->bundle;
  for (const ArcBundle *bundle = first + level->bundle_count; bundle > first;) {
    cn_fetch(--bundle, -2048);
    const LocalIndex *to = bundle->to;
    const Vec4 share = cn_widened(bundle->share);
    x[bundle->from] +=
        (share[0] * x[to[0]] + share[1] * x[to[1]]) + (share[2] * x[to[2]] + share[3] * x[to[3]]);
  }
}

static Level *factor(Part *part, const System *system, int stride) {
  const Elimination elimination = cn_eliminate_sampled(part, system);
  Level *level = CN_TAKE(part, LIFE_SOLVE, 1, Level);
  bundle_arcs(part, &elimination.sweep, level);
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
  pass_on(level, z);
  if (level->next) {
    cn_gather_items(level->own, z, level->kept, level->kept_count, sizeof *z);
    cn_route_send(part, &level->up, level->own, level->merged, sizeof *z);
    solve_in_place(part, level->next, level->merged);
    cn_route_answer(part, &level->up, level->merged, level->own, sizeof *z);
  }
  substitute(level, z);
}

static void apply(Part *part, void *state, const Vec4 *r, Vec4 *z) {
  const Level *level = state;
  memmove(z, r, (size_t)level->count * sizeof *z);
  solve_in_place(part, level, z);
}

const Preconditioner cn_approximate_cholesky = {prepare, apply};
