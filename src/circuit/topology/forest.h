/* One depth-first search finds a gain graph's clusters, their windings, and its blocks (biconnected
 * components). Only a block with a driven loop carries current: a loop that winds along a field,
 * or one that closes through the held boundary between two different points. */
#ifndef CN_CIRCUIT_TOPOLOGY_FOREST_H
#define CN_CIRCUIT_TOPOLOGY_FOREST_H

#include "circuit/topology/network.h"
#include "geometry/winding.h"

typedef struct Cluster {
  Vec4 level;     /* the applied potentials at one held point, in the image of offset 0 */
  int64_t label;  /* its smallest id */
  uint8_t fields; /* bit k: field k drives a current in it */
  uint8_t wraps;  /* bit k: it winds along cell vector k */
  Faces faces;
  bool held;
  bool unfinished; /* it goes on in other parts */
} Cluster;

/* What a node brings to its cluster. */
typedef struct Traits {
  int64_t label;
  uint8_t fields, wraps;
} Traits;

/* A graph whose branches have windings as their gains: a part's network, or the merged skeletons of
 * several. */
typedef struct GainGraph {
  Graph graph;
  const Image *image; /* branch e has winding[image[e]], or winding[e] if this is NULL */
  const Winding *winding;
  const int64_t *id; /* of each node, or NULL if it has traits */
  const Traits *traits;
  const uint8_t *role; /* NULL: no node is outside */
  LocalIndex boundary_count;
  const BoundaryBranch *boundary_branch;
  Vec4 period[3]; /* the cell vectors along the fields */
  double slack;
  bool whole; /* no other part has any of it, so its boundary branches are resolved here */
} GainGraph;

typedef struct Forest {
  LocalIndex reached;
  LocalIndex *preorder;
  LocalIndex *order;  /* of each node in it */
  LocalIndex *parent; /* -1 for a root */
  LocalIndex *block;  /* of the branch to the parent, named by its first node in preorder */
  bool *driven;       /* of each block */
  bool *terminal; /* it has a boundary branch or a branch to another part; roots are terminals if any
                     is */

  /* These outlast the stage. */
  Winding *offset;     /* along the tree from the root */
  bool *backbone;      /* complete after cn_forest_mark_backbone */
  LocalIndex *cluster; /* -1 outside */
  LocalIndex cluster_count;
  Cluster *clusters;
} Forest;

Forest cn_forest_grow(Part *part, const GainGraph *gains);
void cn_forest_mark_backbone(Forest *forest);

CN_INLINE Winding cn_gain_of(const GainGraph *gains, ptrdiff_t e) {
  return gains->winding[gains->image ? gains->image[e] : e];
}

CN_INLINE Vec4 cn_winding_shift(const Vec4 period[3], Winding winding) {
  const Vec4 periods = cn_winding_unpack(winding);
  return periods[0] * period[0] + periods[1] * period[1] + periods[2] * period[2];
}

#endif
