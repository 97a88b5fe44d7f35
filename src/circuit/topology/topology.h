/* The network in the window, its clusters and backbone, and the part of it that is solved. */
#ifndef CN_CIRCUIT_TOPOLOGY_TOPOLOGY_H
#define CN_CIRCUIT_TOPOLOGY_TOPOLOGY_H

#include "base/bits.h"
#include "circuit/boundary/boundary.h"
#include "circuit/incidence.h"
#include "geometry/winding.h"

/* ---- Network ----
 * The resistor network in the window. */

/* A branch from a node to a held point. A held particle has one with g = 0 at its own centre. */
typedef struct BoundaryBranch {
  Vec4 applied; /* at the held point; see cn_applied */
  double g;
  LocalIndex node;
  Faces faces;
  float share; /* of a cut branch, that it stands for */
} BoundaryBranch;

typedef struct Network {
  Branches branches; /* the whole contacts with g > 0 */
  Changes changes;   /* known if those are all the contacts of spheres */
  /* The same by rows, if they have been filled. A node that touches its own image has two branches
   * to itself. The solver takes them over, and leaves only their starts. */
  Graph graph;
  Incidence incidence; /* in a steady series, which seldom needs the rows */
  Vec4 *shift;         /* to each image, along the fields */
  LocalIndex boundary_count;
  BoundaryBranch *boundary_branch;

  /* This part's share of the branches that are cut at both ends. */
  double passing_energy[6];
  unsigned passing_spans;
} Network;

Network cn_network_build(Part *part, const Circuit *circuit, const Region *region);

/* Lists the branches by rows, unless that is done. */
void cn_network_fill_rows(Part *part, Network *network);

/* ---- Forest ----
 * A depth-first search finds a gain graph's clusters, their windings, and its blocks (biconnected
 * components). Only a block with a driven loop carries current: a loop that winds along a field,
 * or one that closes through the held boundary between two different points. */

typedef struct Cluster {
  Vec4 level;     /* the applied potentials at one held point, in the image of offset 0 */
  int64_t label;  /* its smallest id */
  uint8_t fields; /* bit k: field k drives a current in it */
  uint8_t wraps;  /* bit k: it winds along cell vector k */
  Faces faces;
  bool held;
  bool unfinished; /* it goes on in other parts */
} Cluster;

/* What a node of a skeleton brings to its cluster, besides a label. */
typedef struct Traits {
  uint8_t fields, wraps;
} Traits;

/* A graph whose branches have windings as their gains: a part's network, or the merged skeletons of
 * several. */
typedef struct GainGraph {
  Graph graph;
  Branches branches;      /* in any order, and perhaps once from each end */
  const Winding *winding; /* branch k has winding[image[k]], or winding[k] if there are no images */
  const int64_t *id;      /* of each node */
  const Traits *traits;   /* may be NULL */
  const uint8_t *role;    /* NULL: no node is outside */
  LocalIndex boundary_count;
  const BoundaryBranch *boundary_branch;
  Vec4 period[3]; /* the cell vectors along the fields */
  double slack;
  bool whole; /* no other part has any of it, so its boundary branches are resolved here */
} GainGraph;

/* A place is a node's turn in the search. That leaves out the islands: clusters without a terminal
 * or a crossing branch. */
typedef struct Forest {
  LocalIndex reached;
  LocalIndex *preorder; /* the node at each place */
  LocalIndex *order;    /* the place of each node; negative if it has none */
  LocalIndex *above;    /* of each place: its parent's, or its own for a root */
  LocalIndex *block; /* of each place: that of the branch to the parent, named by its first place */
  bool *driven;      /* of each block */
  /* The node of each boundary branch and of each branch to another part. A cluster's root is one of
   * these if it has any. */
  LocalIndex terminal_count;
  LocalIndex *terminal;
  LocalIndex crossing_count;
  LocalIndex *crossing; /* the branches that have a winding or lead to another part */

  /* These outlast the stage. */
  Winding *offset;     /* along the tree from the root */
  bool *backbone;      /* complete after cn_forest_mark_backbone */
  LocalIndex *cluster; /* -1 outside */
  LocalIndex cluster_count;
  Cluster *clusters;
} Forest;

Forest cn_forest_grow(Part *part, const GainGraph *gains);
void cn_forest_mark_backbone(Forest forest);

CN_INLINE bool cn_forest_is_root(const Forest *forest, LocalIndex v) {
  return forest->above[forest->order[v]] == forest->order[v];
}

