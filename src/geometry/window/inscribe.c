#include <math.h>

#include "geometry/window/internal.h"

enum { ROUNDS = 2 };

/* A convex body gives its block a larger share than this. */
static const double POOR_SHARE = 0.25;
/* The guess by depth can jump, so it must be this much better. */
static const double CLEAR_GAIN = 1.3;

/* Where the density crosses the level between two neighbouring nodes. */
typedef struct SurfacePoint {
  double place[3];
  double inward[3]; /* unit normal */
} SurfacePoint;

typedef struct Surface {
  const Density *density;
  double level;
  SurfacePoint *points;
  int count;
} Surface;

static double slope(const Density *density, int node, int index, int axis) {
  const int stride = cn_density_stride(density, axis);
  return density->value[index + 1 < density->nodes[axis] ? node + stride : node] -
         density->value[index > 0 ? node - stride : node];
}

static SurfacePoint crossing(const Surface *surface, int node, const int at[3], int axis) {
  const Density *density = surface->density;
  const int next = node + cn_density_stride(density, axis);
  const double rise = density->value[next] - density->value[node];
  const double along = (surface->level - density->value[node]) / rise;
  SurfacePoint point;
  double length = 0;
  for (int k = 0; k < 3; k++) {
    point.place[k] = at[k] + (k == axis ? along : 0);
    point.inward[k] = (1 - along) * slope(density, node, at[k], k) +
                      along * slope(density, next, at[k] + (k == axis), k);
    length += point.inward[k] * point.inward[k];
  }
  for (int k = 0; k < 3; k++) {
    point.inward[k] /= length > 0 ? sqrt(length) : 1;
  }
  return point;
}

static Surface trace_surface(Part *part, const Density *density, double level) {
  int capacity = 1024;
  Surface surface = {density, level, CN_TAKE(part, LIFE_SCRATCH, capacity, SurfacePoint), 0};
  int at[3] = {0, 0, 0};
  for (int i = 0; i < cn_density_size(density); i++, cn_density_advance(density, at)) {
    if (surface.count + 3 > capacity) {
      capacity *= 4;
      surface.points =
          cn_resize(part, surface.points, surface.count, capacity, sizeof(SurfacePoint));
    }
    const bool inside = density->value[i] >= level;
    for (int k = 0; k < 3; k++) {
      if (at[k] + 1 < density->nodes[k] &&
          inside != (density->value[i + cn_density_stride(density, k)] >= level)) {
        surface.points[surface.count++] = crossing(&surface, i, at, k);
      }
    }
  }
  return surface;
}

/* Seen from its centre, the block divides space into one pyramid for each face. Each face moves to
 * the nearest surface point in its pyramid, so no point is left inside. A point outside the pyramid
 * counts as further off the further outside it is, so no face jumps when a point changes sides. */
static void fit(const Surface *surface, const double margin[3], GridBlock *block) {
  double centre[3];
  double per_half[3];
  double reach[3][2];
  for (int k = 0; k < 3; k++) {
    centre[k] = (block->lo[k] + block->hi[k]) / 2;
    per_half[k] = 2 / cn_max(block->hi[k] - block->lo[k], 1e-6);
    reach[k][0] = reach[k][1] = INFINITY;
  }
  for (int i = 0; i < surface->count; i++) {
    const SurfacePoint *point = &surface->points[i];
    double scaled[3];
    double distance = 0;
    for (int k = 0; k < 3; k++) {
      scaled[k] = (point->place[k] + margin[k] * point->inward[k] - centre[k]) * per_half[k];
      distance = cn_max(distance, fabs(scaled[k]));
    }
    for (int k = 0; k < 3; k++) {
      reach[k][0] = cn_min(reach[k][0], distance + 0.5 * (distance + scaled[k]));
      reach[k][1] = cn_min(reach[k][1], distance + 0.5 * (distance - scaled[k]));
    }
  }
  for (int k = 0; k < 3; k++) {
    if (surface->density->nodes[k] > 1) {
      block->lo[k] = centre[k] - reach[k][0] / per_half[k];
      block->hi[k] = centre[k] + reach[k][1] / per_half[k];
    }
  }
}

/* Fits a guess to the surface and returns its volume; 0 if its centre is outside the body. */
static double settle(const Surface *surface, GridBlock *block) {
  static const double NO_MARGIN[3] = {0, 0, 0};
  int centre = 0;
  for (int k = 0; k < 3; k++) {
    centre +=
        (int)((block->lo[k] + block->hi[k]) / 2 + 0.5) * cn_density_stride(surface->density, k);
  }
  if (surface->density->value[centre] < surface->level) {
    return 0;
  }
  for (int round = 0; round < ROUNDS; round++) {
    fit(surface, NO_MARGIN, block);
  }
  return (block->hi[0] - block->lo[0]) * (block->hi[1] - block->lo[1]) *
         (block->hi[2] - block->lo[2]);
}

double cn_inscribe(Part *part, const Density *density, double level, const double margin[3],
                   GridBlock *block) {
  const double body = level > 0 ? cn_guess_by_moments(density, level, block) : 0;
  if (body == 0) {
    return 0;
  }
  const Surface surface = trace_surface(part, density, level);
  double volume = settle(&surface, block);
  if (volume < POOR_SHARE * body) {
    GridBlock other = cn_guess_by_depth(part, density, level);
    const double other_volume = settle(&surface, &other);
    if (other_volume > CLEAR_GAIN * volume) {
      *block = other;
      volume = other_volume;
    }
  }
  if (volume > 0) {
    double inset[3];
    for (int k = 0; k < 3; k++) {
      inset[k] = cn_min(margin[k], (block->hi[k] - block->lo[k]) / 4);
      block->lo[k] += inset[k];
      block->hi[k] -= inset[k];
    }
    fit(&surface, inset, block);
  }
  cn_give(part, surface.points);
  return volume / body;
}
