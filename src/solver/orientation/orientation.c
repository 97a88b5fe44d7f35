#include "solver/orientation/orientation.h"

#include <string.h>

#include "parallel/scratch_array.h"

/* Branches are graded in steps of a factor 16 down from the strongest, but for outliers; within a
 * grade, first come, first served, which keeps the paths short. */
enum { GRADE_SHIFT = 54, HALF_GRADE = 4, GRADES = 516, SUBDOMAIN_PENALTY = 2, NEW_SUBDOMAIN = -1 };

/* A node's mark is one of these, or OFFERED plus the grade of its best offer. */
enum { REACHED, BARRED, OFFERED, UNTOUCHED = UINT16_MAX };

typedef struct QueueEntry {
  LocalIndex node, next;
} QueueEntry;

/* The nodes that have an offer. */
typedef struct Queue {
  LocalIndex *line;  /* those of grade 0, which most networks use alone */
  QueueEntry *entry; /* a list for each other grade */
  LocalIndex entries, entry_room;
  LocalIndex head[GRADES], tail[GRADES];
  int best; /* no list before it has an entry */
} Queue;

typedef struct Spread {
  Part *part;
  System system;
  Orientation orientation;
  int64_t strongest; /* the bits of a positive double rise with its value */
  uint16_t *mark;
  Queue *queue;
  LocalIndex *front, *back; /* of the queue's line */
  Arc *next_arc;
} Spread;

CN_INLINE int64_t bits_of(double value) {
  int64_t bits;
  memcpy(&bits, &value, sizeof bits);
  return bits;
}

CN_INLINE int grade_of(const Spread *spread, double g) {
  const int64_t below = spread->strongest - bits_of(g);
  return below > 0 ? (int)(below >> GRADE_SHIFT) : 0;
}

static void enlist(Part *part, Queue *queue, LocalIndex node, int grade) {
  queue->entry = cn_grow(part, queue->entry, queue->entries, &queue->entry_room, sizeof(QueueEntry),
                         "contacts");
  queue->entry[queue->entries] = (QueueEntry){node, -1};
  *(queue->head[grade] < 0 ? &queue->head[grade] : &queue->entry[queue->tail[grade]].next) =
      queue->entries;
  queue->tail[grade] = queue->entries++;
  queue->best = grade < queue->best ? grade : queue->best;
}

/* Without ghosts there is only subdomain 0, so `shared` is false and subdomains are not looked at.
 */
CN_INLINE void offer(Spread *spread, LocalIndex node, int grade, LocalIndex subdomain,
                     bool shared) {
  const int mark = spread->mark[node];
  const int gain = OFFERED + grade - mark;
  const int better = (int)((unsigned)gain >> 31); /* as a sum, since a branch would be a guess */
  spread->mark[node] = (uint16_t)(mark + (gain & -better));
  if (shared) {
    spread->orientation.subdomain[node] +=
        (subdomain - spread->orientation.subdomain[node]) & -better;
  }
  if (grade == 0) {
    *spread->back = node;
    spread->back += better;
  } else if (better) {
    enlist(spread->part, spread->queue, node, grade);
  }
}

CN_INLINE void fetch_row(const Spread *spread, LocalIndex near, LocalIndex far) {
  const System *system = &spread->system;
  const LocalIndex row = system->graph.start[near];
  __builtin_prefetch(&system->graph.start[far]);
  __builtin_prefetch(&system->ground[near]);
  __builtin_prefetch(&spread->orientation.flow.resistance[near]);
  __builtin_prefetch(&system->graph.to[row]);
  __builtin_prefetch(&system->g[row]);
  __builtin_prefetch(&system->g[row] + 4);
}

/* The next node to be reached, or -1. Nodes mostly leave in the order that they came, so the rows
 * of the next are fetched early. */
CN_INLINE LocalIndex next_node(Spread *spread) {
  enum { NEAR = 6, FAR = 12 };
  if (spread->front < spread->back) {
    if (spread->back - spread->front > FAR) {
      fetch_row(spread, spread->front[NEAR], spread->front[FAR]);
    }
    return *spread->front++;
  }
  Queue *queue = spread->queue;
  while (queue->best < GRADES) {
    const LocalIndex first = queue->head[queue->best];
    if (first < 0) {
      queue->best++;
      continue;
    }
    const QueueEntry *entry = &queue->entry[first];
    queue->head[queue->best] = entry->next;
    if (first + FAR < queue->entries) {
      fetch_row(spread, entry[NEAR].node, entry[FAR].node);
    }
    if (spread->mark[entry->node] != REACHED) {
      return entry->node;
    }
  }
  return -1;
}

