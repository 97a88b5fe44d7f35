#include <math.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/error.h"
#include "base/tensor.h"
#include "cli/study/study.h"

static double trace(const double tensor[6]) { return tensor[0] + tensor[1] + tensor[2]; }

/* a0 : b0 */
static double deviator_product(const double a[6], const double b[6], int dim) {
  double sum = 2 * (a[3] * b[3] + a[4] * b[4] + a[5] * b[5]);
  for (int axis = 0; axis < dim; axis++) {
    sum += (a[axis] - trace(a) / dim) * (b[axis] - trace(b) / dim);
  }
  return sum;
}

/* A tensor of lower rank has a determinant of rounding errors, which is taken as 0. */
static void invariants(const double tensor[6], int dim, double values[INVARIANTS]) {
  const double determinant = cn_tensor_determinant(tensor, dim);
  values[INVARIANT_TRACE] = trace(tensor);
  values[INVARIANT_DETERMINANT] = determinant > 1e-6 * pow(trace(tensor), dim) ? determinant : 0;
}

static StudyPoint point_of(const Job *job, const StudyRow *row, Rule rule, int dim) {
  const Measurement *reading = &row->reading[rule];
  StudyPoint point = {.level = job->level, .z = reading->z, .box_dimension = row->box_dimension};
  double printed[6];
  for (int c = 0; c < 6; c++) {
    printed[c] =
        reading->sampled / reading->volume * row->diameter * row->diameter / 4 * reading->A[c];
  }
  invariants(reading->K, dim, point.measured);
  invariants(reading->Klat, dim, point.predicted[MODEL_LATTICE]);
  invariants(printed, dim, point.predicted[MODEL_PRINTED]);
  invariants(reading->Kaff, dim, point.predicted[MODEL_BOUND]);

  point.scaled_trace = trace(reading->K) * cn_tensor_determinant(reading->A, dim) *
                       (dim == 3 ? 4 * row->diameter : 1);
  point.fabric_deviator = sqrt(deviator_product(reading->A, reading->A, dim));
  const double divisor = trace(reading->Klat) / reading->z * point.fabric_deviator;
  point.scaled_deviator =
      divisor > 1e-12 ? deviator_product(reading->K, reading->A, dim) / divisor : NAN;
  point.angle = cn_tensor_angle(reading->A, reading->K, dim);
  return point;
}

CondnetStatus samples_gather(Sample samples[ALGORITHMS], const Folder *folder, Rule rule,
                             CondnetError *error) {
  const StudyPlan *plan = folder->plan;
  bool allocated = true;
  for (Algorithm a = 0; a < (Algorithm)ALGORITHMS; a++) {
    const size_t room = (size_t)plan->packings[a] + 1;
    samples[a] = (Sample){.dim = plan->dim,
                          .algorithm = a,
                          .point = malloc(room * sizeof(StudyPoint)),
                          .scratch = malloc(room * sizeof(double))};
    allocated = allocated && samples[a].point && samples[a].scratch;
  }
  if (!allocated) {
    return cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory for the study's statistics");
  }
  for (int64_t k = 0; k < folder->done; k++) {
    const Job job = plan_job(plan, k);
    Sample *sample = &samples[job.algorithm];
    sample->point[sample->count++] = point_of(&job, &folder->rows[k], rule, plan->dim);
  }
  return CONDNET_OK;
}

void samples_free(Sample samples[ALGORITHMS]) {
  for (int a = 0; a < ALGORITHMS; a++) {
    free(samples[a].point);
    free(samples[a].scratch);
  }
}

double point_error(const StudyPoint *point, Prediction model, Invariant invariant) {
  const double measured = point->measured[invariant];
  return measured > 0 ? point->predicted[model][invariant] / measured - 1 : NAN;
}

void tally_add(RunningMean *tally, double value) {
  if (!isnan(value)) {
    tally->count += 1;
    tally->sum += value;
    tally->squares += value * value;
  }
}

double tally_mean(const RunningMean *tally) {
  return tally->count > 0 ? tally->sum / tally->count : NAN;
}

double tally_deviation(const RunningMean *tally) {
  const double spread = tally->squares - tally->sum * tally_mean(tally);
  return tally->count > 1 ? sqrt(fmax(spread, 0) / (tally->count - 1)) : NAN;
}

double quantile(double *values, int64_t count, double share) {
  int64_t kept = 0;
  for (int64_t v = 0; v < count; v++) {
    values[kept] = values[v];
    kept += !isnan(values[v]);
  }
  if (kept == 0) {
    return NAN;
  }
  qsort(values, (size_t)kept, sizeof *values, cn_compare_doubles);
  const double place = share * (double)(kept - 1);
  const double below = values[(int64_t)floor(place)];
  return below + (place - floor(place)) * (values[(int64_t)ceil(place)] - below);
}
