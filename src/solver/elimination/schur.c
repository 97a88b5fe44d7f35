#include <string.h>

#include "solver/elimination/internal.h"

enum { SPARE_BRANCHES = 2 };

static void take_branches(Schur *schur, int64_t room) {
  schur->room = cn_local_count(schur->part, room, "contacts");
  schur->to = CN_TAKE(schur->part, LIFE_SCRATCH, room + CN_LOOK, LocalIndex);
  memset(schur->to, -1, ((size_t)room + CN_LOOK) * sizeof *schur->to); /* a search reads on */
  schur->g = CN_TAKE(schur->part, LIFE_SCRATCH, schur->room, double);
  schur->used = 0;
}

/* Branches in parallel, as to two images of one particle, become one. */
static void load_node(Schur *schur, const System *system, LocalIndex v) {
  const Graph *graph = &system->graph;
  SchurNode node = {.first = schur->used};
  for (LocalIndex e = graph->start[v]; e < graph->start[v + 1]; e++) {
    const LocalIndex w = graph->to[e];
    if (w != v && system->state[w]) {
      node.untidy |= schur->place[w] == v;
      node.shared |= w >= graph->count;
      schur->place[w] = v;
      schur->to[node.first + node.length] = w;
      schur->g[node.first + node.length++] = system->g[e];
    }
  }
  node.room = node.length + SPARE_BRANCHES;
  schur->used += node.room;
  schur->node[v] = node;
}

Schur cn_schur_load(Part *part, const System *system, double growth) {
  const Graph *graph = &system->graph;
  const LocalIndex total = graph->count + graph->ghost_count;
  Schur schur = {.part = part, .count = graph->count};
  schur.node = CN_TAKE(part, LIFE_SCRATCH, total, SchurNode);
  schur.ground = CN_TAKE(part, LIFE_SCRATCH, graph->count, double);
  memcpy(schur.ground, system->ground, (size_t)graph->count * sizeof *schur.ground);
  schur.place = CN_TAKE(part, LIFE_SCRATCH, total, LocalIndex);
  memset(schur.place, -1, (size_t)total * sizeof *schur.place);
  int64_t branches = 0;
  for (LocalIndex v = 0; v < graph->count; v++) {
    branches += system->state[v] ? graph->start[v + 1] - graph->start[v] + SPARE_BRANCHES : 0;
  }
  take_branches(&schur, (int64_t)(growth * (double)branches) + 64);
  for (LocalIndex v = 0; v < total; v++) {
    if (v < graph->count && system->state[v]) {
      load_node(&schur, system, v);
    } else {
      schur.node[v] = (SchurNode){.gone = !system->state[v]};
    }
  }
  memset(schur.place, -1, (size_t)total * sizeof *schur.place);
  return schur;
}

void cn_schur_close(Schur *schur) {
  cn_give(schur->part, schur->node);
  cn_give(schur->part, schur->ground);
  cn_give(schur->part, schur->to);
  cn_give(schur->part, schur->g);
  cn_give(schur->part, schur->place);
}

void cn_schur_tidy(Schur *schur, LocalIndex v) {
  SchurNode *node = &schur->node[v];
  LocalIndex end = node->first;
  for (LocalIndex e = node->first; e < node->first + node->length; e++) {
    const LocalIndex w = schur->to[e];
    if (schur->place[w] >= 0) {
      schur->g[schur->place[w]] += schur->g[e];
    } else if (!schur->node[w].gone) {
      schur->place[w] = end;
      schur->to[end] = w;
      schur->g[end++] = schur->g[e];
    }
  }
  node->length = end - node->first;
  node->untidy = false;
  for (LocalIndex e = node->first; e < end; e++) {
    schur->place[schur->to[e]] = -1;
  }
}

static void move_list(Schur *schur, SchurNode *node, const LocalIndex *to, const double *g,
                      LocalIndex room) {
  memcpy(schur->to + schur->used, to + node->first, (size_t)node->length * sizeof *to);
  memcpy(schur->g + schur->used, g + node->first, (size_t)node->length * sizeof *g);
  node->first = schur->used;
  node->room = room;
  schur->used += room;
}

/* Copies the living lists into new blocks, with room for `more` branches and as many as they have.
 */