/* Arcs fill their block from the end, since the last node reached drains first. */
CN_INLINE void reach(Spread *spread, LocalIndex v, bool shared) {
  const System *system = &spread->system;
  Orientation *orientation = &spread->orientation;
  if (shared && orientation->subdomain[v] == NEW_SUBDOMAIN) {
    orientation->subdomain[v] = orientation->subdomain_count++;
  }
  const LocalIndex subdomain = shared ? orientation->subdomain[v] : 0;
  Arc *arc = spread->next_arc;
  double total = subdomain == 0 ? system->ground[v] : 0;
  spread->mark[v] = BARRED;
  const ptrdiff_t end = system->graph.start[v + 1];
  for (ptrdiff_t e = system->graph.start[v]; e < end; e++) {
    const LocalIndex w = system->graph.to[e];
    const double g = system->g[e];
    arc[-1].to = w;
    arc[-1].share = g;
    arc -= (spread->mark[w] == REACHED) & (!shared || orientation->subdomain[w] == subdomain);
    if (bits_of(g) > spread->strongest - (INT64_C(1) << GRADE_SHIFT)) {
      offer(spread, w, 0, subdomain, shared);
    } else {
      offer(spread, w, grade_of(spread, g), subdomain, shared);
    }
  }
  spread->mark[v] = REACHED;
  for (Arc *own = arc; own < spread->next_arc; own++) {
    own->from = v;
    total += own->share;
  }
  const double resistance = orientation->flow.resistance[v] = total > 0 ? 1 / total : 0;
  while (spread->next_arc > arc) {
    (--spread->next_arc)->share *= resistance;
  }
}

/* Where the grades start. A few outliers would otherwise push all other branches into the lists. */
CN_KERNEL double strongest_branch(const System *system) {
  const LocalIndex branches = cn_graph_branches(&system->graph);
  Vec4 most = {0};
  Vec4 sum = {0};
  LocalIndex e = 0;
  for (; e + 4 <= branches; e += 4) {
    most = cn_most(most, *(const Vec4 *)(system->g + e));
    sum += *(const Vec4 *)(system->g + e);
  }
  for (; e < branches; e++) {
    most[0] = cn_max(most[0], system->g[e]);
    sum[0] += system->g[e];
  }
  const double mean = (sum[0] + sum[1] + sum[2] + sum[3]) / cn_max(branches, 1);
  return cn_min(cn_largest(most), HALF_GRADE * mean);
}

/* Returns the number of free nodes. */
CN_INLINE LocalIndex seed(Spread *spread) {
  const System *system = &spread->system;
  const Graph *graph = &system->graph;
  LocalIndex free_count = 0;
  for (LocalIndex v = 0; v < graph->count + graph->ghost_count; v++) {
    const bool is_free = v < graph->count && system->state[v] != NODE_FIXED;
    spread->mark[v] = is_free ? UNTOUCHED : BARRED;
    free_count += is_free;
  }
  for (LocalIndex v = 0; v < graph->count; v++) {
    if (system->ground[v] > 0) {
      offer(spread, v, grade_of(spread, system->ground[v]), 0, true);
    }
  }
  LocalIndex v = 0;
  for (LocalIndex e = 0; e < cn_graph_branches(graph) && graph->ghost_count > 0; e++) {
    if (graph->to[e] >= graph->count && system->state[graph->to[e]]) {
      while (graph->start[v + 1] <= e) {
        v++;
      }
      offer(spread, v, grade_of(spread, system->g[e]) + SUBDOMAIN_PENALTY, NEW_SUBDOMAIN, true);
    }
  }
  return free_count;
}

Orientation cn_orient(Part *part, const System *system) {
  const Graph *graph = &system->graph;
  const LocalIndex total = graph->count + graph->ghost_count;
  const LocalIndex arc_room = cn_graph_branches(graph) / 2 + 1;
  Orientation orientation = {.flow.count = graph->count, .subdomain_count = 1};
  orientation.subdomain = CN_ZEROED(part, LIFE_SOLVE, total, LocalIndex);
  orientation.order = CN_TAKE(part, LIFE_SCRATCH, graph->count, LocalIndex);
  orientation.flow.resistance = CN_ZEROED(part, LIFE_SOLVE, graph->count, double);
  Arc *arcs_end = CN_TAKE(part, LIFE_SOLVE, arc_room, Arc) + arc_room;

  Queue queue = {.entry_room = graph->count / 8 + 64, .best = GRADES};
  memset(queue.head, -1, sizeof queue.head);
  queue.line = CN_TAKE(part, LIFE_SCRATCH, graph->count + 1, LocalIndex);
  uint16_t *mark = CN_TAKE(part, LIFE_SCRATCH, total, uint16_t);
  queue.entry = CN_TAKE(part, LIFE_SCRATCH, queue.entry_room, QueueEntry);
  Spread spread = {part,    *system, orientation, bits_of(strongest_branch(system)),
                   mark,    &queue,  queue.line,  queue.line,
                   arcs_end};
  const LocalIndex free_count = seed(&spread);
  for (LocalIndex turn = 0; turn < free_count; turn++) {
    const LocalIndex v = orientation.order[turn] = next_node(&spread);
    if (v < 0) {
      cn_raise(part, CONDNET_ERROR_SOLVER, "the conductances differ too much to bound the error");
    }
    if (graph->ghost_count > 0) {
      reach(&spread, v, true);
    } else {
      reach(&spread, v, false);
    }
  }
  orientation = spread.orientation;
  orientation.flow.arc = spread.next_arc;
  orientation.flow.arc_count = (LocalIndex)(arcs_end - spread.next_arc);
  cn_give(part, queue.entry);
  cn_give(part, queue.line);
  cn_give(part, mark);
  return orientation;
}
