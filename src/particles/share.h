/* A part's share of the frame as the caller gave it: checked, with the defaults filled in. */
#ifndef CN_PARTICLES_SHARE_H
#define CN_PARTICLES_SHARE_H

#include "particles/box.h"

typedef struct Share {
  int64_t first; /* its place among this rank's particles */
  LocalIndex count;
  const int64_t *id;
  Vec4 *sphere;  /* x y z radius; scratch */
  double *scale; /* by `material`; scratch. NULL on all parts if every scale is 1 */
} Share;

/* Collective. Raises for a value that is not finite, or negative where it cannot be. */
Share cn_share_read(Part *part, const CondnetOptions *options, const CondnetFrame *frame,
                    const Box *box);

/* This part's run of `total` things that its rank holds. */
LocalIndex cn_share_of_rank(Part *part, int64_t total, const char *what, int64_t *first);

#endif
