/* The box, and axis coordinates: those in the basis of the periodic cell vectors and, for every
 * other axis, its Cartesian unit vector. A periodic image differs only on periodic axes, so the
 * faces of a window are planes of one axis coordinate. */
#ifndef CN_GEOMETRY_PARTICLES_BOX_H
#define CN_GEOMETRY_PARTICLES_BOX_H

#include <math.h>

#include "base/vec4.h"
#include "options/options.h"
#include "parallel/part.h"

typedef struct Box {
  int dim;
  bool known;
  bool periodic[3];
  bool opened[3]; /* periodic in the frame, but given faces */
  bool skewed;    /* axis coordinates differ from x y z */
  Vec4 origin;
  Vec4 cell[3];        /* the frame's, in the order in which they are nearest to x, y and z */
  int frame_edge[3];   /* the place of each in the frame */
  Vec4 to_cell[3];     /* the fraction along cell[k] is to_cell[k] . (x - origin) */
  Vec4 basis[3];       /* cell[k] / (hi[k] - lo[k]) on a periodic axis */
  Vec4 gradient[3];    /* of each axis coordinate */
  double stretch[3];   /* its length */
  double jacobian;     /* volume / volume in axis coordinates */
  double lo[3], hi[3]; /* in axis coordinates */
} Box;

/* Particles that do not fill their periodic box. */
typedef struct Bed {
  unsigned axes;   /* bit k: the box is opened along axis k */
  double start[3]; /* where it is cut, as a fraction of the cell */
} Bed;

/* Raises for a box that is not finite or has no volume. */
Box cn_box_from_frame(Part *part, const CondnetOptions *options, const CondnetFrame *frame);

void cn_box_open_round(Box *box, const Bed *bed);

/* Axis coordinates; the fourth lane is kept. */
CN_INLINE Vec4 cn_box_axes(const Box *box, Vec4 point) {
  if (!box->skewed) {
    return point;
  }
  const Vec4 offset = point - box->origin;
  return box->origin + (Vec4){cn_dot3(box->gradient[0], offset), cn_dot3(box->gradient[1], offset),
                              cn_dot3(box->gradient[2], offset), point[3]};
}

/* The image of `point` in the box along the opened axes. */
CN_INLINE Vec4 cn_box_wrap_opened(const Box *box, Vec4 point) {
  for (int k = 0; k < 3; k++) {
    const double fraction = box->opened[k] ? cn_dot3(box->to_cell[k], point - box->origin) : 0;
    if (fraction < 0 || fraction >= 1) {
      point -= floor(fraction) * box->cell[k];
    }
  }
  return point;
}

/* The image of `point` in the box along the periodic axes. */
CN_INLINE Vec4 cn_box_wrap(const Box *box, Vec4 point) {
  const Vec4 axes = cn_box_axes(box, point);
  for (int k = 0; k < 3; k++) {
    if (box->periodic[k] && (axes[k] < box->lo[k] || axes[k] >= box->hi[k])) {
      point -= floor((axes[k] - box->lo[k]) / (box->hi[k] - box->lo[k])) * box->cell[k];
    }
  }
  return point;
}

/* The whole periods by which `offset` exceeds half the box on each periodic axis. */
CN_INLINE Vec4 cn_box_periods(const Box *box, Vec4 offset) {
  Vec4 periods = {0};
  for (int k = 0; k < 3; k++) {
    if (box->periodic[k]) {
      periods[k] = round(cn_dot3(box->gradient[k], offset) / (box->hi[k] - box->lo[k]));
    }
  }
  return periods;
}

CN_INLINE Vec4 cn_box_shift(const Box *box, Vec4 periods) {
  return periods[0] * box->cell[0] + periods[1] * box->cell[1] + periods[2] * box->cell[2];
}

#endif
