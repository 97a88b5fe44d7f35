#include <float.h>
#include <math.h>

#include "base/vec4.h"
#include "output/vtk/internal.h"

/* Lines are drawn from floats only within so many of their own extents from the origin. */
static const double farthest = 16;

static bool is_in_range(const Ranks *ranks, const double *values, int64_t count) {
  int64_t misfits = 0;
  for (int64_t k = 0; k < count; k++) {
    const double size = fabs(values[k]);
    misfits += (size > FLT_MAX) | ((size < FLT_MIN) & (size > 0));
  }
  double all = (double)misfits;
  cn_ranks_reduce(ranks, REDUCE_SUM, &all, 1);
  return all == 0;
}

static bool is_near_origin(const Ranks *ranks, const double *points, int64_t count) {
  double reach[6] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY};
  for (int64_t i = 0; i < count; i++) {
    for (int k = 0; k < 3; k++) {
      reach[k] = cn_max(reach[k], -points[3 * i + k]);
      reach[3 + k] = cn_max(reach[3 + k], points[3 * i + k]);
    }
  }
  cn_ranks_reduce(ranks, REDUCE_MAX, reach, 6);
  double extent = 0;
  double distance = 0;
  for (int k = 0; k < 3; k++) {
    extent = cn_max(extent, reach[k] + reach[3 + k]);
    distance = cn_max(distance, cn_max(reach[k], reach[3 + k]));
  }
  return distance <= farthest * extent;
}

void cn_mesh_round(Mesh *mesh, const Ranks *ranks) {
  const int64_t count = mesh->out_of_memory ? 0 : mesh->count;
  for (MeshArray *array = mesh->arrays; array < mesh->arrays + mesh->array_count; array++) {
    if (array->may_round && is_in_range(ranks, array->data, count * array->components)) {
      array->type = ARRAY_FLOAT32;
    }
  }
  mesh->single_points = mesh->lines && is_in_range(ranks, mesh->points, 6 * count) &&
                        is_near_origin(ranks, mesh->points, 2 * count);
}
