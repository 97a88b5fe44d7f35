/* A weight that is 1 deep inside the window, and fades smoothly to 0 before its faces. */
#ifndef CN_ANALYSES_CONDUCTIVITY_TAPER_H
#define CN_ANALYSES_CONDUCTIVITY_TAPER_H

#include "circuit/boundary/region.h"

typedef struct Taper {
  const Box *box;
  Vec4 middle, half_width; /* in axis coordinates, of the block outside which the weight is 0 */
  Vec4 per_ramp;           /* 0 along an axis without faces */
  Vec4 faceless;           /* 1 there */
} Taper;

/* The weight is 0 up to `depth` from a face, and 1 from twice that. The depth is at most an eighth
 * of the window. */
static inline Taper cn_taper_make(const Box *box, const Window *window, double depth) {
  Taper taper = {.box = box, .faceless = {1, 1, 1, 1}};
  for (int k = 0; k < 3; k++) {
    if (window->bounded[k]) {
      taper.middle[k] = (window->lo[k] + window->hi[k]) / 2;
      const double width = window->hi[k] - window->lo[k];
      const double ramp = cn_min(depth * box->stretch[k], width / 8);
      taper.half_width[k] = width / 2 - ramp;
      taper.per_ramp[k] = 1 / ramp;
      taper.faceless[k] = 0;
    }
  }
  return taper;
}

/* A point's axis coordinates, from the middle of the window. */
CN_INLINE Vec4 cn_taper_place(const Taper *taper, Vec4 point) {
  return (cn_box_axes(taper->box, point) - taper->middle) * cn_lane_mask(7);
}

/* Along each axis: 0 where the weight starts to rise, and 1 where it has risen. */
CN_INLINE Vec4 cn_taper_ramp(const Taper *taper, Vec4 place) {
  const Vec4 depth = (taper->half_width - cn_most(place, -place)) * taper->per_ramp;
  return cn_least(cn_most(depth + taper->faceless, (Vec4){0}), (Vec4){1, 1, 1, 1});
}

CN_INLINE Vec4 cn_taper_rise(Vec4 t) { return t * t * (3 - 2 * t); }

CN_INLINE double cn_taper_weight(const Taper *taper, Vec4 point) {
  const Vec4 rise = cn_taper_rise(cn_taper_ramp(taper, cn_taper_place(taper, point)));
  return rise[0] * rise[1] * rise[2];
}

/* Lanes 0 to 2 are in proportion to how fast the weight falls along each axis. Lane 3 is the
 * weight. */
CN_INLINE Vec4 cn_taper_fall(const Taper *taper, Vec4 place) {
  const Vec4 t = cn_taper_ramp(taper, place);
  const Vec4 rise = cn_taper_rise(t);
  Vec4 fall = t * (1 - t) * cn_turn(rise) * cn_turn(cn_turn(rise));
  for (int k = 0; k < 3; k++) {
    fall[k] = place[k] < 0 ? -fall[k] : fall[k];
  }
  fall[3] = rise[0] * rise[1] * rise[2];
  return fall;
}

#endif
