/* The window: where the faces lie on each axis that is not periodic. */
#ifndef CN_GEOMETRY_WINDOW_WINDOW_H
#define CN_GEOMETRY_WINDOW_WINDOW_H

#include "base/vec4.h"
#include "geometry/particles/particles.h"
#include "options/options.h"
#include "parallel/part.h"

/* This part's particles in axis coordinates. These are x y z unless a periodic cell vector is
 * tilted; then they follow it, so that the box is a plain block. */
typedef struct WindowSample {
  int dim;
  bool periodic[3]; /* after windows and plates have opened axes */
  bool opened[3];   /* periodic in the frame, but opened: the packing fills the box on that axis */
  bool has_box;
  double box_lo[3], box_hi[3]; /* without a box, the bounds of the particles' surfaces */
  LocalIndex count;
  const Vec4 *sphere;   /* x y z (0 in 2D) and radius; along a periodic axis near or in the box */
  const double *planes; /* the two walls or electrodes; NULL under the other rules */
} WindowSample;

typedef struct Window {
  bool bounded[3];     /* the axis has faces: not periodic, and not an insulated side of plates */
  double lo[3], hi[3]; /* lo < hi below dim; the box's extent where not bounded */
} Window;

/* Collective. Depends on this frame alone, and not on how it is shared among the parts.
 * Warns of faces in empty space and of samples without a bulk. */
Window cn_window_place(Part *part, const CondnetOptions *options, const WindowSample *sample);

/* A placed window with its terminals. circuit/boundary puts the nodes of a circuit in it. */

typedef enum NodeRole { ROLE_OUTSIDE, ROLE_FREE, ROLE_HELD } NodeRole;

/* Bit 2k is the lower face of axis k, and bit 2k + 1 the upper. */
typedef uint8_t Faces;

typedef struct Region {
  BoundaryRule rule;
  int plate_axis;
  Window window;
  bool has_faces;
  double volume;

  /* Of one circuit; NULL in a region that is only placed. */
  const Particles *nodes; /* where the field acts on them: an electrode's lie on its plane */
  uint8_t *role;          /* of the nodes and ghosts */
  Faces *faces;           /* that hold each; NULL without faces */
  Vec4 *place;            /* axis coordinates, exact on a face; NULL if no branch is cut */

  Vec4 centre;
  double size;  /* the window's longest edge */
  double slack; /* held points closer than this are one point */

  /* Of the two terminals: plates, walls or electrodes. */
  Vec4 plate_normal;
  double half_length;
  bool reversed;     /* the first electrode is the upper one */
  bool lacks_length; /* the electrodes have one mean place, so half_length is arbitrary */
  double voltage;    /* of the first over the second; NaN if none is given */
} Region;

#endif
