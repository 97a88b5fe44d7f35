#include <float.h>
#include <math.h>
#include <string.h>

#include "readers/frame/frame.h"

enum {
  EXACT_DIGITS = 3,  /* numbers as short as 0.5 or 12.5 are meant as they stand */
  USUAL_DIGITS = 6,  /* of "%g" and of a C++ stream */
  MOST_DIGITS = 13,  /* past these the rounding is far below the tolerance of a touch */
  LEAST_VALUES = 16, /* that can show a coarser rounding than the usual */
  STRAYS = 3
};

/* What the values of one kind show. */
typedef struct Digits {
  int count;           /* the most significant digits that one has */
  double finest;       /* the least unit of a last digit */
  bool is_single;      /* each can have been a float */
  double decimal_unit; /* of a format with fixed decimals; else 0 */
} Digits;

static double unit_of(double value, int digits) {
  return value == 0 ? 0 : pow(10, floor(log10(fabs(value))) + 1 - digits);
}

static bool is_multiple(double size, double unit, double precision) {
  const double units = size / unit;
  return fabs(units - rint(units)) <= precision * units;
}

static Digits count_digits(const double *values, int count, double precision) {
  Digits digits = {.finest = INFINITY};
  double decade = 0;
  double known = 0; /* the unit within that decade of a value that has no new digit */
  for (int i = 0; i < count && digits.count <= MOST_DIGITS; i++) {
    const double size = fabs(values[i]);
    if (size < decade || size >= 10 * decade) {
      decade = unit_of(size, 1);
      known = 0;
    }
    if (known > 0 && is_multiple(size, known, precision)) {
      continue;
    }
    double unit = decade;
    int own = 1;
    for (; unit > 0 && own <= MOST_DIGITS && !is_multiple(size, unit, precision); own++) {
      unit /= 10;
    }
    known = unit;
    digits.count = own > digits.count ? own : digits.count;
    digits.finest = unit > 0 ? fmin(digits.finest, unit) : digits.finest;
  }
  digits.finest = isfinite(digits.finest) && digits.count <= MOST_DIGITS ? digits.finest : 0;
  return digits;
}

/* Floats may have come from short text, or have been printed with more digits than they hold. */
static Digits examine(const double *values, int count) {
  Digits digits = count_digits(values, count, 16 * DBL_EPSILON);
  bool is_single = digits.count > USUAL_DIGITS;
  for (int i = 0; i < count && is_single; i++) {
    const double unit = fmax(unit_of(values[i], digits.count), digits.finest);
    is_single = fabs(values[i]) < FLT_MAX && fabs(values[i] - (float)values[i]) <= 0.51 * unit;
  }
  if (is_single) {
    const Digits as_floats = count_digits(values, count, FLT_EPSILON / 2);
    digits =
        as_floats.count <= USUAL_DIGITS && digits.count > USUAL_DIGITS + 2 ? as_floats : digits;
  }
  digits.is_single = is_single;
  return digits;
}

/* Half the unit of the last digit of a value of this size. */
static double error_at(const Digits *digits, double size) {
  const double below = size * (1 - 1e-12); /* 10 is the end of the decade that it closes */
  const bool is_rounded = digits->count > EXACT_DIGITS && digits->count <= MOST_DIGITS;
  const double unit = digits->decimal_unit > 0 ? digits->decimal_unit
                      : is_rounded             ? fmax(unit_of(below, digits->count), digits->finest)
                                               : 0;
  return unit / 2 + (digits->is_single && size > 0 ? ldexp(FLT_EPSILON / 2, ilogb(size)) : 0);
}

static int64_t common_divisor(int64_t a, int64_t b) {
  while (b != 0) {
    const int64_t rest = a % b;
    a = b;
    b = rest;
  }
  return a < 0 ? -a : a;
}

/* Rounded coordinates use their last digit, and in no regular way: the planes of an exact lattice,
 * such as 0.5, 1.501 and 2.502, are apart by multiples of many units. */
static bool show_rounding(double coordinates[3][CN_DIGIT_SAMPLES], int rows, double unit) {
  int64_t step = 0;
  int users = 0;
  unsigned last_digits = 0;
  for (int k = 0; k < 3 && unit > 0; k++) {
    int64_t own_step = 0;
    for (int i = 0; i < rows; i++) {
      const int64_t units = llrint(fmin(fmax(coordinates[k][i] / unit, -1e15), 1e15));
      const int64_t first = llrint(fmin(fmax(coordinates[k][0] / unit, -1e15), 1e15));
      const int last = (int)((units < 0 ? -units : units) % 10);
      own_step = common_divisor(units - first, own_step);
      users += last != 0;
      last_digits |= 1U << last;
    }
    step = own_step > 0 && (step == 0 || own_step < step) ? own_step : step;
  }
  return step == 1 && users >= LEAST_VALUES && users >= rows &&
         __builtin_popcount(last_digits) >= 4;
}

/* Four or five digits may be exact, or the usual six with zeros at their end. */
static void widen(Digits *digits, int count) {
  if (digits->count > EXACT_DIGITS && digits->count < count) {
    digits->count = count;
    digits->finest = 0;
  }
}

/* A size or a bound of the box has the format of the positions, unless it is longer. With just six
 * digits it may have the usual format beside longer positions, as the box of LIGGGHTS has. */
