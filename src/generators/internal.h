/* What the generators' algorithms share. */
#ifndef CN_GENERATORS_INTERNAL_H
#define CN_GENERATORS_INTERNAL_H

#include <stdint.h>

#include "base/arena.h"
#include "base/random.h"
#include "generators/recipe.h"

/* ---- Packing ----
 * What a generator makes, and the two algorithms. */

typedef struct PackingBox {
  bool periodic; /* on every axis below dim */
  Vector origin;
  Matrix3 edges; /* one a row; in 2D the third is 0 0 1 */
} PackingBox;

typedef struct Observer {
  CondnetProgress *call; /* may be NULL */
  void *data;
} Observer;

typedef struct Packing {
  int dim;
  int32_t count;
  Vector *position;
  double *radius;
  int32_t *type; /* this and the shapes may be NULL, as in a frame */
  Vector *semi_axes;
  double *length, *quaternion;
  PackingBox box;
  CondnetGeneration report;
  Observer observer;
} Packing;

/* `count` items for the length of one run; NULL if there is no memory. */
#define CN_SCRATCH(arena, count, Type) \
  ((Type *)cn_arena_take(arena, LIFE_SCRATCH, (size_t)(count) * sizeof(Type)))

/* Each fills the arrays, the box and the report. If memory runs out, it leaves the message to the
 * caller. */
typedef CondnetStatus Generate(const Recipe *recipe, Arena *arena, Packing *packing,
                               CondnetError *error);
Generate cn_generate_dense, cn_generate_aggregate, cn_generate_random;

/* Grows all radii from 0 at one rate; each freezes when its particle first touches another. */
bool cn_grow_radii(Arena *arena, Packing *packing);

/* Places particles of diameter 1 at random, without overlap, in a cube about the origin. */
bool cn_seed_particles(const Recipe *recipe, Arena *arena, Packing *packing);

/* Fills the report's box-counting dimension. */
bool cn_count_boxes(Arena *arena, Packing *packing);

/* With a corner at the origin; a square in 2D. */
static inline PackingBox cn_periodic_cube(double side, int dim) {
  return (PackingBox){.periodic = true,
                      .origin = {{0, 0, dim == 2 ? -0.5 : 0}},
                      .edges = {{{{side, 0, 0}}, {{0, side, 0}}, {{0, 0, dim == 2 ? 1 : side}}}}};
}

/* The smallest upright box that holds the points with this margin; it is not periodic. */
PackingBox cn_box_around(const Vector *points, int32_t count, int dim, double margin);

/* ---- Grid ----
 * Points sorted into bins that follow the edges of a box. Bins along the first edge are adjacent
 * in memory. */

typedef struct BinGrid {
  int32_t count;
  int bins[3];
  Vector origin;
  Matrix3 to_bins; /* from a position relative to the origin to a coordinate in bins */
  int32_t *start;  /* bin b holds the slots start[b] to start[b + 1] - 1 */
  int32_t *point;  /* in each slot */
  int32_t *bin;    /* of each point */
} BinGrid;

/* Room for `count` points. False if there is no memory. */
bool cn_grid_create(BinGrid *grid, Arena *arena, int32_t count);

/* Divides the box into at most cn_grid_capacity bins, at least `width` thick where the box is. */
void cn_grid_divide(BinGrid *grid, const PackingBox *box, int dim, double width);
void cn_grid_fill(BinGrid *grid, const Vector *points);

static inline int64_t cn_grid_capacity(int32_t count) { return 2 * (int64_t)count + 8; }

static inline Vector cn_grid_coordinates(const BinGrid *grid, Vector position) {
  return cn_matrix_apply(&grid->to_bins, cn_vector_subtract(position, grid->origin));
}

/* The nearest bin along one axis. */
static inline int cn_grid_clamp(const BinGrid *grid, int axis, double coordinate) {
  const int last = grid->bins[axis] - 1;
  const int bin = coordinate > 0 ? (int)coordinate : 0;
  return bin < last ? bin : last;
}

static inline int32_t cn_grid_index(const BinGrid *grid, int x, int y, int z) {
  return (z * grid->bins[1] + y) * grid->bins[0] + x;
}

static inline int32_t cn_grid_bin(const BinGrid *grid, Vector position) {
  const Vector place = cn_grid_coordinates(grid, position);
  return cn_grid_index(grid, cn_grid_clamp(grid, 0, place.at[0]),
                       cn_grid_clamp(grid, 1, place.at[1]), cn_grid_clamp(grid, 2, place.at[2]));
}

/* The bins at and around one bin of a box that is not periodic, as runs first[r] to last[r].
 * Returns the number of runs. */
int cn_grid_runs_around(const BinGrid *grid, int32_t bin, int32_t first[9], int32_t last[9]);

/* ---- Clusters ----
 * Rigid clusters of particles of diameter 1. The flow is linear, so one matrix carries all the
 * centroids, and a step costs nothing for a cluster that meets no other. */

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

/* ---- Collisions ----
 * Finds the particles of different clusters that touch after each step.
 *
 * An odometer adds up a bound on how far any two near particles have moved against each other.
 * A pair with the gap g cannot touch until it has run on by g, and is not looked at until then.
 * Only pairs with a gap below the skin are listed, so all are searched for again once the
 * odometer has run that far. */

typedef struct Collisions {
  Arena *arena;
  int dim;
  double skin, odometer;
  BinGrid grid;
  Vector *position;
  struct BinnedParticle *spot;
  struct NearPair *pair;
  uint8_t *due; /* the odometer's tick at which each pair may touch: bytes are quick to scan */
  int64_t pairs, capacity;
} Collisions;

/* Uses the packing's positions as its workspace. False if there is no memory. */
bool cn_collisions_create(Collisions *collisions, Arena *arena, Packing *packing);

/* Joins all clusters that touch, after a step in which no two particles within 1 + skin moved by
 * more than `travel` against each other. False if there is no memory. */
bool cn_collisions_resolve(Collisions *collisions, Clusters *clusters, double travel);

#endif
