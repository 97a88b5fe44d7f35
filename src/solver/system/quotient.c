#include <string.h>

#include "base/sort.h"
#include "circuit/incidence.h"
#include "solver/system/system.h"

/* Gives the quotient its ghosts, and returns the group of each node and ghost. The ghosts of one
 * part stand together, so a table of that part's groups tells which have been seen. */
static const LocalIndex *name_ghosts(Part *part, const System *system, const LocalIndex *own,
                                     Graph *quotient) {
  const Graph *graph = &system->graph;
  if (part->count == 1) {
    return own;
  }
  const LocalIndex total = graph->count + graph->ghost_count;
  LocalIndex *group = CN_TAKE(part, LIFE_SCRATCH, total + 1, LocalIndex);
  group[0] = 0; /* sent for the eliminated nodes, even if none is left */
  memcpy(group, own, (size_t)graph->count * sizeof *group);
  cn_halo_update(part, &system->halo, group, graph->count, sizeof *group);
  LocalIndex most = 0;
  for (LocalIndex v = graph->count; v < total; v++) {
    most = group[v] > most ? group[v] : most;
  }
  LocalIndex *place = CN_TAKE(part, LIFE_SCRATCH, most + 1, LocalIndex);
  memset(place, -1, ((size_t)most + 1) * sizeof *place);
  GlobalIndex *key = quotient->key =
      CN_TAKE(part, LIFE_SCRATCH, quotient->count + graph->ghost_count, GlobalIndex);
  for (LocalIndex a = 0; a < quotient->count; a++) {
    key[a] = cn_key(part->index, a);
  }
  for (LocalIndex v = graph->count; v < total; v++) {
    const GlobalIndex wanted = cn_key(cn_key_part(graph->key[v]), group[v]);
    LocalIndex *seen = &place[group[v]];
    if (*seen < 0 || key[*seen] != wanted) {
      *seen = quotient->count + quotient->ghost_count++;
      key[*seen] = wanted;
    }
    group[v] = *seen;
  }
  cn_give(part, place);
  return group;
}

enum { WORD = 64 };

/* Whether a branch is cut cannot be foretold, so they are all marked before any is listed. Bit k of
 * word w is for branch w WORD + k. Returns how many there are. */
CN_KERNEL LocalIndex mark_cuts(const Branches *shared, const LocalIndex *group, uint64_t *marks) {
  const Branches branches = *shared;
  LocalIndex count = 0;
  for (ptrdiff_t first = 0; first < branches.count; first += WORD) {
    const Pair *pair = branches.pair + first;
    const ptrdiff_t size = branches.count - first < WORD ? branches.count - first : WORD;
    uint64_t word = 0;
    for (ptrdiff_t k = 0; k < WORD; k += 8) {
      cn_stream(&pair[k]);
    }
#pragma GCC unroll 8
    for (ptrdiff_t k = size - 1; k >= 0; k--) {
      word = 2 * word + (group[pair[k].first] != group[pair[k].second]);
    }
    marks[first / WORD] = word;
    count += __builtin_popcountll(word);
  }
  return count;
}

/* Those between free nodes. Scratch. */
static CutBranch *list_cuts(Part *part, Branches branches, const uint8_t *state,
                            const LocalIndex *group, LocalIndex *cut_count) {
  uint64_t *marks = CN_TAKE(part, LIFE_SCRATCH, branches.count / WORD + 1, uint64_t);
  CutBranch *cut = CN_TAKE(part, LIFE_SCRATCH, mark_cuts(&branches, group, marks), CutBranch);
  LocalIndex count = 0;
  for (ptrdiff_t first = 0; first < branches.count; first += WORD) {
    for (uint64_t word = marks[first / WORD]; word; word &= word - 1) {
      const ptrdiff_t k = first + __builtin_ctzll(word);
      const Pair pair = branches.pair[k];
      cn_branches_stream(&branches, k);
      cn_stream(&cut[count]);
      cut[count] = (CutBranch){pair, {group[pair.first], group[pair.second]}, branches.g[k]};
      count += (state[pair.first] != NODE_FIXED) & (state[pair.second] != NODE_FIXED);
    }
  }
  cn_give(part, marks);
  *cut_count = count;
  return cut;
}

