/* The mean of a correlated series, and how well it is known. */
#ifndef CN_CLI_SERIES_STATISTICS_H
#define CN_CLI_SERIES_STATISTICS_H

#include <stdint.h>

/* With fewer independent samples than this, the error is itself too uncertain to trust. */
enum { SERIES_FEW_SAMPLES = 20 };

typedef struct Estimate {
  int64_t count; /* finite values; the others are left out */
  double mean;
  double deviation;   /* of one value */
  double error;       /* of the mean; NaN for fewer than two values */
  double independent; /* (deviation / error)^2, at most `count` */
} Estimate;

/* `weights` is NULL if the values count equally. */
Estimate series_estimate(const double *values, const double *weights, int64_t count);

#endif
