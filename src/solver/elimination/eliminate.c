#include <stdlib.h>
#include <string.h>

#include "base/scramble.h"
#include "solver/elimination/elimination.h"
#include "solver/elimination/internal.h"

enum { CHAIN_BRANCHES = 2, EXACT_BRANCHES = 4, MOST_EXACT_BRANCHES = 8 };

typedef struct StarBranch {
  double g;
  double later; /* the sum of g over the branches after this one */
  LocalIndex to;
} StarBranch;

typedef struct Eliminator {
  Schur schur;
  Sweep sweep;
  LocalIndex arc_room;
  StarBranch *star; /* of the node being eliminated */
  LocalIndex star_room;
  uint64_t draws;
} Eliminator;

static void make_room(Eliminator *work, LocalIndex branches) {
  Part *part = work->schur.part;
  Sweep *sweep = &work->sweep;
  if (work->arc_room - sweep->arc_count < branches) {
    work->arc_room = cn_local_count(part, (int64_t)work->arc_room * 3 / 2 + branches, "contacts");
    sweep->arc = cn_resize(part, sweep->arc, sweep->arc_count, work->arc_room, sizeof(Arc));
  }
  if (branches > work->star_room) {
    work->star_room = branches;
    work->star = cn_resize(part, work->star, 0, (size_t)branches, sizeof(StarBranch));
  }
}

/* Removes a tidy node, passing its ground on. Leaves its branches in the star, and returns 1 / W.
 */
CN_INLINE double take_star(Eliminator *work, LocalIndex v) {
  Schur *schur = &work->schur;
  const SchurNode node = schur->node[v];
  if (node.length > work->star_room || work->arc_room - work->sweep.arc_count < node.length) {
    make_room(work, node.length);
  }
  double total = schur->ground[v];
  for (LocalIndex k = 0; k < node.length; k++) {
    total += schur->g[node.first + k];
  }
  const double resistance = total > 1e-300 ? 1 / total : 0;
  schur->node[v].gone = true;
  work->sweep.resistance[v] = resistance;
  for (LocalIndex k = 0; k < node.length; k++) {
    const StarBranch branch = {.g = schur->g[node.first + k], .to = schur->to[node.first + k]};
    work->star[k] = branch;
    work->sweep.arc[work->sweep.arc_count++] = (Arc){v, branch.to, branch.g * resistance};
    schur->ground[branch.to] += branch.g * resistance * schur->ground[v];
    cn_schur_unhook(schur, branch.to, v);
  }
  return resistance;
}

/* The clique of the branches from `first` on. */
CN_INLINE void connect_all(Eliminator *work, LocalIndex first, LocalIndex branches,
                           double resistance) {
  const StarBranch *star = work->star;
  for (LocalIndex a = first + 1; a < branches; a++) {
    for (LocalIndex b = first; b < a; b++) {
      cn_schur_connect(&work->schur, star[a].to, star[b].to, star[a].g * resistance * star[b].g);
    }
  }
}

static void eliminate_exactly(Eliminator *work, LocalIndex v) {
  const LocalIndex branches = work->schur.node[v].length;
  connect_all(work, 0, branches, take_star(work, v));
}

static int by_conductance(const void *left, const void *right) {
  const StarBranch *a = left;
  const StarBranch *b = right;
  return a->g != b->g ? (a->g > b->g) - (a->g < b->g) : (a->to > b->to) - (a->to < b->to);
}

/* A short star is sorted by counting, which has no branch to mispredict. */
static void sort_star(StarBranch *star, LocalIndex branches) {
  if (branches > CN_SHORT_LIST) {
    qsort(star, (size_t)branches, sizeof *star, by_conductance);
    return;
  }
  StarBranch unsorted[CN_SHORT_LIST];
  int32_t key[CN_SHORT_LIST + 4]; /* the leading bits of g, and then the place */
  for (LocalIndex k = 0; k < branches; k++) {
    uint64_t bits;
    memcpy(&bits, &star[k].g, sizeof bits);
    key[k] = (int32_t)(bits >> 32) / CN_SHORT_LIST * CN_SHORT_LIST + k;
    unsorted[k] = star[k];
  }
  *(Vec4i *)(key + branches) = (Vec4i){0} + INT32_MAX;
  for (LocalIndex k = 0; k < branches; k++) {
    Vec4i lower = {0};
    for (LocalIndex l = 0; l < branches; l += 4) {
      lower -= *(const Vec4i *)(key + l) < key[k];
    }
    star[lower[0] + lower[1] + lower[2] + lower[3]] = unsorted[k];
  }
}

