#define _XOPEN_SOURCE 700 /* for realpath and fileno */
#include "adapter.h"

#include <inttypes.h>
#include <library.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "status.h"
#include "written_series.h"

struct Adapter {
  CondnetOptions *options;
  CondnetEvaluator *evaluator;
  CondnetRecorder *recorder;
  const void *world;
  Snapshot snapshot;

  const CondnetResult *result; /* NULL until the first evaluation */
  bool failed;
  double scalar;
  int64_t recorded_step; /* -1: none */
  uint64_t marks[CONDNET_SERIES_VTK + 1];

  bool explained; /* since the last evaluation */
  char told_zero[sizeof(CondnetError)];
  char text[sizeof(CondnetError) + 256];
  double vector[];
};

bool cn_adapter_says(const Adapter *adapter, const char *keyword, const char *value) {
  return strcmp(condnet_options_value(adapter->options, keyword), value) == 0;
}

/* ---- Start ---- */

/* LAMMPS keeps no names of its open files, but the system does. */
static CondnetStatus spare(const CondnetOptions *options, FILE *file, CondnetError *error) {
  if (!file) {
    return CONDNET_OK;
  }
  char link[64], path[PATH_MAX];
  snprintf(link, sizeof link, "/proc/self/fd/%d", fileno(file));
  return realpath(link, path) ? condnet_options_spare(options, path, error) : CONDNET_OK;
}

CondnetStatus cn_adapter_check_host(const CondnetOptions *options, const AdapterHost *host,
                                    CondnetError *error) {
  if (!lammps_extract_setting(host->lammps, "box_exist")) {
    return FAIL(error, CONDNET_ERROR_USAGE, "the simulation box must be defined first");
  }
  const CondnetHost known = {
      .size = sizeof known,
      .dim = lammps_extract_setting(host->lammps, "dimension"),
      .has_radius = lammps_extract_setting(host->lammps, "radius_flag") == 1 || host->has_shapes,
      .type_count = lammps_extract_setting(host->lammps, "ntypes"),
      .bond_type_count = lammps_extract_setting(host->lammps, "nbondtypes"),
      .has_molecules = lammps_extract_setting(host->lammps, "molecule_flag") == 1};
  TRY(condnet_options_check(options, &known, error));
  if (host->has_templates && (condnet_options_needs(options) & CONDNET_NEEDS_BONDS)) {
    return FAIL(error, CONDNET_ERROR_UNSUPPORTED,
                "bond: the bonds of atom_style template cannot be read; use atom_style bond");
  }
  TRY(spare(options, host->input, error));
  return spare(options, host->log, error);
}

static CondnetStatus prepare(Adapter *adapter, const AdapterHost *host, int count,
                             const char *const *words, CondnetError *error) {
  TRY(condnet_options_create(&adapter->options, error));
  for (int next = 0, used = 0; next < count; next += used) {
    TRY(condnet_options_parse(adapter->options, count - next, words + next, &used, error));
  }
  TRY(cn_adapter_check_host(adapter->options, host, error));
  return condnet_evaluator_create(&adapter->evaluator, adapter->options, error);
}

static void set_all(double *values, size_t count, double value) {
  for (size_t i = 0; i < count; i++) {
    values[i] = value;
  }
}

static void mark_failed(Adapter *adapter) {
  adapter->failed = true;
  adapter->scalar = NAN;
  set_all(adapter->vector, condnet_table_width(CONDNET_TABLE_RESULT), NAN);
}

CondnetStatus cn_adapter_create(Adapter **adapter, const AdapterHost *host, int count,
                                const char *const *words, CondnetError *error) {
  *adapter = NULL;
  Adapter *made =
      calloc(1, sizeof *made + condnet_table_width(CONDNET_TABLE_RESULT) * sizeof(double));
  CondnetStatus status = made ? prepare(made, host, count, words, error)
                              : FAIL(error, CONDNET_ERROR_MEMORY, "out of memory");
  status = condnet_agree(host->world, status, error);
  if (!made || status != CONDNET_OK) {
    cn_adapter_destroy(made);
    return status;
  }
  made->world = host->world;
  made->snapshot = (Snapshot){.lammps = host->lammps,
                              .groupbit = host->groupbit,
                              .has_ids = host->has_ids,
                              .needs = condnet_options_needs(made->options)};
  made->recorded_step = -1;
  mark_failed(made);
  *adapter = made;
  return CONDNET_OK;
}

