/* Where the ranks wait for each other while they read. A rank that fails goes straight to the
 * point after the frame, so any two points can be each other's match. */
#ifndef CN_READERS_SYNC_H
#define CN_READERS_SYNC_H

#include "parallel/ranks.h"

typedef struct SyncPoints {
  const Ranks *ranks;
  CondnetStatus failure; /* once all know of one, they wait no more */
  CondnetError error;
} SyncPoints;

/* Collective. Gives every rank the first failure. It is one too if they differ in `place`. */
CondnetStatus cn_sync_point(SyncPoints *sync, CondnetStatus status, int64_t place, const char *path,
                            CondnetError *error);

#endif