static void repack(Schur *schur, LocalIndex more) {
  LocalIndex *to = schur->to;
  double *g = schur->g;
  int64_t branches = 0;
  for (LocalIndex v = 0; v < schur->count; v++) {
    branches += schur->node[v].gone ? 0 : schur->node[v].room;
  }
  take_branches(schur, 2 * branches + more + schur->count / 4);
  for (LocalIndex v = 0; v < schur->count; v++) {
    if (!schur->node[v].gone) {
      move_list(schur, &schur->node[v], to, g, schur->node[v].room);
    }
  }
  cn_give(schur->part, to);
  cn_give(schur->part, g);
}

void cn_schur_widen(Schur *schur, LocalIndex v) {
  const LocalIndex room = cn_local_count(schur->part, 2 * (int64_t)schur->node[v].room, "contacts");
  if (schur->room - schur->used < room) {
    repack(schur, room);
  }
  move_list(schur, &schur->node[v], schur->to, schur->g, room);
}

/* Numbers the nodes that are left, and after them the ghosts, in `place`. Returns their branches.
 */
static LocalIndex number_rest(Schur *schur, Graph *rest) {
  LocalIndex branches = 0;
  for (LocalIndex v = 0; v < schur->count; v++) {
    if (!schur->node[v].gone && schur->node[v].untidy) {
      cn_schur_tidy(schur, v);
    }
  }
  for (LocalIndex v = 0; v < schur->count; v++) {
    schur->place[v] = rest->count;
    rest->count += !schur->node[v].gone;
    branches += schur->node[v].gone ? 0 : schur->node[v].length;
  }
  for (LocalIndex k = 0; k < rest->ghost_count; k++) {
    schur->place[schur->count + k] = rest->count + k;
  }
  return branches;
}

/* A node that is gone had no branch to another part, so any value may be sent in its place. */
static void rename_shared(Schur *schur, const System *system, Lifetime lifetime,
                          const LocalIndex *kept, System *rest) {
  const LocalIndex count = rest->graph.count;
  rest->graph.key = CN_TAKE(schur->part, lifetime, count + rest->graph.ghost_count, GlobalIndex);
  for (LocalIndex k = 0; k < count + rest->graph.ghost_count; k++) {
    rest->graph.key[k] = system->graph.key[k < count ? kept[k] : schur->count + k - count];
  }
  rest->halo = system->halo;
  rest->halo.item = CN_TAKE(schur->part, lifetime, system->halo.out.items, LocalIndex);
  for (LocalIndex k = 0; k < system->halo.out.items; k++) {
    const LocalIndex v = system->halo.item[k];
    rest->halo.item[k] = schur->node[v].gone ? 0 : schur->place[v];
  }
}

System cn_schur_rest(Schur *schur, const System *system, Lifetime lifetime, LocalIndex **kept) {
  Part *part = schur->part;
  System rest = {.graph.ghost_count = system->graph.ghost_count};
  Graph *graph = &rest.graph;
  const LocalIndex branches = number_rest(schur, graph);
  *kept = CN_TAKE(part, LIFE_SOLVE, graph->count, LocalIndex);
  graph->start = CN_TAKE(part, lifetime, graph->count + 1, LocalIndex);
  graph->to = CN_TAKE(part, lifetime, branches + CN_ROW_STEP, LocalIndex);
  memset(graph->to + branches, 0, CN_ROW_STEP * sizeof *graph->to);
  double *g = CN_TAKE(part, lifetime, branches, double);
  double *ground = CN_TAKE(part, lifetime, graph->count, double);
  LocalIndex end = graph->start[0] = 0;
  for (LocalIndex v = 0; v < schur->count; v++) {
    const SchurNode node = schur->node[v];
    if (!node.gone) {
      for (LocalIndex e = node.first; e < node.first + node.length; e++) {
        graph->to[end] = schur->place[schur->to[e]];
        g[end++] = schur->g[e];
      }
      (*kept)[schur->place[v]] = v;
      ground[schur->place[v]] = schur->ground[v];
      graph->start[schur->place[v] + 1] = end;
    }
  }
  rest.g = g;
  rest.ground = ground;
  rest.state = cn_all_free(part, lifetime, graph->count + graph->ghost_count);
  if (system->graph.key) {
    rename_shared(schur, system, lifetime, *kept, &rest);
  }
  return rest;
}
