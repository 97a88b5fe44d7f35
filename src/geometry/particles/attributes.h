/* What a particle may carry besides its sphere and its id. */
#ifndef CN_GEOMETRY_PARTICLES_ATTRIBUTES_H
#define CN_GEOMETRY_PARTICLES_ATTRIBUTES_H

#include <stdint.h>

#include "geometry/shapes/shape.h"

/* A molecule that lies across the face of an opened axis is in pieces, each a body of its own. */
typedef struct BodyKey {
  int64_t molecule; /* 0: the particle is a body by itself */
  int64_t piece;
} BodyKey;

typedef struct BodyMember {
  BodyKey body;
  double place[3]; /* the particle's periodic image that lies with the rest of its body */
} BodyMember;

/* Each row is an array in Share and in Particles, which is NULL on all parts unless it is needed.
 * Fill the share's; it follows the particles to their owners and ghosts in every frame. */
#define CN_ATTRIBUTES(ROW)                                                              \
  ROW(double, scale)      /* by `material`; NULL if all are 1 */                        \
  ROW(int32_t, type)      /* for `pair` */                                              \
  ROW(uint8_t, electrode) /* 1 in the first, 2 in the second, or 0 */                   \
  ROW(Shape, shape)       /* NULL if all are spheres; else `sphere` only bounds each */ \
  ROW(BodyMember, member)     /* for `bodies` */                                            \
  ROW(Vec4, unwrapped)    /* by the image flags, for `bond` */

#define CN_DECLARE_ATTRIBUTE(Type, name) Type *name; /* NOLINT(bugprone-macro-parentheses) */

#endif
