/* The size of the particles and the place of the sample, which every window rule starts from.
 * All sums over particles are of whole numbers, so their order changes nothing. */
#ifndef CN_GEOMETRY_WINDOW_STATISTICS_H
#define CN_GEOMETRY_WINDOW_STATISTICS_H

#include "geometry/window/window.h"
#include "geometry/window/lanes.h"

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
bool cn_sample_sizes(Part *part, const WindowSample *sample, double gap, SampleStatistics *statistics);
/* Collective. Sets the range, the middle and the width on the free axes. */
void cn_sample_ranges(Part *part, SampleStatistics *statistics);

/* A particle's volume as a whole number, CN_UNIT_WEIGHT for a typical one. */
CN_INLINE double cn_sample_weight(const SampleStatistics *statistics, double radius) {
  if (statistics->per_radius == 0) {
    return CN_UNIT_WEIGHT;
  }
  const double ratio = cn_min((radius + statistics->half_gap) * statistics->per_radius, CN_HEAVIEST_RATIO);
  const double volume = ratio * ratio * (statistics->sample->dim == 3 ? ratio : 1);
  return (int32_t)(volume * CN_UNIT_WEIGHT) + 1;
}

/* 0 up to `from`, 1 from `to` on, and linear between: a choice that cannot jump. */
CN_INLINE double cn_ramp(double value, double from, double to) {
  return cn_min(cn_max((value - from) / (to - from), 0), 1);
}

#endif
