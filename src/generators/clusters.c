#include <math.h>

#include "generators/internal.h"

static double larger(double a, double b) { return a > b ? a : b; }

bool cn_clusters_create(Clusters *clusters, Arena *arena, const Vector *position, int32_t count) {
  *clusters = (Clusters){.particles = count,
                         .count = count,
                         .member = CN_SCRATCH(arena, count, ClusterMember),
                         .cluster = CN_SCRATCH(arena, count, RigidCluster),
                         .flow = CN_IDENTITY};
  if (!clusters->member || !clusters->cluster) {
    return false;
  }
  for (int32_t p = 0; p < count; p++) {
    clusters->member[p] = (ClusterMember){.cluster = p, .next = -1};
    clusters->cluster[p] = (RigidCluster){.start = position[p], .size = 1};
  }
  return true;
}

/* Moves the particles of one cluster to the chain and the frame of another. */
static void adopt(ClusterMember *member, int32_t keeper, int32_t joiner, Vector shift) {
  int32_t last = joiner;
  for (int32_t p = joiner; p >= 0; p = member[p].next) {
    member[p].local = cn_vector_add(member[p].local, shift);
    member[p].cluster = keeper;
    last = p;
  }
  member[last].next = member[keeper].next;
  member[keeper].next = joiner;
}

static void note_growth(Clusters *clusters, int32_t grown) {
  int32_t other = grown;
  if (grown == clusters->largest) {
    return;
  }
  if (clusters->cluster[grown].size > clusters->cluster[clusters->largest].size) {
    other = clusters->largest;
    clusters->largest = grown;
  }
  clusters->widest_radius = larger(clusters->widest_radius, clusters->cluster[other].radius);
}

void cn_clusters_join(Clusters *clusters, int32_t p, int32_t q) {
  const int32_t a = clusters->member[p].cluster;
  const int32_t b = clusters->member[q].cluster;
  if (a == b) {
    return;
  }
  /* The smaller is renamed, so no particle is renamed more than log2 N times. */
  const int32_t keeper = clusters->cluster[a].size >= clusters->cluster[b].size ? a : b;
  const int32_t joiner = a + b - keeper;
  RigidCluster *kept = &clusters->cluster[keeper];
  const RigidCluster *joined = &clusters->cluster[joiner];
  const Vector apart_at_start = cn_vector_subtract(joined->start, kept->start);
  const Vector apart = cn_matrix_apply(&clusters->flow, apart_at_start);
  adopt(clusters->member, keeper, joiner,
        cn_vector_add(apart, cn_vector_subtract(kept->mean, joined->mean)));

  kept->size += joined->size;
  const double share = (double)joined->size / kept->size;
  const double distance = sqrt(cn_vector_square(apart));
  kept->start = cn_vector_step(kept->start, share, apart_at_start);
  kept->mean = cn_vector_step(kept->mean, share, apart);
  kept->radius = larger(kept->radius + share * distance, joined->radius + (1 - share) * distance);
  clusters->count--;
  note_growth(clusters, keeper);
}

void cn_clusters_settle(Clusters *clusters) {
  for (int32_t c = 0; c < clusters->particles; c++) {
    if (clusters->member[c].cluster == c) {
      clusters->cluster[c].start = cn_matrix_apply(&clusters->flow, clusters->cluster[c].start);
    }
  }
  clusters->flow = CN_IDENTITY;
}

void cn_clusters_locate(Clusters *clusters, Vector *position) {
  cn_clusters_settle(clusters);
  for (int32_t p = 0; p < clusters->particles; p++) {
    clusters->cluster[clusters->member[p].cluster].radius = 0;
  }
  double widest = 0;
  for (int32_t p = 0; p < clusters->particles; p++) {
    const ClusterMember *member = &clusters->member[p];
    RigidCluster *cluster = &clusters->cluster[member->cluster];
    const Vector offset = cn_vector_subtract(member->local, cluster->mean);
    const double distance = sqrt(cn_vector_square(offset));
    position[p] = cn_vector_add(cluster->start, offset);
    cluster->radius = larger(cluster->radius, distance);
    widest = larger(widest, member->cluster == clusters->largest ? 0 : distance);
  }
  clusters->widest_radius = widest;
}