/* Each branch, from the weakest up, gives its whole share of the clique to one stronger neighbour,
 * drawn in proportion to g. The strongest few would add most of the variance, so their clique is
 * exact. */
static void eliminate_by_sample(Eliminator *work, LocalIndex v) {
  const LocalIndex branches = work->schur.node[v].length;
  const double resistance = take_star(work, v);
  StarBranch *star = work->star;
  sort_star(star, branches);
  star[branches - 1].later = 0;
  for (LocalIndex k = branches - 1; k > 0; k--) {
    star[k - 1].later = star[k].later + star[k].g;
  }
  for (LocalIndex a = 0; a + EXACT_BRANCHES < branches; a++) {
    const double draw = (double)(cn_scramble(work->draws++) >> 11) * 0x1p-53 * star[a].later;
    LocalIndex b = a + 1;
    for (LocalIndex left = branches - b; left > 1; left -= left / 2) {
      b += star[b + left / 2 - 1].later > draw ? left / 2 : 0;
    }
    cn_schur_connect(&work->schur, star[a].to, star[b].to, star[a].g * resistance * star[a].later);
  }
  connect_all(work, branches - EXACT_BRANCHES, branches, resistance);
}

CN_INLINE bool may_go(Schur *schur, LocalIndex v, LocalIndex most_branches) {
  const SchurNode *node = &schur->node[v];
  if (node->gone || node->shared) {
    return false;
  }
  if (node->untidy && node->length <= CN_SHORT_LIST) {
    cn_schur_tidy(schur, v);
  }
  return node->length <= most_branches;
}

/* Eliminates those of the `count` living nodes that have few enough branches, and returns how many
 * are left. They are listed first, in `due`, since a branch would be a guess. */
static LocalIndex exact_round(Eliminator *work, LocalIndex most_branches, LocalIndex *living,
                              LocalIndex count, LocalIndex *due) {
  Schur *schur = &work->schur;
  LocalIndex due_count = 0;
  for (LocalIndex k = 0; k < count; k++) {
    const SchurNode *node = &schur->node[living[k]];
    due[due_count] = living[k];
    due_count += (node->length <= most_branches) | node->untidy;
  }
  for (LocalIndex k = 0; k < due_count; k++) {
    if (may_go(schur, due[k], most_branches)) {
      eliminate_exactly(work, due[k]);
    }
  }
  LocalIndex left = 0;
  for (LocalIndex k = 0; k < count; k++) {
    const LocalIndex v = living[left] = living[k];
    left += !schur->node[v].gone;
  }
  return left;
}

/* The nodes that may be eliminated. Scratch. */
static LocalIndex *list_living(const Schur *schur, LocalIndex *count) {
  LocalIndex *living = CN_TAKE(schur->part, LIFE_SCRATCH, schur->count, LocalIndex);
  *count = 0;
  for (LocalIndex v = 0; v < schur->count; v++) {
    if (!schur->node[v].gone && !schur->node[v].shared) {
      living[(*count)++] = v;
    }
  }
  return living;
}

/* Repeats until a round finds few nodes. Returns how many are left. */
static LocalIndex peel(Eliminator *work, LocalIndex most_branches, LocalIndex *living,
                       LocalIndex count, LocalIndex *due) {
  enum { FEW = 16 };
  LocalIndex before;
  do {
    before = count;
    count = exact_round(work, most_branches, living, count, due);
  } while (before - count > before / FEW);
  return count;
}

/* Eliminates nodes with no more branches than the mean, no two of them neighbours, so that the
 * errors of sampling do not pile up in one place. Returns how many of `living` are left. */
static LocalIndex sample_round(Eliminator *work, LocalIndex *living, LocalIndex count,
                               uint8_t round) {
  Schur *schur = &work->schur;
  int64_t branches = 0;
  for (LocalIndex k = 0; k < count; k++) {
    if (schur->node[living[k]].untidy) {
      cn_schur_tidy(schur, living[k]);
    }
    branches += schur->node[living[k]].length;
  }
  const LocalIndex most_branches = (LocalIndex)(branches / count) + 1;
  LocalIndex left = 0;
  for (LocalIndex k = 0; k < count; k++) {
    const LocalIndex v = living[k];
    if (schur->node[v].round == round || schur->node[v].length > most_branches) {
      living[left++] = v;
      continue;
    }
    const LocalIndex length = schur->node[v].length;
    (length <= EXACT_BRANCHES ? eliminate_exactly : eliminate_by_sample)(work, v);
    for (LocalIndex w = 0; w < length; w++) {
      schur->node[work->star[w].to].round = round;
    }
  }
  return left;
}

