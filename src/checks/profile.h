/* The particles' volume in slices of one period of the box, and its emptiest stretch. */
#ifndef CN_CHECKS_PROFILE_H
#define CN_CHECKS_PROFILE_H

#include "checks/solved_frame.h"

enum { CN_SLICES = 256 };

typedef struct Profile {
  double share[CN_SLICES]; /* of the volume, by the particles' centres; all 0 if they have none */
} Profile;

/* A run of slices, which may go on across the periodic face. */
typedef struct EmptySlab {
  int first, slices;
  double share;
} EmptySlab;

/* A particle's weight in a profile: its volume, `gap` included, in units of the window. */
CN_INLINE double cn_profile_weight(const SolvedFrame *solved, double radius) {
  const double size = (radius + solved->options->gap / 2) / solved->region->size;
  return size * size * (solved->box->dim == 3 ? size : 1);
}

/* Collective. `normal` . x counts periods. */
Profile cn_profile_take(Part *part, const SolvedFrame *solved, Vec4 normal);

/* The run that falls most short of `level` a slice. */
EmptySlab cn_profile_hollow(const Profile *profile, double level);

/* Whether a hollow is followed by a layer of at most `thickness` slices, and that by a like hollow.
 */
bool cn_profile_is_layered(const Profile *profile, EmptySlab hollow, double thickness);

#endif
