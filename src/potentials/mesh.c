#include "potentials/mesh.h"

#include <string.h>

enum { SPARE_WIRES = 2 };

static void take_wires(Mesh *mesh, int64_t room) {
  mesh->room = cn_local_count(mesh->part, room, "contacts");
  mesh->to = CN_TAKE(mesh->part, LIFE_SCRATCH, room + CN_LOOK, LocalIndex);
  mesh->g = CN_TAKE(mesh->part, LIFE_SCRATCH, mesh->room, double);
  mesh->used = 0;
}

/* Wires in parallel, as to two images of one particle, become one. */
static void load_node(Mesh *mesh, const System *system, LocalIndex v) {
  const Graph *graph = &system->graph;
  MeshNode node = {.first = mesh->used};
  for (LocalIndex e = graph->start[v]; e < graph->start[v + 1]; e++) {
    const LocalIndex w = graph->to[e];
    if (w != v && system->state[w]) {
      node.untidy |= mesh->place[w] == v;
      node.shared |= w >= graph->count;
      mesh->place[w] = v;
      mesh->to[node.first + node.length] = w;
      mesh->g[node.first + node.length++] = system->g[e];
    }
  }
  node.room = node.length + SPARE_WIRES;
  mesh->used += node.room;
  mesh->node[v] = node;
}

Mesh cn_mesh_load(Part *part, const System *system) {
  const Graph *graph = &system->graph;
  const LocalIndex total = graph->count + graph->ghost_count;
  Mesh mesh = {.part = part, .count = graph->count};
  mesh.node = CN_TAKE(part, LIFE_SCRATCH, total, MeshNode);
  mesh.ground = CN_TAKE(part, LIFE_SCRATCH, graph->count, double);
  memcpy(mesh.ground, system->ground, (size_t)graph->count * sizeof *mesh.ground);
  mesh.place = CN_TAKE(part, LIFE_SCRATCH, total, LocalIndex);
  memset(mesh.place, -1, (size_t)total * sizeof *mesh.place);
  int64_t wires = 0;
  for (LocalIndex v = 0; v < graph->count; v++) {
    wires += system->state[v] ? graph->start[v + 1] - graph->start[v] + SPARE_WIRES : 0;
  }
  take_wires(&mesh, wires + wires / 3 + 64);
  for (LocalIndex v = 0; v < total; v++) {
    if (v < graph->count && system->state[v]) {
      load_node(&mesh, system, v);
    } else {
      mesh.node[v] = (MeshNode){.gone = !system->state[v]};
    }
  }
  memset(mesh.place, -1, (size_t)total * sizeof *mesh.place);
  return mesh;
}

void cn_mesh_close(Mesh *mesh) {
  cn_give(mesh->part, mesh->node);
  cn_give(mesh->part, mesh->ground);
  cn_give(mesh->part, mesh->to);
  cn_give(mesh->part, mesh->g);
  cn_give(mesh->part, mesh->place);
}

void cn_mesh_tidy(Mesh *mesh, LocalIndex v) {
  MeshNode *node = &mesh->node[v];
  LocalIndex end = node->first;
  for (LocalIndex e = node->first; e < node->first + node->length; e++) {
    const LocalIndex w = mesh->to[e];
    if (mesh->place[w] >= 0) {
      mesh->g[mesh->place[w]] += mesh->g[e];
    } else if (!mesh->node[w].gone) {
      mesh->place[w] = end;
      mesh->to[end] = w;
      mesh->g[end++] = mesh->g[e];
    }
  }
  node->length = end - node->first;
  node->untidy = false;
  for (LocalIndex e = node->first; e < end; e++) {
    mesh->place[mesh->to[e]] = -1;
  }
}

static void move_list(Mesh *mesh, MeshNode *node, const LocalIndex *to, const double *g,
                      LocalIndex room) {
  memcpy(mesh->to + mesh->used, to + node->first, (size_t)node->length * sizeof *to);
  memcpy(mesh->g + mesh->used, g + node->first, (size_t)node->length * sizeof *g);
  node->first = mesh->used;
  node->room = room;
  mesh->used += room;
}

