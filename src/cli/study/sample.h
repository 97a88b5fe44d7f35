/* The quantities that the paper plots, for the packings of one algorithm under one rule.
 * Rc is 1, X0 is the deviator of X, and the lattice model is Klat = f A. */
#ifndef CN_CLI_STUDY_SAMPLE_H
#define CN_CLI_STUDY_SAMPLE_H

#include "cli/study/folder.h"

typedef enum Prediction { MODEL_LATTICE, MODEL_PRINTED, MODEL_BOUND, MODELS } Prediction;
typedef enum Invariant { INVARIANT_TRACE, INVARIANT_DETERMINANT, INVARIANTS } Invariant;

typedef struct Point {
  int level;
  double z, box_dimension;
  double measured[INVARIANTS];          /* of K */
  double predicted[MODELS][INVARIANTS]; /* Klat, Jagota and Hui's N_V D^2 A / 4, and Kaff */
  double scaled_trace;                  /* tr K det A, times 4 D in 3D: (z - 2)^(dim - 1) z */
  double fabric_deviator;               /* |A0| */
  double scaled_deviator;               /* K0 : A0 / (f |A0|), predicted as |A0|; NaN if f is 0 */
  double angle;                         /* degrees from A's major axis to K's; NaN without one */
} Point;

typedef struct Sample {
  int dim;
  Algorithm algorithm;
  int64_t count;
  Point *point;
  double *scratch; /* room for one number a point */
} Sample;

/* Of all the stored rows, by algorithm. samples_free must follow, whatever the status. */
CondnetStatus samples_gather(Sample samples[ALGORITHMS], const Folder *folder, Rule rule,
                             CondnetError *error);
void samples_free(Sample samples[ALGORITHMS]);

/* (predicted - measured) / measured; NaN if nothing was measured. */
double point_error(const Point *point, Prediction model, Invariant invariant);

/* Sums for a mean and a standard deviation. Starts as all zeros, and passes over NaN. */
typedef struct RunningMean {
  double count, sum, squares;
} RunningMean;

void tally_add(RunningMean *tally, double value);
double tally_mean(const RunningMean *tally);
double tally_deviation(const RunningMean *tally);

/* Passes over NaN, and reorders the values. NaN if there is none. */
double quantile(double *values, int64_t count, double share);

#endif