CondnetStatus cn_adapter_open(Adapter *adapter, CondnetError *error) {
  if (adapter->world) {
    TRY(condnet_evaluator_set_comm(adapter->evaluator, adapter->world, error));
  }
  TRY(condnet_recorder_create(&adapter->recorder, adapter->options, adapter->world, error));
  for (CondnetSeries series = CONDNET_SERIES_CSV; series <= CONDNET_SERIES_VTK; series++) {
    adapter->marks[series] = condnet_recorder_mark(adapter->recorder, series);
    if (cn_written_has(adapter->marks[series])) {
      condnet_recorder_adopt(adapter->recorder, series);
    }
  }
  return CONDNET_OK;
}

const char *cn_adapter_bookmark(Adapter *adapter) {
  const bool records = condnet_options_value(adapter->options, "csv") ||
                       condnet_options_value(adapter->options, "vtk");
  return records ? condnet_recorder_bookmark(adapter->recorder) : NULL;
}

void cn_adapter_resume(Adapter *adapter, const char *bookmark) {
  condnet_recorder_resume(adapter->recorder, bookmark);
}

void cn_adapter_destroy(Adapter *adapter) {
  if (adapter) {
    condnet_recorder_destroy(adapter->recorder);
    condnet_evaluator_destroy(adapter->evaluator);
    condnet_options_destroy(adapter->options);
    cn_snapshot_free(&adapter->snapshot);
    free(adapter);
  }
}

/* ---- Each evaluation ---- */

/* Of a failure outside the library's step. */
static CondnetStatus tolerate(Adapter *adapter, CondnetStatus status, CondnetError *error) {
  mark_failed(adapter);
  return condnet_evaluator_tolerate(adapter->evaluator, status, NULL, error);
}

static CondnetStatus step(Adapter *adapter, int task, bool *succeeded, CondnetError *error) {
  const CondnetOutcome *outcome = NULL;
  const CondnetStatus status = condnet_evaluator_step(
      adapter->evaluator, adapter->recorder, &adapter->snapshot.frame, task, NULL, &outcome, error);
  adapter->result = outcome->result;
  *succeeded = outcome->evaluation == CONDNET_OK && outcome->recording == CONDNET_OK;
  if (!*succeeded) {
    mark_failed(adapter);
  }
  return status;
}

CondnetStatus cn_adapter_evaluate(Adapter *adapter, const HostValues *values, CondnetError *error) {
  adapter->explained = false;
  Snapshot *snapshot = &adapter->snapshot;
  condnet_evaluator_set_threads(adapter->evaluator,
                                lammps_extract_setting(snapshot->lammps, "nthreads"));
  const CondnetStatus taken =
      condnet_agree(adapter->world, cn_snapshot_take(snapshot, values, error), error);
  if (taken != CONDNET_OK) {
    adapter->result = condnet_evaluator_skip(adapter->evaluator, &snapshot->frame);
    return tolerate(adapter, taken, error);
  }
  bool succeeded = false;
  TRY(step(adapter, CONDNET_TASK_EVALUATE, &succeeded, error));
  if (succeeded) {
    condnet_table_fill(CONDNET_TABLE_RESULT, adapter->result, NULL, adapter->vector);
    adapter->scalar = adapter->result->scalar;
    adapter->failed = false;
  }
  return CONDNET_OK;
}

