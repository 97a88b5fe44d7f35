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

/* Some branches, by their places in the list. */
typedef struct BranchSubset {
  LocalIndex count;
  const LocalIndex *branch;
} BranchSubset;

/* Scratch. */
static BranchSubset find_candidates(Part *part, Branches branches, const LocalIndex *group) {
  LocalIndex *found = CN_TAKE(part, LIFE_SCRATCH, branches.count, LocalIndex);
  LocalIndex count = 0;
  for (LocalIndex k = 0; k < branches.count; k++) {
    cn_stream(&branches.pair[k]);
    found[count] = k;
    count += group[branches.pair[k].first] != group[branches.pair[k].second];
  }
  cn_arena_shrink(found, (size_t)count * sizeof *found);
  return (BranchSubset){count, found};
}

static LocalIndex list_cuts(Branches branches, const uint8_t *state, const LocalIndex *group,
                            BranchSubset candidates, CutBranch *cut) {
  LocalIndex count = 0;
  for (LocalIndex k = 0; k < candidates.count; k++) {
    cn_branches_stream(&branches, candidates.branch[k]);
    const Pair pair = branches.pair[candidates.branch[k]];
    cn_stream(&group[pair.first]);
    cn_stream(&cut[count]);
    __builtin_prefetch(
        &group[branches.pair[candidates.branch[cn_ahead(k, candidates.count)]].second]);
    const Pair groups = {group[pair.first], group[pair.second]};
    cut[count] = (CutBranch){pair, groups, branches.g[candidates.branch[k]]};
    count += (state[pair.first] != NODE_FIXED) & (state[pair.second] != NODE_FIXED) &
             (groups.first != groups.second);
  }
  return count;
}

CN_INLINE LocalIndex lower_of(Pair pair) {
  return pair.first < pair.second ? pair.first : pair.second;
}

CN_INLINE LocalIndex lower_group(const void *cuts, LocalIndex k) {
  return lower_of(((const CutBranch *)cuts)[k].groups);
}

/* A counting sort by the lower group, and then a sum for each higher one within a row. */
static Branches sum_cuts(Part *part, const Graph *graph, const CutBranch *cut, LocalIndex count) {
  LocalIndex *start = CN_ZEROED(part, LIFE_SCRATCH, graph->count + 2, LocalIndex);
  LocalIndex *order = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  cn_counting_sort(cut, count, lower_group, graph->count, start, order);
  Branches branches = {.pair = CN_TAKE(part, LIFE_SCRATCH, count, Pair)};
  branches.g = CN_TAKE(part, LIFE_SCRATCH, count, double);
  double *sum = CN_ZEROED(part, LIFE_SCRATCH, graph->count + graph->ghost_count, double);
  for (LocalIndex a = 0; a < graph->count; a++) {
    const LocalIndex first = branches.count;
    for (LocalIndex k = start[a]; k < start[a + 1]; k++) {
      const CutBranch *own = &cut[order[k]];
      __builtin_prefetch(&cut[order[cn_ahead(k, count)]]);
      const LocalIndex b = own->groups.first ^ own->groups.second ^ a;
      branches.pair[branches.count] = (Pair){a, b};
      branches.count += (sum[b] == 0) & (own->g > 0);
      sum[b] += own->g;
    }
    for (LocalIndex e = first; e < branches.count; e++) {
      branches.g[e] = sum[branches.pair[e].second];
      sum[branches.pair[e].second] = 0;
    }
  }
  cn_give(part, order);
  return branches;
}

Quotient cn_quotient(Part *part, const System *system, LocalIndex group_count,
                     const LocalIndex *group) {
  const Branches branches = system->branches ? *system->branches : system->remaining;
  Graph graph = {.count = group_count};
  group = name_ghosts(part, system, group, &graph);
  const BranchSubset candidates = find_candidates(part, branches, group);
  CutBranch *cut = CN_TAKE(part, LIFE_SCRATCH, candidates.count, CutBranch);
  const LocalIndex cut_count = list_cuts(branches, system->state, group, candidates, cut);
  const Branches sums = sum_cuts(part, &graph, cut, cut_count);
  cn_rows_fill(part, LIFE_SCRATCH, &sums, &graph);
  const double *g = cn_rows_conductances(part, LIFE_SCRATCH, &sums, &graph);
  cn_give(part, sums.pair);
  cn_give(part, sums.g);
  const uint8_t *state = cn_all_free(part, LIFE_SCRATCH, graph.count + graph.ghost_count);
  return (Quotient){{.graph = graph, .g = g, .state = state}, cut_count, cut};
}
