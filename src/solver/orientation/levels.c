/* The arcs that the levels stand for. They are listed from all branches, or taken over from the
 * frame before, and are then mended at the nodes that a repair has touched. */
#include <string.h>

#include "solver/orientation/internal.h"

enum { NONE = CN_NO_LEVEL, ROOT = CN_ROOT_LEVEL };

/* An outlet is too weak below this share of a typical branch. */
static const double least_outlet = 0.03;

/* For so many nodes, one may be an orphan of old levels, and the arcs have one spare place. */
enum { NODES_AN_ORPHAN = 8, NODES_A_SPARE = 4 };

double cn_levels_weak_outlet(const Branches *branches) {
  return least_outlet * cn_typical_conductance(branches);
}

/* The end that a branch drains, and its level. That is ROOT, which has no arcs, for a branch that
 * drains neither. */
typedef struct Outflow {
  LocalIndex end, level;
} Outflow;

CN_INLINE Outflow outflow_of(const Levels *levels, Pair pair) {
  const LocalIndex a = levels->level[pair.first];
  const LocalIndex b = levels->level[pair.second];
  const bool drains =
      (levels->subdomain[pair.first] == levels->subdomain[pair.second]) & ((a | b) >= 0) & (a != b);
  return (Outflow){b > a, (a > b ? a : b) & -(LocalIndex)drains};
}

/* End 0 is the pair's first, and end 1 its second. Those of the next pairs follow. */
CN_INLINE LocalIndex end_of(const Pair *pair, LocalIndex end) {
  LocalIndex node;
  memcpy(&node, (const char *)pair + (size_t)end * sizeof node, sizeof node);
  return node;
}

/* Once a line of branches, asks for the nodes so far on that most branches end before them. */
CN_INLINE void stream_levels(const Branches *branches, const Levels *levels, ptrdiff_t k) {
  enum { NODES_AHEAD = 8192 };
  if (__builtin_expect(k % 8 == 0, 0)) {
    const LocalIndex v = branches->pair[k].first;
    cn_branches_stream(branches, k);
    cn_fetch(&levels->level[v], NODES_AHEAD * sizeof *levels->level);
    cn_fetch(&levels->subdomain[v], NODES_AHEAD * sizeof *levels->subdomain);
    cn_fetch(&levels->resistance[v], NODES_AHEAD * sizeof *levels->resistance);
  }
}

/* Sets the resistances, and counts the arcs of each level in `start`. */
CN_KERNEL void sum_outlets(const System *system, const Levels *shared) {
  static const double counts[2] = {0, 1};
  const Levels levels = *shared;
  const Branches branches = *system->branches;
  const LocalIndex count = system->graph.count;
  double *outlet = levels.resistance;
  memset(levels.start, 0, ((size_t)levels.highest + 1) * sizeof *levels.start);
  for (LocalIndex v = 0; v < count; v++) {
    const double ground = system->ground[v];
    outlet[v] = levels.subdomain[v] == 0 ? ground : 0;
  }
  for (ptrdiff_t k = 0; k < branches.count; k++) {
    stream_levels(&branches, &levels, k);
    const Outflow outflow = outflow_of(&levels, branches.pair[k]);
    const bool drains = outflow.level != ROOT;
    levels.start[outflow.level]++;
    outlet[end_of(&branches.pair[k], outflow.end & drains)] += counts[drains] * branches.g[k];
  }
  for (LocalIndex v = 0; v < count; v++) {
    const double is_closed = outlet[v] == 0;
    outlet[v] = (1 - is_closed) / (outlet[v] + is_closed);
  }
}

/* Fills the arcs, or without them the outflows. `start` leads from the end of each level's. The
 * places lie scattered, so a batch of them is asked for before any is written. */
