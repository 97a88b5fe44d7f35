/* Tells from the centres along a periodic axis whether its two faces have moved. MUSEN moves both
 * by the same distance, and keeps the centres between them. */
#ifndef CN_READERS_FORMATS_MUSEN_SPREAD_H
#define CN_READERS_FORMATS_MUSEN_SPREAD_H

#include <stdbool.h>
#include <stdint.h>

typedef struct AxisExtent {
  int64_t count;
  double least, most;
  double gap[2]; /* the two widest between neighbouring centres */
  double radius; /* the largest */
} AxisExtent;

/* Sorts `places`. */
AxisExtent cn_axis_extent(double *places, int64_t count, double radius);
/* `start` is that of time 0, with the count 0 if it is not known. */
bool cn_spread_shows_moved_faces(const AxisExtent *spread, const AxisExtent *start, double lower,
                                 double length);

#endif
