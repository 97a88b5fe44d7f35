/* Shear strain from the tilt of the box, continuous across flips. A flip adds a whole cell vector
 * to another; the strain is the tilt that the box would have without them, over its height. */
#ifndef CN_OUTPUT_SHEAR_H
#define CN_OUTPUT_SHEAR_H

#include <stdbool.h>

#include "evaluator/columns.h"

/* Starts as all zeros. */
typedef struct Shear {
  bool started;
  bool periodic[2]; /* x and y, along which a box can flip */
  BoxShape first, box;
  double flips[3]; /* unflipped, b is b + flips[0] a, and c is c + flips[1] a + flips[2] b */
} Shear;

/* Moves on to the frame's box, whose tilt must have moved by less than half a box length. */
void cn_shear_follow(Shear *shear, const CondnetFrame *frame);

/* Counts in the flips of an earlier run, which had `strain` in `box`. That was at the present step,
 * or else shortly before the first box that was followed. Call it once. */
void cn_shear_resume(Shear *shear, const BoxShape *box, const double strain[3], bool same_step);
/* The same for a run whose box is not known, but was close to the first that was followed. */
void cn_shear_resume_near(Shear *shear, const double strain[3]);

/* xy xz yz; 0 without a box. */
void cn_shear_strain(const Shear *shear, double strain[3]);

#endif