CN_KERNEL void place_arcs(const Branches *shared_branches, const Levels *shared, End *outflows) {
  enum { BATCH = 128 };
  const Levels levels = *shared;
  const Branches branches = *shared_branches;
  for (ptrdiff_t first = 0; first < branches.count; first += BATCH) {
    const ptrdiff_t size = branches.count - first < BATCH ? branches.count - first : BATCH;
    LocalIndex place[BATCH];
    End drained[BATCH];
    for (ptrdiff_t n = 0, k = first; n < size; n++, k++) {
      stream_levels(&branches, &levels, k);
      const Outflow outflow = outflow_of(&levels, branches.pair[k]);
      const bool drains = outflow.level != ROOT;
      place[n] = levels.start[outflow.level] -= drains;
      drained[n] = (End)(2 * k + (outflow.end & drains));
      __builtin_prefetch(outflows ? (void *)&outflows[place[n]] : &levels.arc[place[n]]);
    }
    for (ptrdiff_t n = 0; n < size; n++) {
      if (outflows) {
        outflows[place[n]] = drained[n];
      } else {
        const LocalIndex upper = end_of(branches.pair, drained[n]);
        levels.arc[place[n]] = (Arc){upper, end_of(branches.pair, drained[n] ^ 1),
                                     branches.g[first + n] * levels.resistance[upper]};
      }
    }
  }
}

/* Turns the counts in `start` into places after the spare ones, and returns the room for all. The
 * last place is where the branches without an arc are written over each other. */
static LocalIndex allot_places(Levels *levels, LocalIndex spare) {
  LocalIndex end = spare;
  for (LocalIndex level = levels->highest; level > ROOT; level--) {
    levels->start[level] = end += levels->start[level];
  }
  levels->start[ROOT] = end;
  return end + 1;
}

void cn_levels_forget_arcs(Part *part, Levels *levels) {
  cn_give(part, levels->start);
  cn_give(part, levels->arc);
  cn_give(part, levels->resistance);
  levels->start = NULL;
  levels->arc = NULL;
  levels->resistance = NULL;
  levels->serial = 0;
}

static void count_arcs(Part *part, const System *system, Levels *levels, LocalIndex spare) {
  cn_levels_forget_arcs(part, levels);
  levels->level_room = levels->highest + spare + 1;
  levels->resistance = CN_TAKE(part, LIFE_COARSE, system->graph.count, double);
  levels->start = CN_TAKE(part, LIFE_COARSE, levels->level_room, LocalIndex);
  sum_outlets(system, levels);
}

static void list_arcs(Part *part, const System *system, Levels *levels) {
  const LocalIndex spare = system->graph.count / NODES_A_SPARE;
  count_arcs(part, system, levels, spare);
  levels->arc = CN_TAKE(part, LIFE_COARSE, allot_places(levels, spare), Arc);
  place_arcs(system->branches, levels, NULL);
}

/* Writes the arcs of v before the place `end`, as many as there is room for from `first` on, and
 * sets its resistance. Returns where they start, or -1 if those that fit have less than a third
 * of its outlet. */
static LocalIndex write_arcs(const LevelRepair *repair, LocalIndex v, LocalIndex first,
                             LocalIndex end) {
  const Incidence *incidence = &repair->incidence;
  const Levels *levels = repair->levels;
  double outlet = cn_levels_ground(repair->system, levels, v);
  double left_out = 0;
  LocalIndex at = end;
  for (End e = incidence->star[v].head; e >= 0; e = incidence->next[e]) {
    const LocalIndex w = cn_far_node(incidence, e);
    const double g = incidence->branches.g[e >> 1];
    if (cn_levels_drains(levels, v, w)) {
      if (at > first) {
        levels->arc[--at] = (Arc){v, w, g};
        outlet += g;
      } else {
        left_out += g;
      }
    }
  }
  levels->resistance[v] = outlet > 0 ? 1 / outlet : 0;
  for (LocalIndex n = at; n < end; n++) {
    levels->arc[n].share *= levels->resistance[v];
  }
  return left_out > 2 * outlet ? -1 : at;
}

/* A node that has kept its level has its old places, and an arc that is gone stays there with a
 * share of 0. The new levels take spare places. False if they all have to be listed anew. */