/* Cuts between the same two groups mostly come close together. This joins those that a small table
 * of recent pairs finds, which leaves little to sort. Scratch; the lower group is the first. */
static Branches join_near_cuts(Part *part, const CutBranch *cut, LocalIndex count) {
  enum { RECENT = 32 };
  LocalIndex recent[RECENT][RECENT] = {{0}};
  Branches joined = {.pair = CN_TAKE(part, LIFE_SCRATCH, count + 1, Pair)};
  joined.g = CN_TAKE(part, LIFE_SCRATCH, count + 1, double);
  joined.pair[0] = (Pair){0, 0};
  for (const CutBranch *end = cut + count; cut < end; cut++) {
    const LocalIndex lower =
        cut->groups.first < cut->groups.second ? cut->groups.first : cut->groups.second;
    const Pair pair = {lower, cut->groups.first ^ cut->groups.second ^ lower};
    LocalIndex *place = &recent[(uint32_t)pair.first % RECENT][(uint32_t)pair.second % RECENT];
    if (memcmp(&joined.pair[*place], &pair, sizeof pair) == 0) {
      joined.g[*place] += cut->g;
    } else {
      *place = joined.count++;
      joined.pair[*place] = pair;
      joined.g[*place] = cut->g;
    }
  }
  return joined;
}

CN_INLINE LocalIndex first_of(const void *pairs, LocalIndex k) {
  return ((const Pair *)pairs)[k].first;
}

/* A counting sort by the lower group, and then a sum for each higher one within a row. */
static Branches sum_cuts(Part *part, const Graph *graph, const CutBranch *cut, LocalIndex count) {
  const Branches joined = join_near_cuts(part, cut, count);
  LocalIndex *start = CN_ZEROED(part, LIFE_SCRATCH, graph->count + 2, LocalIndex);
  LocalIndex *order = CN_TAKE(part, LIFE_SCRATCH, joined.count, LocalIndex);
  cn_counting_sort(joined.pair, joined.count, first_of, graph->count, start, order);
  Branches branches = {.pair = CN_TAKE(part, LIFE_SCRATCH, joined.count, Pair)};
  branches.g = CN_TAKE(part, LIFE_SCRATCH, joined.count, double);
  double *sum = CN_ZEROED(part, LIFE_SCRATCH, graph->count + graph->ghost_count, double);
  for (LocalIndex a = 0; a < graph->count; a++) {
    const LocalIndex first = branches.count;
    for (LocalIndex k = start[a]; k < start[a + 1]; k++) {
      const Pair pair = branches.pair[branches.count] = joined.pair[order[k]];
      branches.count += (sum[pair.second] == 0) & (joined.g[order[k]] > 0);
      sum[pair.second] += joined.g[order[k]];
    }
    for (LocalIndex e = first; e < branches.count; e++) {
      branches.g[e] = sum[branches.pair[e].second];
      sum[branches.pair[e].second] = 0;
    }
  }
  cn_give(part, order);
  cn_give(part, joined.pair);
  cn_give(part, joined.g);
  return branches;
}

Quotient cn_quotient(Part *part, const System *system, LocalIndex group_count,
                     const LocalIndex *group) {
  const Branches branches = system->branches ? *system->branches : system->remaining;
  Graph graph = {.count = group_count};
  group = name_ghosts(part, system, group, &graph);
  LocalIndex cut_count;
  CutBranch *cut = list_cuts(part, branches, system->state, group, &cut_count);
  const Branches sums = sum_cuts(part, &graph, cut, cut_count);
  cn_rows_fill(part, LIFE_SCRATCH, &sums, &graph);
  const double *g = cn_rows_conductances(part, LIFE_SCRATCH, &sums, &graph);
  cn_give(part, sums.pair);
  cn_give(part, sums.g);
  const uint8_t *state = cn_all_free(part, LIFE_SCRATCH, graph.count + graph.ghost_count);
  return (Quotient){{.graph = graph, .g = g, .state = state}, cut_count, cut};
}
