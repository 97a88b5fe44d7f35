/* Rigid clusters of particles of diameter 1. The flow is linear, so one matrix carries all the
 * centroids, and a step costs nothing for a cluster that meets no other. */
#ifndef CN_GENERATORS_CLUSTERS_H
#define CN_GENERATORS_CLUSTERS_H

#include "generators/packing.h"

/* A cluster has the number of one of its particles, which heads the chain of them. */
typedef struct RigidCluster {
  Vector start;  /* its centroid is at flow * start */
  Vector mean;   /* of its particles' local positions */
  double radius; /* no centre is further from the centroid */
  int32_t size;
} RigidCluster;

typedef struct ClusterMember {
  Vector local; /* in its cluster's frame */
  int32_t cluster;
  int32_t next; /* -1 ends the chain */
} ClusterMember;

typedef struct Clusters {
  int32_t particles, count;
  ClusterMember *member;
  RigidCluster *cluster;
  Matrix3 flow;
  int32_t largest;      /* the cluster with the most particles */
  double widest_radius; /* no radius of another cluster is larger */
} Clusters;

/* Each particle alone. False if there is no memory. */
bool cn_clusters_create(Clusters *clusters, Arena *arena, const Vector *position, int32_t count);

/* Joins the clusters of two particles, if they differ. Nothing moves. */
void cn_clusters_join(Clusters *clusters, int32_t p, int32_t q);

/* Folds the flow into the centroids, so that `start` is the centroid. */
void cn_clusters_settle(Clusters *clusters);

/* Settles, writes every particle's position, and makes the radii exact. */
void cn_clusters_locate(Clusters *clusters, Vector *position);

/* From particle p to particle q. */
static inline Vector cn_clusters_branch(const Clusters *clusters, int32_t p, int32_t q) {
  const ClusterMember *from = &clusters->member[p];
  const ClusterMember *to = &clusters->member[q];
  const RigidCluster *a = &clusters->cluster[from->cluster];
  const RigidCluster *b = &clusters->cluster[to->cluster];
  const Vector centroids = cn_matrix_apply(&clusters->flow, cn_vector_subtract(b->start, a->start));
  return cn_vector_add(centroids, cn_vector_subtract(cn_vector_subtract(to->local, b->mean),
                                                     cn_vector_subtract(from->local, a->mean)));
}

#endif
