/* A system as lists of wires that can change, for elimination. All scratch. */
#ifndef CN_POTENTIALS_MESH_H
#define CN_POTENTIALS_MESH_H

#include "potentials/system.h"

/* Longer lists are never searched, so a large particle among small ones costs no square. */
enum { CN_SHORT_LIST = 64 };

/* A search reads so many wires at a time, also past the end of a list. */
enum { CN_LOOK = 12 };

typedef struct MeshNode {
  LocalIndex first, length, room;
  bool gone;
  bool shared; /* it has a wire to a ghost */
  bool untidy; /* its list may name nodes that are gone, or one node twice */
  uint8_t round;
} MeshNode;

typedef struct Mesh {
  Part *part;
  LocalIndex count;
  MeshNode *node; /* and the ghosts, which have no wires */
  double *ground;
  LocalIndex *to;
  double *g;
  LocalIndex used, room;
  LocalIndex *place; /* -1 for every node between calls */
} Mesh;

Mesh cn_mesh_load(Part *part, const System *system);
void cn_mesh_close(Mesh *mesh);
void cn_mesh_tidy(Mesh *mesh, LocalIndex v);
/* Moves the list of v to where it has more room. */
void cn_mesh_widen(Mesh *mesh, LocalIndex v);

/* The nodes that are left, as a system on the same ghosts. kept[k] is the mesh's node behind k. */
System cn_mesh_rest(Mesh *mesh, const System *system, Lifetime lifetime, LocalIndex **kept);

/* The place of a wire from v to w, or -1. Most lists take one turn, so its end is predicted. */
CN_INLINE LocalIndex cn_mesh_find(const Mesh *mesh, const MeshNode *v, LocalIndex w) {
  const Vec4i *to = (const Vec4i *)(mesh->to + v->first);
  for (LocalIndex done = 0;; done += CN_LOOK, to += 3) {
    const unsigned equal = cn_signs((Vec4f)(to[0] == w)) | cn_signs((Vec4f)(to[1] == w)) << 4 |
                           cn_signs((Vec4f)(to[2] == w)) << 8;
    const LocalIndex place = done + __builtin_ctz(equal | 1U << CN_LOOK);
    if (done + CN_LOOK >= v->length || equal) {
      return place < v->length ? v->first + place : -1;
    }
  }
}

/* Takes the wire to the node `gone` from the list of v. */
CN_INLINE void cn_mesh_unhook(Mesh *mesh, LocalIndex v, LocalIndex gone) {
  MeshNode *node = &mesh->node[v];
  if (node->length > CN_SHORT_LIST) {
    node->untidy = true;
    return;
  }
  const LocalIndex e = cn_mesh_find(mesh, node, gone);
  if (e >= 0) {
    const LocalIndex last = node->first + --node->length;
    mesh->to[e] = mesh->to[last];
    mesh->g[e] = mesh->g[last];
  }
}

CN_INLINE void cn_mesh_append(Mesh *mesh, LocalIndex v, LocalIndex w, double g) {
  MeshNode *node = &mesh->node[v];
  if (node->length == node->room) {
    cn_mesh_widen(mesh, v);
  }
  mesh->to[node->first + node->length] = w;
  mesh->g[node->first + node->length++] = g;
}

/* Adds g between two different nodes. */
CN_INLINE void cn_mesh_connect(Mesh *mesh, LocalIndex v, LocalIndex w, double g) {
  MeshNode *a = &mesh->node[v];
  MeshNode *b = &mesh->node[w];
  if (a->length > CN_SHORT_LIST || b->length > CN_SHORT_LIST) {
    a->untidy = b->untidy = true;
  } else {
    const LocalIndex e = cn_mesh_find(mesh, a, w);
    if (e >= 0) {
      mesh->g[e] += g;
      mesh->g[cn_mesh_find(mesh, b, v)] += g;
      return;
    }
  }
  cn_mesh_append(mesh, v, w, g);
  cn_mesh_append(mesh, w, v, g);
}

#endif