static bool mend_arcs(const LevelRepair *repair) {
  const Levels *levels = repair->levels;
  LocalIndex *start = levels->start;
  bool fits = levels->highest < levels->level_room;
  for (LocalIndex k = 0; k < repair->touched_count && fits; k++) {
    const LocalIndex v = repair->touched[k].node;
    const LocalIndex level = repair->touched[k].old_level;
    levels->resistance[v] = 0;
    if (level > ROOT) {
      for (LocalIndex n = start[level]; n < start[level - 1]; n++) {
        levels->arc[n] = (Arc){v, v, 0};
      }
      fits =
          levels->level[v] != level || write_arcs(repair, v, start[level], start[level - 1]) >= 0;
    }
  }
  for (LocalIndex k = 0; k < repair->adopted_count && fits; k++) {
    const LocalIndex level = levels->level[repair->adopted[k]];
    if (level > ROOT) {
      start[level] = write_arcs(repair, repair->adopted[k], 0, start[level - 1]);
      fits = start[level] > 0;
    }
  }
  return fits;
}

/* For the next frame, if it may be able to use them. Else they last as LIFE_SOLVE does. */
static void keep_arcs(Part *part, const System *system, Levels *levels) {
  if (levels->arc && system->altered.serial > 0) {
    levels->serial = system->altered.serial;
    return;
  }
  if (levels->arc) {
    cn_arena_set_lifetime(levels->arc, LIFE_SOLVE);
  }
  cn_arena_set_lifetime(levels->resistance, LIFE_SOLVE);
  levels->arc = NULL;
  levels->resistance = NULL;
  cn_levels_forget_arcs(part, levels);
}

/* Gives back the repair's memory first. */
static End *list_outflows(const LevelRepair *repair) {
  Part *part = repair->part;
  cn_arena_release(&part->arena, LIFE_SCRATCH);
  if (repair->touched_count > 0) {
    count_arcs(part, repair->system, repair->levels, 0);
  }
  End *outflows = CN_TAKE(part, LIFE_SOLVE, allot_places(repair->levels, 0), End);
  place_arcs(repair->system->branches, repair->levels, outflows);
  return outflows;
}

bool cn_levels_orient(Part *part, const System *system, Levels *levels, bool are_new, bool is_lean,
                      Orientation *orientation) {
  const LocalIndex count = system->graph.count;
  cn_local_count(part, 3 * (int64_t)count + system->branches->count, "particles and contacts");
  if (!levels->level || levels->length != count + system->graph.ghost_count ||
      levels->highest > 2 * count) {
    return false;
  }
  const bool arcs_last = !is_lean && cn_alterations_follow(&system->altered, levels->serial);
  if (is_lean) {
    count_arcs(part, system, levels, 0);
  } else if (!arcs_last) {
    list_arcs(part, system, levels);
  }
  LevelRepair repair = {part,
                        system,
                        .levels = levels,
                        .weak = cn_levels_weak_outlet(system->branches),
                        .is_local = arcs_last,
                        .most_orphans = (are_new ? count : count / NODES_AN_ORPHAN) + 1};
  if (!cn_levels_repair(&repair)) {
    return false;
  }
  const End *outflows = is_lean ? list_outflows(&repair) : NULL;
  if (!is_lean && !mend_arcs(&repair)) {
    list_arcs(part, system, levels);
  }
  const LocalIndex first = levels->start[levels->highest];
  *orientation = (Orientation){.flow = {count, levels->start[ROOT] - first,
                                        is_lean ? NULL : levels->arc + first, levels->resistance},
                               .subdomain_count = levels->subdomain_count,
                               .subdomain = levels->subdomain,
                               .outflow = outflows,
                               .branches = system->branches};
  keep_arcs(part, system, levels);
  return true;
}

void cn_levels_drain(const Orientation *orientation, Vec4 *charge) {
  const Branches branches = *orientation->branches;
  const Sweep flow = orientation->flow;
  for (LocalIndex n = 0; n < flow.arc_count; n++) {
    const End end = orientation->outflow[n];
    const Pair *pair = &branches.pair[end >> 1];
    const LocalIndex upper = end_of(pair, end & 1);
    charge[end_of(pair, ~end & 1)] += branches.g[end >> 1] * flow.resistance[upper] * charge[upper];
  }
}