/* Copies the living lists into new blocks, with room for `more` wires and as many as they have. */
static void repack(Mesh *mesh, LocalIndex more) {
  LocalIndex *to = mesh->to;
  double *g = mesh->g;
  int64_t wires = 0;
  for (LocalIndex v = 0; v < mesh->count; v++) {
    wires += mesh->node[v].gone ? 0 : mesh->node[v].room;
  }
  take_wires(mesh, 2 * wires + more + mesh->count / 4);
  for (LocalIndex v = 0; v < mesh->count; v++) {
    if (!mesh->node[v].gone) {
      move_list(mesh, &mesh->node[v], to, g, mesh->node[v].room);
    }
  }
  cn_give(mesh->part, to);
  cn_give(mesh->part, g);
}

void cn_mesh_widen(Mesh *mesh, LocalIndex v) {
  const LocalIndex room = cn_local_count(mesh->part, 2 * (int64_t)mesh->node[v].room, "contacts");
  if (mesh->room - mesh->used < room) {
    repack(mesh, room);
  }
  move_list(mesh, &mesh->node[v], mesh->to, mesh->g, room);
}

/* Numbers the nodes that are left, and after them the ghosts, in `place`. Returns their wires. */
static LocalIndex number_rest(Mesh *mesh, Graph *rest) {
  LocalIndex wires = 0;
  for (LocalIndex v = 0; v < mesh->count; v++) {
    if (!mesh->node[v].gone && mesh->node[v].untidy) {
      cn_mesh_tidy(mesh, v);
    }
  }
  for (LocalIndex v = 0; v < mesh->count; v++) {
    mesh->place[v] = rest->count;
    rest->count += !mesh->node[v].gone;
    wires += mesh->node[v].gone ? 0 : mesh->node[v].length;
  }
  for (LocalIndex k = 0; k < rest->ghost_count; k++) {
    mesh->place[mesh->count + k] = rest->count + k;
  }
  return wires;
}

/* A node that is gone had no wire to another part, so any value may be sent in its place. */
static void rename_shared(Mesh *mesh, const System *system, Lifetime lifetime,
                          const LocalIndex *kept, System *rest) {
  const LocalIndex count = rest->graph.count;
  rest->graph.key = CN_TAKE(mesh->part, lifetime, count + rest->graph.ghost_count, GlobalIndex);
  for (LocalIndex k = 0; k < count + rest->graph.ghost_count; k++) {
    rest->graph.key[k] = system->graph.key[k < count ? kept[k] : mesh->count + k - count];
  }
  rest->halo = system->halo;
  rest->halo.item = CN_TAKE(mesh->part, lifetime, system->halo.out.items, LocalIndex);
  for (LocalIndex k = 0; k < system->halo.out.items; k++) {
    const LocalIndex v = system->halo.item[k];
    rest->halo.item[k] = mesh->node[v].gone ? 0 : mesh->place[v];
  }
}

System cn_mesh_rest(Mesh *mesh, const System *system, Lifetime lifetime, LocalIndex **kept) {
  Part *part = mesh->part;
  System rest = {.graph.ghost_count = system->graph.ghost_count};
  Graph *graph = &rest.graph;
  const LocalIndex wires = number_rest(mesh, graph);
  *kept = CN_TAKE(part, LIFE_SOLVE, graph->count, LocalIndex);
  graph->start = CN_TAKE(part, lifetime, graph->count + 1, LocalIndex);
  graph->to = CN_TAKE(part, lifetime, wires, LocalIndex);
  double *g = CN_TAKE(part, lifetime, wires, double);
  double *ground = CN_TAKE(part, lifetime, graph->count, double);
  LocalIndex end = graph->start[0] = 0;
  for (LocalIndex v = 0; v < mesh->count; v++) {
    const MeshNode node = mesh->node[v];
    if (!node.gone) {
      for (LocalIndex e = node.first; e < node.first + node.length; e++) {
        graph->to[end] = mesh->place[mesh->to[e]];
        g[end++] = mesh->g[e];
      }
      (*kept)[mesh->place[v]] = v;
      ground[mesh->place[v]] = mesh->ground[v];
      graph->start[mesh->place[v] + 1] = end;
    }
  }
  rest.g = g;
  rest.ground = ground;
  rest.state = cn_all_free(part, lifetime, graph->count + graph->ghost_count);
  if (system->graph.key) {
    rename_shared(mesh, system, lifetime, *kept, &rest);
  }
  return rest;
}