CN_INLINE LocalIndex cn_forest_block(const Forest *forest, LocalIndex v) {
  return forest->block[forest->order[v]];
}

/* The node by which a block hangs from the root. */
CN_INLINE LocalIndex cn_forest_hinge(const Forest *forest, LocalIndex block) {
  return forest->preorder[forest->above[block]];
}

CN_INLINE Winding cn_gain_of(const GainGraph *gains, ptrdiff_t k) {
  return gains->winding[gains->branches.image ? gains->branches.image[k] : k];
}

CN_INLINE Vec4 cn_winding_shift(const Vec4 period[3], Winding winding) {
  const Vec4 periods = cn_winding_unpack(winding);
  return periods[0] * period[0] + periods[1] * period[1] + periods[2] * period[2];
}

/* ---- St numbering ----
 * A proof that most of a part's nodes are in one block, which lasts from frame to frame.
 *
 * In an st-numbering (Lempel, Even and Cederbaum) s and t are neighbours, every node but s has a
 * neighbour with a lower number, and every node but t one with a higher. So each lies on a cycle
 * through the branch s-t. Only plain branches count: those between owned nodes that cross no
 * periodic face. The numbers are checked against every frame, so their history cannot change a
 * result. */

/* Starts as zeros. The numbers last as LIFE_LAYOUT does: set them to NULL in a new layout. */
typedef struct StNumbering {
  uint32_t *number; /* of each node and ghost; 0 outside the block */
  BitWord *outside; /* the set of those */
  int64_t frame;    /* that they were last checked against; see Changes */
  LocalIndex length;
  LocalIndex s, t;
  LocalIndex members, first_members; /* now, and when the block was searched for */
  int64_t steps;                     /* along branches, in the last repair */
  int rest, searches; /* frames until the next search, after vain ones; and those so far */
  int credit;         /* what repairs have saved of late, less what failed ones have cost */
} StNumbering;

/* Repairs the numbers, or searches for a block anew. False if there is no large one. The network
 * must have its incidence lists. */
bool cn_st_numbering_update(Part *part, StNumbering *numbering, const Images *images,
                            Network *network);

/* ---- Topology ----
 * Clusters, what they span, and the backbone, over all parts. */

typedef struct Topology {
  /* For this part's particles; see Forest. A cluster may stand in the table more than once. */
  const LocalIndex *cluster;
  const Winding *offset;
  bool *backbone; /* with room for the ghosts */
  LocalIndex cluster_count;
  const Cluster *clusters;
  Vec4 period[3];
  unsigned flat; /* the bit of z in 2D, along which no offset leads */
  LocalIndex reached;
  const LocalIndex *preorder, *above; /* scratch; NULL if a block was kept */

  /* Over all parts. */
  int64_t total_clusters;
  unsigned spans;  /* bit k: a cluster wraps axis k or joins its faces */
  unsigned fields; /* bit k: field k drives a current in some cluster */
} Topology;

/* Asks early for the clusters of the nodes that follow node i, of `count`. */
CN_INLINE void cn_topology_fetch(const Topology *topology, LocalIndex i, LocalIndex count) {
  cn_stream(&topology->cluster[i]);
  cn_fetch(topology->clusters, topology->cluster[cn_ahead(i, count)] * (ptrdiff_t)sizeof(Cluster) +
                                   (ptrdiff_t)offsetof(Cluster, label));
}

/* Collective. With a `block` to keep from frame to frame, only the rest of the network is searched,
 * and the network gets its incidence lists. Otherwise it gets its rows. */
Topology cn_topology_find(Part *part, const Box *box, const Particles *particles,
                          const Contacts *contacts, const Region *region, Network *network,
                          StNumbering *block);

/* ---- Pruning ----
 * The part of the network that is solved for K. Dead ends and idle clusters carry no current, so
 * where they are most of it they are pruned. */

typedef struct Subnetwork {
  Network network;
  Route halo;
  const LocalIndex *particle; /* behind each node; NULL if nothing is pruned */
} Subnetwork;

/* Collective. Call it before the topology's scratch is released. It leaves the whole network only
 * the starts of its rows. */
Subnetwork cn_prune(Part *part, const Particles *particles, Network *network,
                    const Topology *topology);

/* For a second solve: the first has used up the rows. */
Subnetwork cn_subnetwork_anew(Part *part, const Subnetwork *solved);

CN_INLINE LocalIndex cn_subnetwork_node(const Subnetwork *subnetwork, LocalIndex node) {
  return subnetwork->particle ? subnetwork->particle[node] : node;
}

#endif