static double error_beside(const Digits *positions, const double *values, int count) {
  Digits digits = examine(values, count);
  double size = 0;
  for (int i = 0; i < count; i++) {
    size = fmax(size, fabs(values[i]));
  }
  if (positions->decimal_unit > 0 && digits.finest > 0 && digits.count < USUAL_DIGITS) {
    digits.decimal_unit = fmin(positions->decimal_unit, digits.finest);
  }
  const bool is_like = positions->count > EXACT_DIGITS;
  if (digits.count != USUAL_DIGITS) {
    /* Any number of seven digits can have been a float. */
    digits.is_single &= positions->is_single || digits.count >= positions->count;
    widen(&digits, is_like ? positions->count : USUAL_DIGITS);
  }
  return error_at(&digits, size);
}

/* A few particles that have flown far off have coarser digits, but touch nothing. */
static double bulk_size(const double *values, int rows, double reach) {
  double largest[STRAYS + 1] = {0};
  for (int i = 0; i < rows; i++) {
    double size = fabs(values[i]);
    for (int rank = 0; rank <= STRAYS; rank++) {
      const double smaller = fmin(size, largest[rank]);
      largest[rank] = fmax(size, largest[rank]);
      size = smaller;
    }
  }
  const double bulk = largest[rows > 2 * STRAYS ? STRAYS : 0];
  return reach <= 4 * bulk ? fmax(reach, bulk) : largest[0] <= 4 * bulk ? largest[0] : bulk;
}

/* Of one centre. Sets the digits of the positions. */
static double centre_error(double coordinates[3][CN_DIGIT_SAMPLES], int rows, const FrameHead *head,
                           const double reach[3], Digits *digits) {
  double all[3 * CN_DIGIT_SAMPLES];
  double size[3];
  for (int k = 0; k < 3; k++) {
    memcpy(all + k * rows, coordinates[k], (size_t)rows * sizeof *all);
    size[k] = bulk_size(coordinates[k], rows,
                        head->is_scaled[k] ? INFINITY : reach[k] / head->factor[QUANTITY_X + k]);
  }
  *digits = examine(all, 3 * rows);
  const double largest = fmax(fmax(size[0], size[1]), size[2]) * (1 - 1e-12);
  const double unit = fmax(unit_of(largest, digits->count), digits->finest);
  const bool is_short = digits->count < USUAL_DIGITS;
  if (is_short && !show_rounding(coordinates, rows, unit)) {
    widen(digits, USUAL_DIGITS);
  } else if (digits->count <= MOST_DIGITS && unit < 2 * digits->finest &&
             (digits->count > EXACT_DIGITS || unit < 0.005)) {
    digits->decimal_unit = digits->finest;
  }
  double error[3] = {0};
  for (int k = 0; k < 3; k++) {
    const double own = head->has[ROLE_X + k] && size[k] > 0 ? error_at(digits, size[k]) : 0;
    for (int j = 0; j < 3; j++) {
      error[j] += own * (head->is_scaled[k] ? fabs(head->box.cell[k][j])
                                            : (j == k) * head->factor[QUANTITY_X + k]);
    }
  }
  digits->decimal_unit = head->is_scaled[0] ? 0 : digits->decimal_unit;
  return cn_vector_length(error);
}

/* Of the shift to an image across all periodic faces. */
static double image_error(const FileBox *box, const Digits *positions) {
  double error[3] = {0};
  for (int edge = 0; edge < 3; edge++) {
    for (int k = 0; k < 3 && box->periodic[edge]; k++) {
      const double low = edge == k && !box->states_vectors ? box->origin[k] : 0;
      const double ends[2] = {low, low + box->cell[edge][k]};
      error[k] += error_beside(positions, ends, 1) + error_beside(positions, ends + 1, 1);
    }
  }
  return cn_vector_length(error);
}

double cn_digits_rounding(const Ranks *ranks, DigitSample *sample, const FrameHead *head,
                          const double reach[3], double radius_factor) {
  cn_ranks_reduce(ranks, REDUCE_SUM, sample->value[0], CN_DIGIT_SAMPLES * QUANTITY_COUNT);
  double values[QUANTITY_COUNT][CN_DIGIT_SAMPLES];
  double largest[QUANTITY_COUNT] = {0};
  int rows = 0;
  for (int i = 0; i < CN_DIGIT_SAMPLES; i++) {
    bool is_filled = false;
    for (int k = 0; k < QUANTITY_COUNT; k++) {
      values[k][rows] = isfinite(sample->value[i][k]) ? sample->value[i][k] : 0;
      largest[k] = fmax(largest[k], fabs(values[k][rows]) * head->factor[k]);
      is_filled |= values[k][rows] != 0;
    }
    rows += is_filled;
  }
  Digits positions;
  double surface = centre_error(values, rows, head, reach, &positions);
  for (int k = QUANTITY_SIZE; k <= QUANTITY_EXTENT; k++) {
    surface += error_beside(&positions, values[k], rows) * head->factor[k] * radius_factor;
  }
  /* A quaternion whose components are off by e turns a particle by up to 4 e. */
  const Digits full = {
      .count = positions.count > MOST_DIGITS && !positions.is_single ? positions.count : 0};
  surface += 4 * error_beside(&full, values[QUANTITY_TURN], rows) * head->factor[QUANTITY_TURN] *
             largest[QUANTITY_EXTENT] * radius_factor;
  const double rounding = 2 * surface + image_error(&head->box, &positions);
  /* Digits too few to place a particle must not join it to all others. */
  const double size = fmax(largest[QUANTITY_SIZE], largest[QUANTITY_EXTENT]) * radius_factor;
  return !isfinite(rounding) ? 0 : size > 0 ? fmin(rounding, size / 4) : rounding;
}
