/* Algorithm 2: rigid clusters move with v = -B x at their centroids, and stick where they overlap
 * at the end of a step. The flow of a step is exact: exp(-B dt). */
#include <math.h>

#include "generators/internal.h"

/* The flow slows every cluster, and a merged one is no faster than its faster part. So until the
 * clusters of the listed particles fall below `threshold`, the fastest is among them. */
typedef struct Leaders {
  int32_t *particle;
  int32_t count;
  double threshold; /* of the squared speed */
} Leaders;

typedef struct Aggregation {
  const Recipe *recipe;
  double slowest_rate, fastest_rate; /* of B */
  Clusters clusters;
  Collisions collisions;
  Leaders leaders;
  Random random;
} Aggregation;

static double squared_speed(const Clusters *clusters, const Matrix3 *to_velocity,
                            int32_t particle) {
  const RigidCluster *cluster = &clusters->cluster[clusters->member[particle].cluster];
  return cn_vector_square(cn_matrix_apply(to_velocity, cluster->start));
}

static double top_speed(Aggregation *run) {
  const Clusters *clusters = &run->clusters;
  const Matrix3 to_velocity = cn_matrix_product(&run->recipe->matrix, &clusters->flow);
  Leaders *leaders = &run->leaders;
  double top = 0;
  for (int32_t l = 0; l < leaders->count; l++) {
    const double square = squared_speed(clusters, &to_velocity, leaders->particle[l]);
    top = square > top ? square : top;
  }
  if (top > leaders->threshold) {
    return sqrt(top);
  }
  const double share = clusters->count > 100 ? 0.9 : 0;
  leaders->count = 0;
  for (int32_t c = 0; c < clusters->particles; c++) {
    const double square =
        clusters->member[c].cluster == c ? squared_speed(clusters, &to_velocity, c) : -1;
    if (square >= share * top) {
      leaders->particle[leaders->count++] = c;
      top = square > top ? square : top;
    }
  }
  leaders->threshold = share * top;
  return sqrt(top);
}

/* A kick is uniform along each axis with the variance 2 D dt, and D = D0 / size^(1/dim) is
 * Stokes and Einstein's. One particle's kick is no longer than this times sqrt(dt). */
static double kick_scale(const Recipe *recipe) { return sqrt(6 * recipe->dim * recipe->brownian); }

static void kick_clusters(Aggregation *run, double dt) {
  Clusters *clusters = &run->clusters;
  const int dim = run->recipe->dim;
  cn_clusters_settle(clusters);
  for (int32_t c = 0; c < clusters->particles; c++) {
    if (clusters->member[c].cluster != c) {
      continue;
    }
    RigidCluster *cluster = &clusters->cluster[c];
    const double width = dim == 2 ? sqrt(cluster->size) : cbrt(cluster->size);
    const double amplitude = sqrt(6 * run->recipe->brownian / width * dt);
    for (int axis = 0; axis < dim; axis++) {
      cluster->start.at[axis] += amplitude * cn_random_signed(&run->random);
    }
  }
  run->leaders.count = 0;
}

/* Moves all clusters, none by more than `step`, and returns the time that took. `travel` bounds
 * how far two near particles moved against each other. */
static double move_clusters(Aggregation *run, double *travel) {
  const Recipe *recipe = run->recipe;
  Clusters *clusters = &run->clusters;
  const double speed = top_speed(run);
  const double kick = kick_scale(recipe);
  /* speed dt + kick sqrt(dt) = step */
  const double root = 2 * recipe->step / (kick + sqrt(kick * kick + 4 * speed * recipe->step));
  const double dt = fmin(root * root, 1 / run->slowest_rate);
  const Matrix3 flow = cn_matrix_exponential(&recipe->matrix, -dt);
  clusters->flow = cn_matrix_product(&flow, &clusters->flow);
  if (kick > 0) {
    kick_clusters(run, dt);
  }
  const double radii = clusters->widest_radius +
                       fmax(clusters->widest_radius, clusters->cluster[clusters->largest].radius);
  const double centroids_apart = 1 + run->collisions.skin + radii;
  *travel = fmin(2 * speed, run->fastest_rate * centroids_apart) * dt + 2 * kick * sqrt(dt);
  return dt;
}

/* A cluster can come to rest in a pore of another, with their centroids together. It goes
 * straight to the nearest particle that is not its own. */
static void free_caged_cluster(Clusters *clusters) {
  int32_t caged = 0;
  while (clusters->member[caged].cluster != caged || caged == clusters->largest) {
    caged++;
  }
  cn_clusters_settle(clusters);
  Vector shortest = {{INFINITY}};
  int32_t nearest = 0;
  for (int32_t p = caged; p >= 0; p = clusters->member[p].next) {
    for (int32_t q = 0; q < clusters->particles; q++) {
      const Vector branch = cn_clusters_branch(clusters, p, q);
      if (clusters->member[q].cluster != caged &&
          cn_vector_square(branch) < cn_vector_square(shortest)) {
        shortest = branch;
        nearest = q;
      }
    }
  }
  const double share = fmax(0, 1 - (1 - 1e-9) / sqrt(cn_vector_square(shortest)));
  clusters->cluster[caged].start = cn_vector_step(clusters->cluster[caged].start, share, shortest);
  cn_clusters_join(clusters, caged, nearest);
}

static bool aggregate(Aggregation *run, CondnetGeneration *report) {
  /* By then the flow has shrunk the seeding box to a thousandth of a diameter. */
  const double end = log(1000 * cn_recipe_side(run->recipe)) / run->slowest_rate;
  for (double time = 0; run->clusters.count > 1 && time < end; report->steps++) {
    double travel = 0;
    time += move_clusters(run, &travel);
    if (!cn_collisions_resolve(&run->collisions, &run->clusters, travel)) {
      return false;
    }
  }
  for (; run->clusters.count > 1; report->caged++) {
    free_caged_cluster(&run->clusters);
  }
  return true;
}

CondnetStatus cn_generate_aggregate(const Recipe *recipe, Arena *arena, Packing *packing,
                                    CondnetError *error) {
  (void)error;
  Aggregation run = {.recipe = recipe,
                     .slowest_rate = cn_matrix_least_rate(&recipe->matrix, recipe->dim),
                     .random = cn_random_start(~recipe->seed)};
  double least_stretch = 0;
  cn_matrix_stretches(&recipe->matrix, recipe->dim, &least_stretch, &run.fastest_rate);
  if (!cn_seed_particles(recipe, arena, packing)) {
    return CONDNET_ERROR_MEMORY;
  }
  cn_arena_release(arena, LIFE_SCRATCH);
  run.leaders.particle = CN_SCRATCH(arena, packing->count, int32_t);
  if (!run.leaders.particle ||
      !cn_clusters_create(&run.clusters, arena, packing->position, packing->count) ||
      !cn_collisions_create(&run.collisions, arena, packing) ||
      !aggregate(&run, &packing->report)) {
    return CONDNET_ERROR_MEMORY;
  }
  cn_clusters_locate(&run.clusters, packing->position);
  for (int32_t p = 0; p < packing->count; p++) {
    packing->radius[p] = 0.5;
  }
  packing->box = cn_box_around(packing->position, packing->count, packing->dim, 0.5);
  cn_arena_release(arena, LIFE_SCRATCH);
  return cn_count_boxes(arena, packing) ? CONDNET_OK : CONDNET_ERROR_MEMORY;
}
