/* A node that has lost its way to ground is an orphan, and so are those that needed it. They get
 * new levels above all others. */
#include "solver/orientation/internal.h"

enum { NONE = CN_NO_LEVEL, ROOT = CN_ROOT_LEVEL };

static void touch(LevelRepair *repair, LocalIndex v) {
  if (!repair->is_touched[v]) {
    repair->is_touched[v] = true;
    repair->touched[repair->touched_count++] = (TouchedNode){v, repair->levels->level[v]};
  }
}

CN_INLINE bool is_weak(double resistance, double weak) {
  return (resistance == 0) | (resistance * weak >= 1);
}

/* Sums the outlet anew, if it seems too weak. */
static bool is_stranded(LevelRepair *repair, LocalIndex v) {
  const Incidence *incidence = &repair->incidence;
  Levels *levels = repair->levels;
  if (!is_weak(levels->resistance[v], repair->weak)) {
    return false;
  }
  levels->steps += incidence->star[v].degree;
  double outlet = cn_levels_ground(repair->system, levels, v);
  for (End end = incidence->star[v].head; end >= 0; end = incidence->next[end]) {
    outlet +=
        cn_levels_drains(levels, v, cn_far_node(incidence, end)) * incidence->branches.g[end >> 1];
  }
  levels->resistance[v] = outlet > 0 ? 1 / outlet : 0;
  return outlet <= repair->weak;
}

/* Takes v from the outlets of those that drain into it. Each is left too low rather than too high,
 * whatever the rounding, so that a hub need not be summed anew for each loss. */
static void disown(LevelRepair *repair, LocalIndex v) {
  const Incidence *incidence = &repair->incidence;
  Levels *levels = repair->levels;
  if (repair->orphans == repair->most_orphans) {
    return;
  }
  for (End end = incidence->star[v].head; end >= 0; end = incidence->next[end]) {
    const LocalIndex w = cn_far_node(incidence, end);
    if (levels->level[w] != NONE && cn_levels_drains(levels, w, v)) {
      double *resistance = &levels->resistance[w];
      const double left = (1 - 1e-6) - *resistance * incidence->branches.g[end >> 1];
      *resistance = left > 0 ? *resistance / left : 0;
      touch(repair, w);
    }
  }
  levels->level[v] = NONE;
  repair->orphan[repair->orphans++] = v;
}

/* Touches the free nodes that seem to lack an outlet, and the fixed ones that have a level. */
CN_KERNEL void find_suspects(LevelRepair *repair) {
  const LocalIndex *level = repair->levels->level;
  const double *resistance = repair->levels->resistance;
  const uint8_t *state = repair->system->state;
  const double weak = repair->weak;
  const LocalIndex count = repair->system->graph.count;
  for (LocalIndex first = 0; first < count; first += CN_BATCH) {
    uint8_t is_suspect[CN_BATCH];
    const ptrdiff_t size = cn_batch_end(first, count) - first;
    for (ptrdiff_t k = 0, v = first; k < size; k++, v++) {
      const bool is_free = state[v] != NODE_FIXED;
      is_suspect[k] =
          (is_free == (level[v] == NONE)) | ((level[v] > ROOT) & is_weak(resistance[v], weak));
    }
    for (const uint8_t *at = is_suspect; (at = memchr(at, true, (size_t)(is_suspect + size - at)));
         at++) {
      touch(repair, first + (LocalIndex)(at - is_suspect));
    }
  }
}

/* Their resistances are those of another matrix. */
static void suspect_altered(LevelRepair *repair) {
  const Alterations *altered = &repair->system->altered;
  for (LocalIndex k = 0; k < altered->count; k++) {
    const LocalIndex v = altered->node[k];
    const LocalIndex level = repair->levels->level[v];
    if (level != (repair->system->state[v] == NODE_FIXED ? NONE : ROOT)) {
      repair->levels->resistance[v] = 0;
      touch(repair, v);
    }
  }
}

static void find_orphans(LevelRepair *repair) {
  const Incidence *incidence = &repair->incidence;
  const LocalIndex *level = repair->levels->level;
  for (LocalIndex k = 0, suspects = repair->touched_count; k < suspects; k++) {
    const LocalIndex v = repair->touched[k].node;
    if (level[v] == NONE || repair->system->state[v] == NODE_FIXED || is_stranded(repair, v)) {
      disown(repair, v);
    }
  }
  for (LocalIndex k = 0; k < repair->orphans && repair->orphans < repair->most_orphans; k++) {
    for (End end = incidence->star[repair->orphan[k]].head; end >= 0; end = incidence->next[end]) {
      const LocalIndex w = cn_far_node(incidence, end);
      if (level[w] > ROOT && repair->is_touched[w] && is_stranded(repair, w)) {
        disown(repair, w);
      }
    }
  }
}

