/* Clusters, what they span, and the backbone, over all parts. */
#ifndef CN_CIRCUIT_TOPOLOGY_TOPOLOGY_H
#define CN_CIRCUIT_TOPOLOGY_TOPOLOGY_H

#include "circuit/topology/forest.h"
#include "circuit/topology/st_numbering.h"

typedef struct Topology {
  /* For this part's particles; see Forest. A cluster may stand in the table more than once. */
  const LocalIndex *cluster;
  const Winding *offset;
  bool *backbone; /* with room for the ghosts */
  LocalIndex cluster_count;
  const Cluster *clusters;
  Vec4 period[3];
  LocalIndex reached;
  const LocalIndex *preorder, *parent; /* scratch; NULL if a block was kept */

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

#endif
