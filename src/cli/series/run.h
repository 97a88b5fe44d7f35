/* One run's series: the rows in a range of steps, and what follows from them. */
#ifndef CN_CLI_SERIES_RUN_H
#define CN_CLI_SERIES_RUN_H

#include <stdbool.h>

#include "cli/series/statistics.h"
#include "cli/series/table.h"

typedef struct SeriesRun {
  const char *path, *label; /* the caller's */
  int dim;
  SeriesTable table;
  double *weights; /* of the rows; NULL if they count equally */
} SeriesRun;

enum { STRETCH_ONLY = 0, STRETCH_ALL = -1 };
typedef enum SeriesWeight { WEIGHT_AUTO, WEIGHT_ROWS, WEIGHT_STEPS } SeriesWeight;

/* Which rows count, and how much. */
typedef struct SeriesChoice {
  int64_t stretch;    /* from 1; a new one starts where the step goes back */
  double first, last; /* steps */
  SeriesWeight weight;
} SeriesChoice;

/* Reads `path` ("-" is standard input), keeps the chosen rows, and derives these
 * columns from the tensors: K, Klat, Kaff (tr / dim; between plates the one component),
 * K_anisotropy, A_anisotropy, angle, Klat_error, Kaff_error, Klat_distance, Kaff_distance and
 * strain. Free the run after a failure too. */
CondnetStatus series_run_load(SeriesRun *run, const SeriesChoice *choice, CondnetError *error);
void series_run_free(SeriesRun *run);

/* Of one of its columns, or of none. */
Estimate series_run_estimate(const SeriesRun *run, const double *values);

/* The tensors K and A averaged over the rows, which noise does not make look anisotropic. */
typedef struct MeanTensors {
  double K_values[3], A_values[3];
  double K_anisotropy, A_anisotropy, angle;
} MeanTensors;

MeanTensors series_mean_tensors(const SeriesRun *run);

/* The column spans_x, spans_y or spans_z; NULL if the file lacks it. */
const double *series_spans(const SeriesRun *run, int axis);
/* The first row after `row` in which `spans` differs from the last known value; -1 if none does.
 * From row -1 it is the first row with a known value. */
int64_t series_next_change(const SeriesRun *run, const double *spans, int64_t row);

#endif
