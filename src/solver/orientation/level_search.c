/* New level sets, by a breadth-first search from many roots at once. It takes in one tile of nodes
 * after another, so that its fronts stay in the cache. */
#include <string.h>

#include "solver/orientation/internal.h"

enum { ROOTS_A_TILE = 16, CANDIDATES = 8, NEAR = 8, FAR = 16 };

typedef struct LevelVisit {
  LocalIndex node, subdomain;
} LevelVisit;

/* Nodes lie in spatial order, so the roots are evenly spread. Each is the best connected of a few,
 * and so the least likely to come loose in a later frame. A weak ground, such as every node has in
 * a long step in time, starts no search. Returns the end of the queue. */
static LevelVisit *choose_roots(const System *system, Pair tile, LocalIndex spacing, double weak,
                                uint8_t *unseen, LevelVisit *back, Levels *levels) {
  const LocalIndex *start = system->graph.start;
  for (LocalIndex v = tile.first; v < tile.second; v++) {
    unseen[v] = system->state[v] != NODE_FIXED;
    if (system->ground[v] > weak) {
      unseen[v] = false;
      *back++ = (LevelVisit){v, 0};
    }
  }
  for (int64_t first = (int64_t)tile.first + spacing / 2; first + CANDIDATES <= tile.second;
       first += spacing) {
    LocalIndex best = (LocalIndex)first;
    for (LocalIndex v = best + 1; v < first + CANDIDATES; v++) {
      best = start[v + 1] - start[v] > start[best + 1] - start[best] ? v : best;
    }
    if (unseen[best]) {
      unseen[best] = false;
      *back++ = (LevelVisit){best, levels->subdomain_count++};
    }
  }
  return back;
}

/* The queue starts with the roots, up to `roots_end`. */
static void spread(Graph graph, uint8_t *unseen, const LevelVisit *front,
                   const LevelVisit *roots_end, LevelVisit *back, Levels *levels) {
  LocalIndex *level = levels->level;
  LocalIndex *subdomain = levels->subdomain;
  LocalIndex highest = levels->highest;
  for (; front < back; front++) {
    if (back - front > FAR) {
      __builtin_prefetch(&graph.start[front[FAR].node]);
      __builtin_prefetch(&graph.to[graph.start[front[NEAR].node]]);
    }
    const LevelVisit here = *front;
    level[here.node] = front < roots_end && here.subdomain != 0 ? CN_ROOT_LEVEL : ++highest;
    subdomain[here.node] = here.subdomain;
    const ptrdiff_t last = graph.start[here.node + 1];
    for (ptrdiff_t e = graph.start[here.node]; e < last; e += CN_ROW_STEP) {
      const uint8_t *is_inside = cn_row_flags(e, last);
#pragma GCC unroll 6
      for (int k = 0; k < CN_ROW_STEP; k++) {
        const LocalIndex w = graph.to[e + k];
        const uint8_t joins = unseen[w] & is_inside[k];
        unseen[w] ^= joins;
        *back = (LevelVisit){w, here.subdomain};
        back += joins;
      }
    }
  }
  levels->highest = highest;
}

/* Some nodes of a tile can be reached only through an earlier one. */
static void reach_stragglers(Graph graph, uint8_t *unseen, LevelVisit *queue, Levels *levels) {
  const uint8_t *end = unseen + graph.count;
  for (uint8_t *at = unseen; (at = memchr(at, true, (size_t)(end - at))); at++) {
    const LocalIndex v = (LocalIndex)(at - unseen);
    for (LocalIndex e = graph.start[v]; e < graph.start[v + 1] && *at; e++) {
      if (levels->level[graph.to[e]] != CN_NO_LEVEL) {
        *at = false;
        *queue = (LevelVisit){v, levels->subdomain[graph.to[e]]};
        spread(graph, unseen, queue, queue, queue + 1, levels);
      }
    }
  }
}

/* Others can be reached only through another part. They get roots at the border. */
static void root_fragments(const System *system, uint8_t *unseen, LevelVisit *queue,
                           Levels *levels) {
  const Graph graph = system->graph;
  const uint8_t *end = unseen + graph.count;
  for (uint8_t *at = unseen; (at = memchr(at, true, (size_t)(end - at))); at++) {
    const LocalIndex v = (LocalIndex)(at - unseen);
    for (LocalIndex e = graph.start[v]; e < graph.start[v + 1] && *at; e++) {
      if (graph.to[e] >= graph.count && system->state[graph.to[e]] != NODE_FIXED) {
        *at = false;
        *queue = (LevelVisit){v, levels->subdomain_count++};
        spread(graph, unseen, queue, queue + 1, queue + 1, levels);
      }
    }
  }
}

void cn_levels_search(Part *part, const System *system, LocalIndex spacing, Levels *levels) {
  const LocalIndex count = system->graph.count;
  const LocalIndex length = count + system->graph.ghost_count;
  cn_levels_forget_arcs(part, levels);
  cn_give(part, levels->level);
  cn_give(part, levels->subdomain);
  *levels = (Levels){.length = length, .subdomain_count = 1};
  levels->level = CN_TAKE(part, LIFE_COARSE, length, LocalIndex);
  memset(levels->level, CN_NO_LEVEL, (size_t)length * sizeof *levels->level);
  levels->subdomain = CN_ZEROED(part, LIFE_COARSE, length, LocalIndex);
  uint8_t *unseen = CN_ZEROED(part, LIFE_SCRATCH, length, uint8_t);
  LevelVisit *queue = CN_TAKE(part, LIFE_SCRATCH, count + 1, LevelVisit);
  const double weak = cn_levels_weak_outlet(system->branches);
  for (Pair tile = {0, 0}; tile.second < count; tile.first = tile.second) {
    tile.second = (LocalIndex)cn_min(tile.first + (double)ROOTS_A_TILE * spacing, count);
    LevelVisit *back = choose_roots(system, tile, spacing, weak, unseen, queue, levels);
    spread(system->graph, unseen, queue, back, back, levels);
  }
  reach_stragglers(system->graph, unseen, queue, levels);
  root_fragments(system, unseen, queue, levels);
  cn_give(part, queue);
  cn_give(part, unseen);
}
