/* Gauss-Seidel steps at only those nodes where the residual is large (Southwell's relaxation). In a
 * steady series nearly all the error of a first guess lies round the few branches that have come or
 * gone. A step at one node in twenty then does as much as two iterations on all of them. */
#include "solver/iterative/internal.h"

/* A step costs as much as an iteration does at about so many nodes; more steps are not taken. */
enum { NODES_A_STEP = 8, MOST_NEIGHBORS = 32 };

/* A node is relaxed if that removes about this share of the mean energy of a branch. */
static const double least_gain = 3e-3;

typedef struct Worklist {
  LocalIndex *node;
  LocalIndex count, room;
  uint8_t *is_listed; /* of each node */
  Vec4 weight;        /* a node is due if weight . residual^2 is above 1 */
} Worklist;

CN_INLINE bool is_due(const Worklist *list, Vec4 residual) {
  return cn_dot3(list->weight * residual, residual) > 1;
}

/* Returns the energy that it removes. It leaves a hub as it is, and a node that another part would
 * have to hear of. */
CN_INLINE Vec4 relax_node(const System *system, const Incidence *incidence, LocalIndex v, Vec4 *x,
                          Vec4 *residual, Worklist *list) {
  LocalIndex neighbor[MOST_NEIGHBORS];
  double g[MOST_NEIGHBORS];
  int count = 0;
  double diagonal = system->state[v] == NODE_FREE ? system->ground[v] : 0;
  if (system->state[v] == NODE_FIXED || incidence->star[v].degree > MOST_NEIGHBORS) {
    return (Vec4){0};
  }
  for (End end = incidence->star[v].head; end >= 0; end = incidence->next[end]) {
    const LocalIndex w = cn_far_node(incidence, end);
    if (w >= system->graph.count) {
      return (Vec4){0};
    }
    if (w != v && system->state[w] != NODE_FIXED) {
      neighbor[count] = w;
      diagonal += g[count++] = incidence->branches.g[end >> 1];
    }
  }
  if (diagonal == 0) {
    return (Vec4){0};
  }
  const Vec4 charge = residual[v];
  const Vec4 change = charge * (1 / diagonal);
  x[v] += change;
  residual[v] = (Vec4){0};
  list->is_listed[v] = false;
  for (int k = 0; k < count; k++) {
    const LocalIndex w = neighbor[k];
    residual[w] += g[k] * change;
    const bool joins = is_due(list, residual[w]) & !list->is_listed[w];
    list->node[list->count] = w;
    list->is_listed[w] |= joins;
    list->count += joins;
  }
  return charge * change;
}

CN_KERNEL void relax(const Problem *problem, const Worklist *empty, Vec4 *residual, Vec4 *removed) {
  const System system = *problem->matrix;
  const Incidence incidence = *system.incidence;
  Worklist list = *empty;
  const Alterations altered = system.altered; /* if known, no other node has become due */
  for (LocalIndex k = 0; k < (altered.are_known ? altered.count : system.graph.count); k++) {
    const LocalIndex v = altered.are_known ? altered.node[k] : k;
    if (__builtin_expect(is_due(&list, residual[v]), 0)) {
      if (list.count == list.room) {
        return;
      }
      list.is_listed[v] = true;
      list.node[list.count++] = v;
    }
  }
  Vec4 sum = {0};
  for (LocalIndex k = 0; k < list.count && list.count <= list.room; k++) {
    sum += relax_node(&system, &incidence, list.node[k], problem->x, residual, &list);
  }
  *removed = sum;
}

Vec4 cn_relax_locally(Part *part, const Problem *problem, Vec4 energy, Vec4 *residual) {
  const System *system = problem->matrix;
  const double branches = cn_reduce_one(part, REDUCE_SUM, system->branches->count);
  const double diagonal = cn_typical_conductance(system->branches) * 2 * system->branches->count /
                          (system->graph.count + 1);
  Worklist list = {.room = system->graph.count / NODES_A_STEP};
  list.weight = cn_lane_ratio(cn_all(branches), least_gain * diagonal * energy, (Vec4){0});
  list.node = CN_TAKE(part, LIFE_SCRATCH, list.room + MOST_NEIGHBORS, LocalIndex);
  list.is_listed = CN_ZEROED(part, LIFE_SCRATCH, system->graph.count, uint8_t);
  Vec4 removed = {0};
  relax(problem, &list, residual, &removed);
  cn_give(part, list.is_listed);
  cn_give(part, list.node);
  return cn_sum_lanes(part, removed);
}
