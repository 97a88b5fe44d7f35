/* How far the digits of a file can have parted two surfaces that touch.
 *
 * The digits are told from the values of a sample of rows, so text and binary files are alike, and
 * zeros at the end of a number count for nothing. */
#ifndef CN_READERS_FRAME_DIGITS_H
#define CN_READERS_FRAME_DIGITS_H

#include "parallel/ranks.h"

enum { CN_FIRST_SAMPLES = 128, CN_SAMPLES_AN_OCTAVE = 8, CN_DIGIT_SAMPLES = 128 + 8 * 32 };

typedef enum Quantity {
  QUANTITY_X,
  QUANTITY_Y,
  QUANTITY_Z,
  QUANTITY_SIZE,   /* the radius or the diameter */
  QUANTITY_EXTENT, /* the longest measure of an ellipsoid or a fibre */
  QUANTITY_TURN,   /* a component of its quaternion or axis, or its angle */
  QUANTITY_COUNT
} Quantity;

/* Values as the file has them. Each row is filled by the rank that keeps it, and is 0 elsewhere. */
typedef struct DigitSample {
  double value[CN_DIGIT_SAMPLES][QUANTITY_COUNT];
} DigitSample;

/* The place of row `index` in the sample, or -1: the first rows, and then eight in each octave. */
static inline int cn_digits_place(int64_t index) {
  if (index < CN_FIRST_SAMPLES) {
    return (int)index;
  }
  const int shift = 60 - __builtin_clzll((uint64_t)index);
  const int place = CN_FIRST_SAMPLES + CN_SAMPLES_AN_OCTAVE * (shift - 5) + (int)(index >> shift);
  const int64_t low_bits = (INT64_C(1) << shift) - 1;
  return ((index ^ INT64_C(0x19e3779b97f4a7c1)) & low_bits) == 0 && place < CN_DIGIT_SAMPLES ? place
                                                                                             : -1;
}

struct FrameHead;

/* Collective; sums `sample` over the ranks. `reach` has the largest size of each coordinate, and
 * `radius_factor` is what the sizes were multiplied by after they were read. */
double cn_digits_rounding(const Ranks *ranks, DigitSample *sample, const struct FrameHead *head,
                          const double reach[3], double radius_factor);

#endif