CondnetStatus cn_adapter_record(Adapter *adapter, CondnetError *error) {
  if (adapter->snapshot.frame.step == adapter->recorded_step) {
    return CONDNET_OK;
  }
  adapter->recorded_step = adapter->snapshot.frame.step;
  bool succeeded = false;
  TRY(step(adapter, CONDNET_TASK_RECORD, &succeeded, error));
  for (CondnetSeries series = CONDNET_SERIES_CSV; series <= CONDNET_SERIES_VTK; series++) {
    const uint64_t mark = condnet_recorder_mark(adapter->recorder, series);
    if (mark != 0 && succeeded) {
      cn_written_replace(adapter->marks[series], mark);
      adapter->marks[series] = mark;
    }
  }
  return CONDNET_OK;
}

bool cn_adapter_box_has_moved(const Adapter *adapter) {
  const CondnetFrame now = cn_snapshot_box(adapter->snapshot.lammps);
  const CondnetFrame *then = &adapter->snapshot.frame;
  bool moved = false;
  for (int k = 0; k < 9; k++) {
    moved |= now.cell[k / 3][k % 3] != then->cell[k / 3][k % 3];
  }
  return moved;
}

void cn_adapter_follow_box(Adapter *adapter) {
  const CondnetFrame box = cn_snapshot_box(adapter->snapshot.lammps);
  condnet_recorder_follow_box(adapter->recorder, &box);
}

CondnetStatus cn_adapter_describe(Adapter *adapter, bool accurate, double *rows,
                                  const CondnetContacts **contacts, CondnetError *error) {
  const Snapshot *snapshot = &adapter->snapshot;
  const size_t size =
      rows ? (size_t)snapshot->owned * condnet_table_width(CONDNET_TABLE_PARTICLES) : 0;
  const int detail =
      (accurate ? CONDNET_DETAIL_ACCURATE : 0) | (contacts ? CONDNET_DETAIL_CONTACTS : 0);
  if (snapshot->atom) {
    set_all(rows, size, 0);
  }
  CondnetStatus status = CONDNET_OK;
  if (!adapter->failed) {
    status = rows ? condnet_evaluator_rows(adapter->evaluator, detail, snapshot->atom, rows,
                                           contacts, error)
                  : condnet_evaluator_detail(adapter->evaluator, detail, NULL, contacts, error);
  }
  if (adapter->failed || status != CONDNET_OK) {
    set_all(rows, size, NAN);
    return tolerate(adapter, status, error);
  }
  return CONDNET_OK;
}

const char *cn_adapter_why_zero(Adapter *adapter) {
  const char *reason = adapter->failed ? "" : adapter->result->why_zero;
  if (strcmp(reason, adapter->told_zero) == 0 || adapter->explained) {
    return NULL;
  }
  snprintf(adapter->told_zero, sizeof adapter->told_zero, "%s", reason);
  if (!reason[0] || condnet_evaluator_explain(adapter->evaluator, NULL) != CONDNET_OK) {
    return NULL;
  }
  adapter->explained = true;
  snprintf(adapter->text, sizeof adapter->text, "step %" PRId64 ": K is 0%s: %s",
           adapter->result->step, adapter->scalar == 0 ? "" : " along some axes",
           adapter->result->why_zero);
  return adapter->text;
}

/* ---- Queries ---- */

const CondnetOptions *cn_adapter_options(const Adapter *adapter) { return adapter->options; }

double cn_adapter_scalar(const Adapter *adapter) { return adapter->scalar; }

const double *cn_adapter_vector(const Adapter *adapter) { return adapter->vector; }

const char *cn_adapter_next_message(Adapter *adapter, CondnetMessage *kind) {
  return condnet_evaluator_message(adapter->evaluator, kind);
}

void cn_adapter_end_series(Adapter *adapter, bool is_last) {
  condnet_evaluator_end_series(adapter->evaluator, is_last);
}

size_t cn_adapter_memory(const Adapter *adapter) {
  return sizeof *adapter + cn_snapshot_memory(&adapter->snapshot) +
         condnet_evaluator_memory(adapter->evaluator, NULL);
}
