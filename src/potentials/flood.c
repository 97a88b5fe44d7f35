#include "potentials/flood.h"

#include <string.h>

/* Wires are graded in steps of a factor 16 down from the strongest; within a grade, first come,
 * first served, which keeps the paths short. */
enum { GRADE_SHIFT = 54, GRADES = 516, BASIN_PENALTY = 2, NEW_BASIN = -1, UNREACHED = -1 };

typedef struct Entry {
  LocalIndex node, next;
} Entry;

typedef struct Spread {
  Part *part;
  const System *system;
  Flood *flood;
  int64_t strongest; /* the bits of a positive double rise with its value */
  uint16_t *grade;   /* the best offer to each node; 0 if it takes none */
  Entry *entry;
  LocalIndex entries, entry_room;
  LocalIndex head[GRADES], tail[GRADES];
  int best; /* no queue before it has an entry */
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

CN_INLINE void offer(Spread *spread, LocalIndex node, int grade, LocalIndex basin) {
  if (grade >= spread->grade[node]) {
    return;
  }
  spread->grade[node] = (uint16_t)grade;
  spread->flood->basin[node] = basin;
  if (spread->entries == spread->entry_room) {
    spread->entry_room = cn_local_count(spread->part, 2 * (int64_t)spread->entries, "contacts");
    spread->entry =
        cn_resize(spread->part, spread->entry, spread->entries, spread->entry_room, sizeof(Entry));
  }
  spread->entry[spread->entries] = (Entry){node, -1};
  *(spread->head[grade] < 0 ? &spread->head[grade] : &spread->entry[spread->tail[grade]].next) =
      spread->entries;
  spread->tail[grade] = spread->entries++;
  spread->best = grade < spread->best ? grade : spread->best;
}

/* Entries mostly leave in the order that they came, so the rows of the next are fetched early. */
CN_INLINE void look_ahead(const Spread *spread, LocalIndex entry) {
  enum { NEAR = 6, FAR = 12 };
  const System *system = spread->system;
  if (entry + FAR < spread->entries) {
    const LocalIndex row = system->graph.start[spread->entry[entry + NEAR].node];
    __builtin_prefetch(&system->graph.start[spread->entry[entry + FAR].node]);
    __builtin_prefetch(&system->ground[spread->entry[entry + NEAR].node]);
    __builtin_prefetch(&system->graph.to[row]);
    __builtin_prefetch(&system->g[row]);
    __builtin_prefetch(&system->g[row] + 4);
  }
}

/* The next node to be reached, or -1. */
CN_INLINE LocalIndex next_node(Spread *spread) {
  while (spread->best < GRADES) {
    const LocalIndex first = spread->head[spread->best];
    if (first < 0) {
      spread->best++;
    } else {
      spread->head[spread->best] = spread->entry[first].next;
      look_ahead(spread, first);
      if (spread->flood->order[spread->entry[first].node] == UNREACHED) {
        return spread->entry[first].node;
      }
    }
  }
  return -1;
}

/* Arcs fill their block from the end, since the last node reached drains first. */
CN_INLINE void reach(Spread *spread, LocalIndex v) {
  const System *system = spread->system;
  Flood *flood = spread->flood;
  if (flood->basin[v] == NEW_BASIN) {
    flood->basin[v] = flood->basin_count++;
  }
  const LocalIndex basin = flood->basin[v];
  Arc *arc = spread->next_arc;
  double total = basin == 0 ? system->ground[v] : 0;
  spread->grade[v] = 0;
  for (LocalIndex e = system->graph.start[v]; e < system->graph.start[v + 1]; e++) {
    const LocalIndex w = system->graph.to[e];
    const bool drains = (flood->order[w] != UNREACHED) & (flood->basin[w] == basin);
    arc[-1] = (Arc){v, w, system->g[e]};
    arc -= drains;
    total += drains * system->g[e];
    offer(spread, w, grade_of(spread, system->g[e]), basin);
  }
  flood->drain.resistance[v] = total > 0 ? 1 / total : 0;
  spread->next_arc = arc;
}

/* Returns the number of free nodes. */
static LocalIndex seed(Spread *spread) {
  const System *system = spread->system;
  const Graph *graph = &system->graph;
  LocalIndex free_count = 0;
  double strongest = 0;
  for (LocalIndex e = 0; e < cn_graph_edges(graph); e++) {
    strongest = cn_max(strongest, system->g[e]);
  }
  spread->strongest = bits_of(strongest);
  memset(spread->head, -1, sizeof spread->head);
  for (LocalIndex v = 0; v < graph->count; v++) {
    spread->grade[v] = system->state[v] ? UINT16_MAX : 0;
    free_count += system->state[v] != NODE_FIXED;
    if (system->ground[v] > 0) {
      offer(spread, v, grade_of(spread, system->ground[v]), 0);
    }
  }
  LocalIndex v = 0;
  for (LocalIndex e = 0; e < cn_graph_edges(graph) && graph->ghost_count > 0; e++) {
    if (graph->to[e] >= graph->count && system->state[graph->to[e]]) {
      while (graph->start[v + 1] <= e) {
        v++;
      }
      offer(spread, v, grade_of(spread, system->g[e]) + BASIN_PENALTY, NEW_BASIN);
    }
  }
  return free_count;
}

Flood cn_flood(Part *part, const System *system) {
  const Graph *graph = &system->graph;
  const LocalIndex total = graph->count + graph->ghost_count;
  const LocalIndex arc_room = cn_graph_edges(graph) / 2 + 1;
  Flood flood = {.drain.count = graph->count, .basin_count = 1};
  flood.basin = CN_ZEROED(part, LIFE_SOLVE, total, LocalIndex);
  flood.order = CN_TAKE(part, LIFE_SCRATCH, total, LocalIndex);
  memset(flood.order, UNREACHED, (size_t)total * sizeof *flood.order);
  flood.drain.resistance = CN_ZEROED(part, LIFE_SOLVE, graph->count, double);
  Arc *arcs_end = CN_TAKE(part, LIFE_SOLVE, arc_room, Arc) + arc_room;

  Spread spread = {
      .part = part, .system = system, .flood = &flood, .best = GRADES, .next_arc = arcs_end};
  spread.grade = CN_ZEROED(part, LIFE_SCRATCH, total, uint16_t);
  spread.entry_room = cn_local_count(part, (int64_t)graph->count * 5 / 4 + 1, "particles");
  spread.entry = CN_TAKE(part, LIFE_SCRATCH, spread.entry_room, Entry);
  const LocalIndex free_count = seed(&spread);
  LocalIndex reached = 0;
  for (LocalIndex v = next_node(&spread); v >= 0; v = next_node(&spread)) {
    reach(&spread, v);
    flood.order[v] = reached++;
  }
  if (reached != free_count) {
    cn_raise(part, CONDNET_ERROR_SOLVER, "the conductances differ too much to bound the error");
  }
  flood.drain.arc = spread.next_arc;
  flood.drain.arc_count = (LocalIndex)(arcs_end - spread.next_arc);
  for (Arc *arc = spread.next_arc; arc < arcs_end; arc++) {
    arc->share *= flood.drain.resistance[arc->from];
  }
  cn_give(part, spread.entry);
  cn_give(part, spread.grade);
  return flood;
}
