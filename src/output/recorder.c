/* The CSV and VTK series of a run. Rank 0 writes the CSV. */
#include <stdlib.h>

#include "base/error.h"
#include "output/csv.h"
#include "output/vtk_series.h"

struct CondnetRecorder {
  Ranks ranks;
  Shear shear;
  bool has_written;
  int64_t last_step;
  Csv csv;
  VtkSeries vtk;
};

static CondnetStatus open_series(CondnetRecorder *recorder, const CondnetOptions *options,
                                 CondnetError *error) {
  CN_TRY(cn_options_check(options, 0, error));
  if (options->csv[0] && recorder->ranks.rank == 0) {
    CN_TRY(cn_csv_open(&recorder->csv, options->csv, options->append == WISH_YES, error));
  }
  return options->vtk[0] ? cn_vtk_series_open(&recorder->vtk, options, &recorder->ranks, error)
                         : CONDNET_OK;
}

CondnetStatus condnet_recorder_create(CondnetRecorder **recorder, const CondnetOptions *options,
                                      const void *mpi_comm, CondnetError *error) {
  if (!recorder || !options) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "condnet_recorder_create: an argument is NULL");
  }
  *recorder = NULL;
  Ranks ranks;
  CN_TRY(cn_ranks_open(&ranks, mpi_comm, error));
  CondnetRecorder *made = calloc(1, sizeof *made);
  if (!made) {
    const CondnetStatus status = cn_ranks_agree(
        &ranks, cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory for the recorder"), error);
    cn_ranks_close(&ranks);
    return status;
  }
  made->ranks = ranks;
  const bool held = cn_size_signal_hold();
  const CondnetStatus status = cn_ranks_agree(&ranks, open_series(made, options, error), error);
  cn_size_signal_release(held);
  if (status != CONDNET_OK) {
    condnet_recorder_destroy(made);
    return status;
  }
  *recorder = made;
  return CONDNET_OK;
}

void condnet_recorder_follow_box(CondnetRecorder *recorder, const CondnetFrame *frame) {
  if (recorder && frame) {
    cn_shear_follow(&recorder->shear, frame);
  }
}

/* A failure of one series does not keep the other from being written; the first is reported. */
static CondnetStatus write_series(CondnetRecorder *recorder, CondnetEvaluator *evaluator,
                                  const CondnetFrame *frame, const CondnetResult *result,
                                  CondnetError *error) {
  CondnetStatus status = recorder->csv.target == CSV_CLOSED
                             ? CONDNET_OK
                             : cn_csv_write(&recorder->csv, result, &recorder->shear, error);
  status = cn_ranks_agree(&recorder->ranks, status, error);
  if (!recorder->vtk.prefix[0]) {
    return status;
  }
  double strain[3];
  cn_shear_strain(&recorder->shear, strain);
  CondnetError unreported;
  const CondnetStatus vtk_status =
      cn_vtk_series_write(&recorder->vtk, &recorder->ranks, evaluator, frame, result, strain,
                          status == CONDNET_OK ? error : &unreported);
  return status == CONDNET_OK ? vtk_status : status;
}

CondnetStatus condnet_recorder_write(CondnetRecorder *recorder, CondnetEvaluator *evaluator,
                                     const CondnetFrame *frame, const CondnetResult *result,
                                     CondnetError *error) {
  if (!recorder || !frame || !result || (!evaluator && recorder->vtk.prefix[0])) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "condnet_recorder_write: an argument is NULL");
  }
  if (recorder->has_written && result->step == recorder->last_step) {
    recorder->shear = (Shear){0}; /* frames that share a step are no history of one box */
  }
  recorder->has_written = true;
  recorder->last_step = result->step;
  cn_shear_follow(&recorder->shear, frame);

  const bool held = cn_size_signal_hold();
  const CondnetStatus status = write_series(recorder, evaluator, frame, result, error);
  cn_size_signal_release(held);
  return status;
}

void condnet_recorder_destroy(CondnetRecorder *recorder) {
  if (recorder) {
    cn_csv_close(&recorder->csv);
    cn_vtk_series_close(&recorder->vtk);
    cn_ranks_close(&recorder->ranks);
    free(recorder);
  }
}
