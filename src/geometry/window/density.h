/* The particles' volume, smoothed onto a grid of bounded size. */
#ifndef CN_GEOMETRY_WINDOW_DENSITY_H
#define CN_GEOMETRY_WINDOW_DENSITY_H

#include "geometry/window/statistics.h"

/* Node i of an axis is at origin + i spacing. An axis of one node is summed over. */
typedef struct Density {
  int nodes[3];
  bool wraps[3]; /* if not, the two outermost nodes are 0 */
  double origin[3], spacing[3];
  double keep_lo[3], keep_hi[3]; /* only centres within these count */
  double *value;                 /* x runs fastest */
} Density;

/* One node, which keeps the particles within the faces that `window` has already. */
Density cn_density_start(const SampleStatistics *statistics, const Window *window);
/* Spreads nodes over a free axis's range, and beyond until the density is 0. */
void cn_density_span(Density *density, const SampleStatistics *statistics, int axis, double spacing);
/* Spreads nodes at least `spacing` apart over [lo, hi], whose ends are joined. */
void cn_density_wrap(Density *density, int axis, double lo, double hi, double spacing);
/* Collective. The smoothing has a standard deviation of 0.8 spacings. Give `value` back. */
void cn_density_fill(Part *part, const SampleStatistics *statistics, Density *density);

/* The density in the thick of the sample, which its surface and strays hardly change. */
double cn_density_typical(const Density *density);
/* The rms contrast between a node and its neighbours, where all of these are dense. */
double cn_density_roughness(const Density *density, double typical);
/* Keeps the least value along each wrapping axis, which becomes one node. */
void cn_density_flatten(Part *part, Density *density);

CN_INLINE int cn_density_size(const Density *density) {
  return density->nodes[0] * density->nodes[1] * density->nodes[2];
}

CN_INLINE int cn_density_stride(const Density *density, int axis) {
  return (axis > 0 ? density->nodes[0] : 1) * (axis > 1 ? density->nodes[1] : 1);
}

/* Steps the indices `at` on to the next node. */
CN_INLINE void cn_density_advance(const Density *density, int at[3]) {
  for (int k = 0; k < 3 && ++at[k] == density->nodes[k]; k++) {
    at[k] = 0;
  }
}

#endif
