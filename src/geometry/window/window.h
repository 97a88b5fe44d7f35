/* The window: where the faces lie on each axis that is not periodic. */
#ifndef CN_GEOMETRY_WINDOW_WINDOW_H
#define CN_GEOMETRY_WINDOW_WINDOW_H

#include "base/vec4.h"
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

#endif
