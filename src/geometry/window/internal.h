/* The steps that place the window. */
#ifndef CN_GEOMETRY_WINDOW_INTERNAL_H
#define CN_GEOMETRY_WINDOW_INTERNAL_H

#include "base/vec4.h"
#include "geometry/window/window.h"

/* ---- Statistics ----
 * The size of the particles and the place of the sample, which every window rule starts from.
 * All sums over particles are of whole numbers, so their order changes nothing. */

enum { CN_UNIT_WEIGHT = 4096, CN_HEAVIEST_RATIO = 3 };

typedef struct SampleStatistics {
  const WindowSample *sample;
  double half_gap;
  double first[3], last[3]; /* the bounds of the centres */
  double diameter;          /* mean by volume, `gap` included: the length of a branch; > 0 */
  double per_radius;        /* 2 / diameter; 0 if all particles weigh the same */
  bool free[3];             /* the rule is to place this axis's faces */
  bool automatic;           /* that rule is `auto` */
  double roundness; /* from 0 for a block to 1 for a body whose surface a block meets at corners */
  double lo[3], hi[3]; /* on a free axis, a range that holds the sample without its outliers */
  double middle[3], width[3]; /* from the quartiles, which strays in flight do not move */
} SampleStatistics;

/* Collective. False if there are no particles. */
bool cn_sample_sizes(Part *part, const WindowSample *sample, double gap,
                     SampleStatistics *statistics);
/* Collective. Sets the range, the middle and the width on the free axes. */
void cn_sample_ranges(Part *part, SampleStatistics *statistics);

/* A particle's volume as a whole number, CN_UNIT_WEIGHT for a typical one. */
CN_INLINE double cn_sample_weight(const SampleStatistics *statistics, double radius) {
  if (statistics->per_radius == 0) {
    return CN_UNIT_WEIGHT;
  }
  const double ratio =
      cn_min((radius + statistics->half_gap) * statistics->per_radius, CN_HEAVIEST_RATIO);
  const double volume = ratio * ratio * (statistics->sample->dim == 3 ? ratio : 1);
  return (int32_t)(volume * CN_UNIT_WEIGHT) + 1;
}

/* 0 up to `from`, 1 from `to` on, and linear between: a choice that cannot jump. */
CN_INLINE double cn_ramp(double value, double from, double to) {
  return cn_min(cn_max((value - from) / (to - from), 0), 1);
}

/* ---- Density ----
 * The particles' volume, smoothed onto a grid of bounded size. */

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
void cn_density_span(Density *density, const SampleStatistics *statistics, int axis,
                     double spacing);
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

/* ---- Inscribe ----
 * A large block inside the body: the region where a density reaches a level. */

/* In nodes of the grid. An axis of one node runs from -1/2 to 1/2. */
typedef struct GridBlock {
  double lo[3], hi[3];
} GridBlock;

/* The block stays `margin` nodes (at most a quarter of its width) from the surface. Returns the
 * share of the body that it would fill without the margin; 0 if there is no block.
 * No axis of the density may wrap. */
double cn_inscribe(Part *part, const Density *density, double level, const double margin[3],
                   GridBlock *block);

/* First guesses at the block. This has the body's centroid and second moments, so it moves as
 * smoothly as the body; returns the body's volume. */
double cn_guess_by_moments(const Density *density, double level, GridBlock *block);
/* This is grown from the deepest node, for a body that is hollow, bent or in pieces. */
GridBlock cn_guess_by_depth(Part *part, const Density *density, double level);

/* ---- Rules ----
 * The steps of cn_window_place. All are collective, and move only the faces of free axes. */

/* In diameters, from the surface to a face: a branch that the face cuts must have both its ends. */
#define CN_WINDOW_MARGIN 1.1

/* A block in the bulk of a sample of any shape. If it finds none it falls back on the profile.
 * Returns true if the finest grid resolves the block, so that its faces need no check. */
bool cn_window_in_bulk(Part *part, SampleStatistics *statistics, Window *window);
/* Just inside the two ends of the sample, whatever lies between them. */
void cn_window_by_profile(Part *part, const SampleStatistics *statistics, Window *window);
/* The paper's rule. */
void cn_window_by_histogram(Part *part, const SampleStatistics *statistics, Window *window);
/* Moves a face that lies among layers of particles to halfway between two. */
void cn_window_between_layers(Part *part, const SampleStatistics *statistics, Window *window);

/* These only warn. The first returns true if it does not. */
bool cn_window_check_width(Part *part, const SampleStatistics *statistics, const Window *window);
void cn_window_check_faces(Part *part, const SampleStatistics *statistics, BoundaryRule rule,
                           const Window *window);

#endif
