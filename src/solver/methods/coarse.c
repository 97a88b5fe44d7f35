#include <string.h>

#include "parallel/prefault.h"
#include "solver/iterative/internal.h"
#include "solver/methods/methods.h"
#include "solver/system/system.h"

enum { NONE = -1, LARGEST = 64 };

/* A branch is strong if it has about a fifth of the strongest at its node. */
enum { STRONG = 7 * CN_OCTAVE / 3 };

static bool are_equal(const Branches *branches) {
  return branches->count < 2 ||
         memcmp(branches->g, branches->g + 1, (size_t)(branches->count - 1) * sizeof(double)) == 0;
}

/* Takes loose nodes breadth first from the seed, along strong branches, which all are if there is
 * no `strength`. Returns how many. */
CN_INLINE int grow(const Graph *shared, const Strength *strength, uint8_t *is_loose,
                   LocalIndex *member, int size) {
  const Graph graph = *shared;
  ptrdiff_t count = 1;
  for (ptrdiff_t n = 0; n < count && count < size; n++) {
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
      const uint8_t *is_inside = cn_row_flags(e, end);
#pragma GCC unroll 6
      for (int k = 0; k < CN_ROW_STEP; k++) {
        const LocalIndex w = graph.to[e + k];
        const uint8_t joins =
            is_loose[w] & is_inside[k] & (!strength || strength[e + k] >= most - STRONG);
        is_loose[w] ^= joins;
        member[count] = w;
        count += joins;
      }
    }
  }
  return (int)count;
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
      const bool better = (other != NONE) & (here > best);
      beside = better ? other : beside;
      best = better ? here : best;
    }
  }
  return beside;
}

/* Of at most about `size` nodes. A small one joins a neighbour. */
static Aggregates aggregate(Part *part, const System *system, int size, const Strength *strength) {
  cn_local_count(part, (int64_t)system->graph.count + system->graph.ghost_count + CN_CHUNK,
                 "particles");
  const Graph *graph = &system->graph;
  const LocalIndex room = cn_chunk_count(graph->count) * CN_CHUNK;
  const LocalIndex total = graph->count + graph->ghost_count;
  LocalIndex *of = CN_TAKE(part, LIFE_SOLVE, total > room ? total : room, LocalIndex);
  memset(of, NONE, (size_t)total * sizeof *of);
  uint8_t *is_loose = CN_ZEROED(part, LIFE_SCRATCH, total, uint8_t);
  const uint8_t *state = system->state;
  for (LocalIndex v = 0, count = graph->count; v < count; v++) {
    is_loose[v] = state[v] != NODE_FIXED;
  }
  LocalIndex count = 0;
  const uint8_t *end = is_loose + graph->count;
  for (uint8_t *seed = is_loose; (seed = memchr(seed, true, (size_t)(end - seed)));) {
    LocalIndex member[LARGEST];
    member[0] = (LocalIndex)(seed - is_loose);
    *seed = false;
    const int members = strength ? grow(graph, strength, is_loose, member, size)
                                 : grow(graph, NULL, is_loose, member, size);
    const LocalIndex beside =
        3 * members <= size ? best_neighbor(graph, strength, of, member, members) : NONE;
    const LocalIndex own = beside != NONE ? beside : count++;
    for (int k = 0; k < members; k++) {
      of[member[k]] = own;
      cn_fetch(&graph->to[graph->start[member[k]]], 4096);
      cn_fetch(strength, graph->start[member[k]] * (ptrdiff_t)sizeof *strength + 2048);
    }
  }
  cn_give(part, is_loose);
  for (LocalIndex v = 0, last = 0; v < graph->count; v++) {
    last = of[v] = of[v] < 0 ? last : of[v];
  }
  memset(of + graph->count, 0, (size_t)(room - graph->count) * sizeof *of);
  return (Aggregates){count > 0 ? count : 1, of};
}

/* An aggregate is about three nodes wide, which takes more of them where they have more branches.
 * In a sparse network smaller ones pay, if a steady series shares the cost of their factor. */
Aggregates cn_aggregate(Part *part, const System *system) {
  const Graph *graph = &system->graph;
  const int size = cn_graph_branches(graph) > 3.8 * graph->count ? 32 : system->incidence ? 9 : 14;
  Strength *strength =
      are_equal(system->branches) ? NULL : cn_rows_strengths(part, system->branches, graph);
  const Aggregates aggregates = aggregate(part, system, size, strength);
  cn_give(part, strength);
  return aggregates;
}

/* Both ends' leaks go to the aggregate of the first, which is near. Branches side by side mostly
 * add to one sum and would wait for each other, so they are taken from all over the list. */
static void add_leaks(const System *system, const LocalIndex *of, double *ground) {
  enum { STRETCHES = 4 };
  const Branches branches = *system->branches;
  const uint8_t *state = system->state;
  const LocalIndex owned = system->graph.count;
  const ptrdiff_t length = branches.count / STRETCHES + 1;
  for (ptrdiff_t first = 0; first < length; first++) {
    for (ptrdiff_t k = first; k < branches.count; k += length) {
      const Pair pair = branches.pair[k];
      if (state[pair.first] && state[pair.second]) {
        ground[of[pair.first]] += CN_LEAK * cn_owned_ends(pair, owned) * branches.g[k];
      }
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

/* About what the bound and the iteration go on to take. */
enum { SOLVE_BYTES_A_NODE = 200 };

Coarse cn_coarse_make(Part *part, const System *system, Aggregates aggregates) {
  Coarse coarse = {.aggregates = aggregates};
  const System galerkin = coarsen(part, system, &coarse.aggregates);
  cn_prefault_plan(part, SOLVE_BYTES_A_NODE * (size_t)system->graph.count);
  coarse.factor = cn_approximate_cholesky.prepare(part, &galerkin, NULL);
  cn_prefault(part); /* while the first part eliminates the borders */
  cn_arena_release(&part->arena, LIFE_SCRATCH);
  return coarse;
}

/* The strong branches of a core are gone. It takes many iterations, so small aggregates pay. */
static void *prepare(Part *part, const System *system, SetupCache *cache) {
  enum { SIZE = 18 };
  (void)cache;
  Coarse *coarse = CN_TAKE(part, LIFE_SOLVE, 1, Coarse);
  *coarse = cn_coarse_make(part, system, aggregate(part, system, SIZE, NULL));
  return coarse;
}

const Preconditioner cn_coarse_level = {prepare, NULL};
