#include <string.h>

#include "solver/iterative/internal.h"
#include "solver/methods/methods.h"
#include "solver/system/system.h"

enum { LOOSE = -1, FIXED = -2, LARGEST = 64 };

/* A branch is strong if it has about a fifth of the strongest at its node. */
enum { STRONG = 7 * CN_OCTAVE / 3 };

static bool are_equal(const Branches *branches) {
  return branches->count < 2 ||
         memcmp(branches->g, branches->g + 1, (size_t)(branches->count - 1) * sizeof(double)) == 0;
}

/* Takes loose nodes breadth first from the seed, along strong branches, which all are if there is
 * no `strength`. Returns how many. */
CN_INLINE int grow(const Graph *shared, const Strength *strength, LocalIndex *of,
                   LocalIndex *member, int size) {
  const Graph graph = *shared;
  const LocalIndex own = of[member[0]];
  int count = 1;
  for (int n = 0; n < count && count < size; n++) {
    /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): each step adds 0 or 1 */
    const LocalIndex v = member[n];
    const ptrdiff_t first = graph.start[v];
    const ptrdiff_t end = graph.start[v + 1];
    int most = 0;
    for (ptrdiff_t e = first; e < end && strength; e += CN_ROW_STEP) {
#pragma GCC unroll 6
      for (int k = 0; k < CN_ROW_STEP; k++) {
        const int here = strength[e + k] & (int)((e + k - end) >> 63);
        most = here > most ? here : most;
      }
    }
    for (ptrdiff_t e = first; e < end && count + CN_ROW_STEP <= LARGEST; e += CN_ROW_STEP) {
#pragma GCC unroll 6
      for (int k = 0; k < CN_ROW_STEP; k++) {
        const LocalIndex w = cn_row_entry(&graph, e + k, end, v);
        const int joins = (of[w] == LOOSE) & (!strength || strength[e + k] >= most - STRONG);
        member[count] = w;
        of[w] += (own - LOOSE) & -joins;
        count += joins;
      }
    }
  }
  return count;
}

/* The earlier aggregate that has the strongest branch to these members, or -1. */
static LocalIndex best_neighbor(const Graph *graph, const Strength *strength, const LocalIndex *of,
                                const LocalIndex *member, int members) {
  LocalIndex beside = -1;
  int best = -1;
  for (int k = 0; k < members; k++) {
    for (LocalIndex e = graph->start[member[k]]; e < graph->start[member[k] + 1]; e++) {
      const LocalIndex other = of[graph->to[e]];
      const int here = strength ? strength[e] : 0;
      const bool better = ((uint32_t)other < (uint32_t)of[member[0]]) & (here > best);
      beside = better ? other : beside;
      best = better ? here : best;
    }
  }
  return beside;
}

/* An aggregate is about three nodes wide, which takes more of them where they have more branches. A
 * small one joins a neighbour. */
Aggregates cn_aggregate(Part *part, const System *system) {
  cn_local_count(part, (int64_t)system->graph.count + system->graph.ghost_count + CN_CHUNK,
                 "particles");
  const Graph *graph = &system->graph;
  const int size = cn_graph_branches(graph) > 3.8 * graph->count ? 32 : 14;
  const LocalIndex room = cn_chunk_count(graph->count) * CN_CHUNK;
  const LocalIndex total = graph->count + graph->ghost_count;
  LocalIndex *of = CN_TAKE(part, LIFE_SOLVE, total > room ? total : room, LocalIndex);
  for (LocalIndex v = 0; v < total; v++) {
    of[v] = v < graph->count && system->state[v] ? LOOSE : FIXED;
  }
  Strength *strength =
      are_equal(system->branches) ? NULL : cn_rows_strengths(part, system->branches, graph);
  LocalIndex count = 0;
  for (LocalIndex seed = 0; seed < graph->count; seed++) {
    cn_fetch(&graph->to[graph->start[seed]], 4096);
    cn_fetch(strength, graph->start[seed] * (ptrdiff_t)sizeof *strength + 2048);
    if (of[seed] == LOOSE) {
      LocalIndex member[LARGEST];
      member[0] = seed;
      of[seed] = count;
      const int members =
          strength ? grow(graph, strength, of, member, size) : grow(graph, NULL, of, member, size);
      const LocalIndex beside =
          3 * members <= size ? best_neighbor(graph, strength, of, member, members) : -1;
      const bool absorbed = beside >= 0;
      for (int k = 0; k < members && absorbed; k++) {
        of[member[k]] = beside;
      }
      count += !absorbed;
    }
  }
  cn_give(part, strength);
  for (LocalIndex v = 0, last = 0; v < graph->count; v++) {
    last = of[v] = of[v] < 0 ? last : of[v];
  }
  memset(of + graph->count, 0, (size_t)(room - graph->count) * sizeof *of);
  return (Aggregates){count > 0 ? count : 1, of};
}

/* Both ends' leaks go to the aggregate of the first, which is near. */
static void add_leaks(const System *system, const LocalIndex *of, double *ground) {
  const Branches branches = *system->branches;
  const uint8_t *state = system->state;
  for (LocalIndex k = 0; k < branches.count; k++) {
    cn_branches_stream(&branches, k);
    const Pair pair = branches.pair[k];
    if (state[pair.first] && state[pair.second]) {
      ground[of[pair.first]] += CN_LEAK * cn_owned_ends(pair, system->graph.count) * branches.g[k];
    }
  }
}

/* The sweeps smooth the steps between aggregates, but less so at a border, where their order turns
 * back. Without this the correction overshoots there, which costs an iteration in ten. */
static void stiffen_borders(System *coarse) {
  static const double stiffening = 2.5;
  const Graph *graph = &coarse->graph;
  double *g = (double *)coarse->g;
  for (LocalIndex e = 0; e < cn_graph_branches(graph) && graph->ghost_count > 0; e++) {
    g[e] *= graph->to[e] < graph->count ? 1 : stiffening;
  }
}

/* Collective. The system for potentials that are constant on each aggregate, with the leak in place
 * of the anchors. Scratch, and without a halo. */
static System coarsen(Part *part, const System *system, const Aggregates *aggregates) {
  Quotient quotient = cn_quotient(part, system, aggregates->count, aggregates->of);
  cn_give(part, quotient.cut);
  double *ground = CN_ZEROED(part, LIFE_SCRATCH, aggregates->count, double);
  add_leaks(system, aggregates->of, ground);
  for (LocalIndex v = 0; v < system->graph.count; v++) {
    if (system->ground[v] > 0 && system->state[v] == NODE_FREE) {
      ground[aggregates->of[v]] += system->ground[v];
    }
  }
  quotient.system.ground = ground;
  stiffen_borders(&quotient.system);
  return quotient.system;
}

Coarse cn_coarse_make(Part *part, const System *system, Aggregates aggregates) {
  Coarse coarse = {.aggregates = aggregates};
  const System galerkin = coarsen(part, system, &coarse.aggregates);
  coarse.factor = cn_approximate_cholesky.prepare(part, &galerkin, NULL);
  cn_arena_release(&part->arena, LIFE_SCRATCH);
  return coarse;
}

static void *prepare(Part *part, const System *system, SetupCache *cache) {
  (void)cache;
  Coarse *coarse = CN_TAKE(part, LIFE_SOLVE, 1, Coarse);
  *coarse = cn_coarse_make(part, system, cn_aggregate(part, system));
  return coarse;
}

const Preconditioner cn_coarse_level = {prepare, NULL};
