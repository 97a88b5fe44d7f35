/* The Schur complement during an elimination, as lists of branches that can change. All scratch. */
#ifndef CN_SOLVER_ELIMINATION_INTERNAL_H
#define CN_SOLVER_ELIMINATION_INTERNAL_H

#include "solver/system/system.h"

/* Longer lists are never searched, so a large particle among small ones costs no square. */
enum { CN_SHORT_LIST = 64 };

/* A search reads so many branches at a time, also past the end of a list. */
enum { CN_LOOK = 12 };

typedef struct SchurNode {
  LocalIndex first, length, room;
  bool gone;
  bool shared; /* it has a branch to a ghost */
  bool untidy; /* its list may name nodes that are gone, or one node twice */
  uint8_t round;
} SchurNode;

typedef struct Schur {
  Part *part;
  LocalIndex count;
  SchurNode *node; /* and the ghosts, which have no branches */
  double *ground;
  LocalIndex *to;
  double *g;
  LocalIndex used, room;
  LocalIndex *place; /* -1 for every node between calls */
} Schur;

/* The lists get `growth` times their first room, and are repacked when they need more. */
Schur cn_schur_load(Part *part, const System *system, double growth);
void cn_schur_close(Schur *schur);
void cn_schur_tidy(Schur *schur, LocalIndex v);
/* Moves the list of v to where it has more room. */
void cn_schur_widen(Schur *schur, LocalIndex v);

/* The nodes that are left, as a system on the same ghosts. kept[k] is the node behind k. */
System cn_schur_rest(Schur *schur, const System *system, Lifetime lifetime, LocalIndex **kept);

/* The place of a branch from v to w, or -1. Most lists take one turn, so its end is predicted. */
CN_INLINE LocalIndex cn_schur_find(const Schur *schur, const SchurNode *v, LocalIndex w) {
  const Vec4i *to = (const Vec4i *)(schur->to + v->first);
  for (LocalIndex done = 0;; done += CN_LOOK, to += 3) {
    const unsigned equal = cn_signs((Vec4f)(to[0] == w)) | cn_signs((Vec4f)(to[1] == w)) << 4 |
                           cn_signs((Vec4f)(to[2] == w)) << 8;
    const LocalIndex place = done + __builtin_ctz(equal | 1U << CN_LOOK);
    if (done + CN_LOOK >= v->length || equal) {
      return place < v->length ? v->first + place : -1;
    }
  }
}

/* Takes the branch to the node `gone` from the list of v. */
CN_INLINE void cn_schur_unhook(Schur *schur, LocalIndex v, LocalIndex gone) {
  SchurNode *node = &schur->node[v];
  if (node->length > CN_SHORT_LIST) {
    node->untidy = true;
    return;
  }
  const LocalIndex e = cn_schur_find(schur, node, gone);
  if (e >= 0) {
    const LocalIndex last = node->first + --node->length;
    schur->to[e] = schur->to[last];
    schur->g[e] = schur->g[last];
  }
}

CN_INLINE void cn_schur_append(Schur *schur, LocalIndex v, LocalIndex w, double g) {
  SchurNode *node = &schur->node[v];
  if (node->length == node->room) {
    cn_schur_widen(schur, v);
  }
  schur->to[node->first + node->length] = w;
  schur->g[node->first + node->length++] = g;
}

/* Adds g between two different nodes. */
CN_INLINE void cn_schur_connect(Schur *schur, LocalIndex v, LocalIndex w, double g) {
  SchurNode *a = &schur->node[v];
  SchurNode *b = &schur->node[w];
  if (a->length > CN_SHORT_LIST || b->length > CN_SHORT_LIST) {
    a->untidy = b->untidy = true;
  } else {
    const LocalIndex e = cn_schur_find(schur, a, w);
    if (e >= 0) {
      schur->g[e] += g;
      schur->g[cn_schur_find(schur, b, v)] += g;
      return;
    }
  }
  cn_schur_append(schur, v, w, g);
  cn_schur_append(schur, w, v, g);
}

#endif
