/* A part's share of the frame as the caller gave it: checked, with the defaults filled in. */
#ifndef CN_GEOMETRY_PARTICLES_SHARE_H
#define CN_GEOMETRY_PARTICLES_SHARE_H

#include "geometry/particles/attributes.h"
#include "geometry/particles/box.h"

typedef struct Share {
  int64_t first; /* its place among this rank's particles */
  LocalIndex count;
  const int64_t *id;
  Vec4 *sphere;                       /* x y z radius; scratch */
  CN_ATTRIBUTES(CN_DECLARE_ATTRIBUTE) /* scratch */
} Share;

/* Collective. Raises for a value that is not finite, or negative where it cannot be. */
Share cn_share_read(Part *part, const CondnetOptions *options, const CondnetFrame *frame,
                    const Box *box);

/* Collective. Raises if `pair` or `type_radius` names a type that the frame cannot have. */
void cn_share_check_types(Part *part, const CondnetOptions *options, const CondnetFrame *frame,
                          const Share *share);

/* This part's run of `total` things that its rank holds. */
LocalIndex cn_share_of_rank(Part *part, int64_t total, const char *what, int64_t *first);

#endif