static void settle(LevelRepair *repair, LocalIndex v, LocalIndex level, LocalIndex subdomain) {
  repair->levels->level[v] = level;
  repair->levels->subdomain[v] = subdomain;
  repair->adopted[repair->adopted_count++] = v;
}

/* Puts an orphan in the subdomain of its lowest neighbour by a branch stronger than `weak`, if it
 * has one. */
static bool adopt(LevelRepair *repair, LocalIndex v, double weak) {
  const Incidence *incidence = &repair->incidence;
  Levels *levels = repair->levels;
  if (repair->system->ground[v] > weak) {
    settle(repair, v, ++levels->highest, 0);
    return true;
  }
  LocalIndex parent = v;
  for (End end = incidence->star[v].head; end >= 0; end = incidence->next[end]) {
    const LocalIndex w = cn_far_node(incidence, end);
    const bool lower = (uint32_t)levels->level[w] < (uint32_t)levels->level[parent];
    parent = lower && incidence->branches.g[end >> 1] > weak ? w : parent;
  }
  if (parent != v) {
    settle(repair, v, ++levels->highest, levels->subdomain[parent]);
  }
  return parent != v;
}

static bool awaits_level(const LevelRepair *repair, LocalIndex v) {
  return repair->levels->level[v] == NONE && v < repair->system->graph.count &&
         repair->system->state[v] != NODE_FIXED;
}

/* Breadth first through the orphans, from the one that has just got its level. */
static void adopt_beyond(LevelRepair *repair) {
  const Incidence *incidence = &repair->incidence;
  for (LocalIndex k = repair->adopted_count - 1; k < repair->adopted_count; k++) {
    for (End end = incidence->star[repair->adopted[k]].head; end >= 0; end = incidence->next[end]) {
      const LocalIndex w = cn_far_node(incidence, end);
      if (awaits_level(repair, w) && incidence->branches.g[end >> 1] > repair->weak) {
        adopt(repair, w, repair->weak);
      }
    }
  }
}

static bool is_strongly_shared(const LevelRepair *repair, LocalIndex v) {
  const Incidence *incidence = &repair->incidence;
  bool found = false;
  for (End end = incidence->star[v].head; end >= 0; end = incidence->next[end]) {
    const LocalIndex w = cn_far_node(incidence, end);
    found |= w >= repair->system->graph.count && repair->system->state[w] &&
             incidence->branches.g[end >> 1] > repair->weak;
  }
  return found;
}

/* The rounds of adoption. In two of them an orphan may become the root of a new subdomain. */
enum { BY_STRONG_BRANCH, AT_STRONG_BORDER, BY_ANY_BRANCH, BY_ANY_BRANCH_AGAIN, ANYWHERE, ROUNDS };

static void adopt_all(LevelRepair *repair) {
  for (int round = 0; round < ROUNDS; round++) {
    for (LocalIndex k = 0; k < repair->orphans; k++) {
      const LocalIndex v = repair->orphan[k];
      if (!awaits_level(repair, v)) {
        continue;
      }
      if (adopt(repair, v, round < BY_ANY_BRANCH ? repair->weak : 0)) {
        adopt_beyond(repair);
      } else if (round == ANYWHERE ||
                 (round == AT_STRONG_BORDER && is_strongly_shared(repair, v))) {
        settle(repair, v, ROOT, repair->levels->subdomain_count++);
        adopt_beyond(repair);
      }
    }
  }
}

bool cn_levels_repair(LevelRepair *repair) {
  Part *part = repair->part;
  const System *system = repair->system;
  repair->levels->steps = 0;
  repair->is_touched = CN_ZEROED(part, LIFE_SCRATCH, system->graph.count, uint8_t);
  repair->touched = CN_TAKE(part, LIFE_SCRATCH, system->graph.count, TouchedNode);
  (repair->is_local ? suspect_altered : find_suspects)(repair);
  if (repair->touched_count == 0) {
    return true;
  }
  repair->incidence = system->incidence ? *system->incidence
                                        : cn_incidence_make(part, LIFE_SCRATCH, system->branches,
                                                            repair->levels->length);
  repair->orphan = CN_TAKE(part, LIFE_SCRATCH, repair->most_orphans, LocalIndex);
  find_orphans(repair);
  if (repair->orphans == repair->most_orphans) {
    return false;
  }
  repair->adopted = CN_TAKE(part, LIFE_SCRATCH, repair->orphans, LocalIndex);
  adopt_all(repair);
  return true;
}
