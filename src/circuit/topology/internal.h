/* Small graphs that stand for large ones in the search for the backbone. */
#ifndef CN_CIRCUIT_TOPOLOGY_INTERNAL_H
#define CN_CIRCUIT_TOPOLOGY_INTERNAL_H

#include "circuit/topology/topology.h"

/* To choose among items by a branch would be a guess. So a word of bits is made first, and its
 * items are then taken in turn. */
enum { CN_WORD = 64 };

CN_INLINE LocalIndex cn_word_end(LocalIndex first, LocalIndex count) {
  return count - first > CN_WORD ? first + CN_WORD : count;
}

/* ---- Contraction ----
 * A small network with the clusters, windings and blocks of a large one. A known block becomes a
 * ring through those of its nodes that anything else touches, and one node for all the others. */

typedef struct Contraction {
  Network network; /* only its branches, rows and boundary branches */
  int64_t *id;
  uint8_t *role;
  LocalIndex *behind; /* the large network's node behind each */
  /* Stands for the other members, and has the block's smallest id; -1 if there are none. It has the
   * same number in both networks. */
  LocalIndex deputy;
} Contraction;

Contraction cn_contract(Part *part, const Network *network, const Images *images,
                        const StNumbering *block, const int64_t *id, const uint8_t *role);

/* Gives each node of the large network the verdict on the one that stood for it. */
void cn_contraction_expand(Part *part, const Contraction *small, const Graph *large,
                           Forest *forest);

/* ---- Skeleton ----
 * A small gain graph that connects a gain graph's terminals just as the gain graph does. Each block
 * becomes a ring through its nodes that lead to terminals, one branch of it marked if the block is
 * driven. */

typedef struct SkeletonBranch {
  GlobalIndex to; /* the key of another part's node, or ~k for node k of this skeleton */
  Winding winding;
  LocalIndex from;
  LocalIndex block; /* that its ring stands for */
} SkeletonBranch;

/* All scratch. */
typedef struct Skeleton {
  LocalIndex count;
  LocalIndex *node; /* the gain graph's node behind each of its own */
  GlobalIndex *key;
  int64_t *label;
  Traits *traits;
  BoundaryBranch *boundary_branch; /* as many as the gain graph has */
  LocalIndex branch_count, ring_branch_count;
  SkeletonBranch *branch; /* those of the rings, and then those to other parts */
} Skeleton;

/* For a merge within each run of `group` parts. Only the earlier part lists a branch between two
 * of these. */
Skeleton cn_skeleton_build(Part *part, const GainGraph *gains, const Forest *forest, int group);

/* ---- St search ----
 * Tarjan's st-numbering of one block, by a depth-first search. */

/* Chooses s and t where the network is dense, and numbers their block with wide gaps. Sets the
 * count of members, which may be 0. The numbers must be zeros. */
void cn_st_search(Part *part, const Network *network, Image home, StNumbering *numbering);

#endif