static Eliminator start(Part *part, const System *system, int64_t arc_room, double growth) {
  Eliminator work = {.schur = cn_schur_load(part, system, growth), .star_room = CN_SHORT_LIST};
  work.sweep.count = system->graph.count;
  work.sweep.resistance = CN_ZEROED(part, LIFE_SOLVE, work.sweep.count, double);
  work.arc_room = cn_local_count(part, arc_room, "contacts");
  work.sweep.arc = CN_TAKE(part, LIFE_SOLVE, work.arc_room, Arc);
  work.star = CN_TAKE(part, LIFE_SCRATCH, work.star_room, StarBranch);
  return work;
}

static Elimination finish(Eliminator *work, const System *system, Lifetime lifetime) {
  Elimination result = {.sweep = work->sweep};
  cn_arena_shrink(result.sweep.arc, result.sweep.arc_count * sizeof(Arc));
  result.rest = cn_schur_rest(&work->schur, system, lifetime, &result.kept);
  cn_give(work->schur.part, work->star);
  cn_schur_close(&work->schur);
  return result;
}

Elimination cn_eliminate_sparse(Part *part, const System *system) {
  Eliminator work = start(part, system, (int64_t)system->graph.count * 5 / 2, 4.0 / 3);
  LocalIndex count = 0;
  LocalIndex *living = list_living(&work.schur, &count);
  LocalIndex *due = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  /* Near the threshold the network is so thin that larger stars add few branches either. */
  for (LocalIndex most_branches = CHAIN_BRANCHES; most_branches <= MOST_EXACT_BRANCHES;
       most_branches++) {
    const LocalIndex left = peel(&work, most_branches, living, count, due);
    if (most_branches >= EXACT_BRANCHES && 2 * left >= count) {
      break;
    }
    count = left;
  }
  cn_give(part, due);
  cn_give(part, living);
  return finish(&work, system, LIFE_SOLVE);
}

Elimination cn_eliminate_strong(Part *part, const System *system, double strong) {
  enum { MOST_BRANCHES = 24 };
  Eliminator work = start(part, system, system->graph.count, 2);
  const Schur *schur = &work.schur;
  for (LocalIndex v = 0; v < schur->count; v++) {
    double most = 0;
    for (LocalIndex k = 0; k < schur->node[v].length; k++) {
      most = cn_max(most, schur->g[schur->node[v].first + k]);
    }
    /* The mesh grows as the square of the star, and pays only for a branch as much stronger. */
    const double size = schur->node[v].length / (double)EXACT_BRANCHES;
    if (most > strong * size * size && system->state[v] == NODE_FREE &&
        may_go(&work.schur, v, MOST_BRANCHES)) {
      eliminate_exactly(&work, v);
    }
  }
  Elimination result = finish(&work, system, LIFE_SOLVE);
  uint8_t *state = CN_TAKE(part, LIFE_SOLVE, result.rest.graph.count, uint8_t);
  for (LocalIndex k = 0; k < result.rest.graph.count; k++) {
    state[k] = system->state[result.kept[k]];
  }
  result.rest.state = state;
  return result;
}

/* So many nodes go through several rounds at a time, while their lists are in the cache. */
enum { IN_CACHE = 4096, ROUNDS_IN_CACHE = 5 };

Elimination cn_eliminate_sampled(Part *part, const System *system) {
  Eliminator work = start(part, system, (int64_t)cn_graph_branches(&system->graph) * 3, 4.0 / 3);
  LocalIndex count = 0;
  LocalIndex *living = list_living(&work.schur, &count);
  for (unsigned round = 0; count > 0;) {
    LocalIndex left = 0;
    for (LocalIndex first = 0; first < count; first += IN_CACHE) {
      LocalIndex own = count - first < IN_CACHE ? count - first : IN_CACHE;
      for (int k = 0; k < ROUNDS_IN_CACHE && own > 0; k++) {
        own = sample_round(&work, living + first, own, (uint8_t)(round++ % UINT8_MAX + 1));
      }
      memmove(living + left, living + first, (size_t)own * sizeof *living);
      left += own;
    }
    count = left;
  }
  cn_give(part, living);
  return finish(&work, system, LIFE_SCRATCH);
}
