/* Whether the particles stand in a cylinder that fits into their box. */
#ifndef CN_CHECKS_CYLINDER_H
#define CN_CHECKS_CYLINDER_H

#include "checks/solved_frame.h"

/* The longest wave of the particles' volume along each cell vector. */
typedef struct Centring {
  Vec4 shift;          /* of its crest from the middle, as a fraction of the cell */
  double amplitude[3]; /* 0 in an even box; 0.18 across a cylinder that just fits */
  bool is_off_round;   /* so far from any cylinder that a small drift will not make one */
} Centring;

/* The box outside the widest cylinder. */
typedef struct Corners {
  double due;  /* its share of the box; 0 unless the particles fill the cylinder and no more */
  double held; /* its share of their volume */
  Vec4 shift;  /* of the cylinder */
} Corners;

/* Both are collective. */
Centring cn_centring_measure(Part *part, const SolvedFrame *solved);
Corners cn_cylinder_corners(Part *part, const SolvedFrame *solved, const Centring *centring,
                            int along);

#endif
