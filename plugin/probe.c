#define _XOPEN_SOURCE 700 /* for realpath and fileno */
#include "probe.h"

#include <inttypes.h>
#include <library.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "status.h"
#include "written_series.h"

struct Probe {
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

bool cn_probe_says(const Probe *probe, const char *keyword, const char *value) {
  return strcmp(condnet_options_value(probe->options, keyword), value) == 0;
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

static CondnetStatus check_against_host(const CondnetOptions *options, const ProbeHost *host,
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

static CondnetStatus prepare(Probe *probe, const ProbeHost *host, int count,
                             const char *const *words, CondnetError *error) {
  TRY(condnet_options_create(&probe->options, error));
  for (int next = 0, used = 0; next < count; next += used) {
    TRY(condnet_options_parse(probe->options, count - next, words + next, &used, error));
  }
  TRY(check_against_host(probe->options, host, error));
  return condnet_evaluator_create(&probe->evaluator, probe->options, error);
}

static void set_all(double *values, size_t count, double value) {
  for (size_t i = 0; i < count; i++) {
    values[i] = value;
  }
}

static void mark_failed(Probe *probe) {
  probe->failed = true;
  probe->scalar = NAN;
  set_all(probe->vector, condnet_table_width(CONDNET_TABLE_RESULT), NAN);
}

CondnetStatus cn_probe_create(Probe **probe, const ProbeHost *host, int count,
                              const char *const *words, CondnetError *error) {
  *probe = NULL;
  Probe *made =
      calloc(1, sizeof *made + condnet_table_width(CONDNET_TABLE_RESULT) * sizeof(double));
  CondnetStatus status = made ? prepare(made, host, count, words, error)
                              : FAIL(error, CONDNET_ERROR_MEMORY, "out of memory");
  status = condnet_agree(host->world, status, error);
  if (!made || status != CONDNET_OK) {
    cn_probe_destroy(made);
    return status;
  }
  made->world = host->world;
  made->snapshot = (Snapshot){.lammps = host->lammps,
                              .groupbit = host->groupbit,
                              .has_ids = host->has_ids,
                              .needs = condnet_options_needs(made->options)};
  made->recorded_step = -1;
  mark_failed(made);
  *probe = made;
  return CONDNET_OK;
}

CondnetStatus cn_probe_open(Probe *probe, CondnetError *error) {
  if (probe->world) {
    TRY(condnet_evaluator_set_comm(probe->evaluator, probe->world, error));
  }
  TRY(condnet_recorder_create(&probe->recorder, probe->options, probe->world, error));
  for (CondnetSeries series = CONDNET_SERIES_CSV; series <= CONDNET_SERIES_VTK; series++) {
    probe->marks[series] = condnet_recorder_mark(probe->recorder, series);
    if (cn_written_has(probe->marks[series])) {
      condnet_recorder_adopt(probe->recorder, series);
    }
  }
  return CONDNET_OK;
}

const char *cn_probe_bookmark(Probe *probe) {
  const bool records =
      condnet_options_value(probe->options, "csv") || condnet_options_value(probe->options, "vtk");
  return records ? condnet_recorder_bookmark(probe->recorder) : NULL;
}

void cn_probe_resume(Probe *probe, const char *bookmark) {
  condnet_recorder_resume(probe->recorder, bookmark);
}

void cn_probe_destroy(Probe *probe) {
  if (probe) {
    condnet_recorder_destroy(probe->recorder);
    condnet_evaluator_destroy(probe->evaluator);
    condnet_options_destroy(probe->options);
    cn_snapshot_free(&probe->snapshot);
    free(probe);
  }
}

/* ---- Each evaluation ---- */

/* Of a failure outside the library's step. */
static CondnetStatus tolerate(Probe *probe, CondnetStatus status, CondnetError *error) {
  mark_failed(probe);
  return condnet_evaluator_tolerate(probe->evaluator, status, NULL, error);
}

static CondnetStatus step(Probe *probe, int task, bool *succeeded, CondnetError *error) {
  const CondnetOutcome *outcome = NULL;
  const CondnetStatus status = condnet_evaluator_step(
      probe->evaluator, probe->recorder, &probe->snapshot.frame, task, NULL, &outcome, error);
  probe->result = outcome->result;
  *succeeded = outcome->evaluation == CONDNET_OK && outcome->recording == CONDNET_OK;
  if (!*succeeded) {
    mark_failed(probe);
  }
  return status;
}

CondnetStatus cn_probe_evaluate(Probe *probe, const HostValues *values, CondnetError *error) {
  probe->explained = false;
  Snapshot *snapshot = &probe->snapshot;
  condnet_evaluator_set_threads(probe->evaluator,
                                lammps_extract_setting(snapshot->lammps, "nthreads"));
  const CondnetStatus taken =
      condnet_agree(probe->world, cn_snapshot_take(snapshot, values, error), error);
  if (taken != CONDNET_OK) {
    probe->result = condnet_evaluator_skip(probe->evaluator, &snapshot->frame);
    return tolerate(probe, taken, error);
  }
  bool succeeded = false;
  TRY(step(probe, CONDNET_TASK_EVALUATE, &succeeded, error));
  if (succeeded) {
    condnet_table_fill(CONDNET_TABLE_RESULT, probe->result, NULL, probe->vector);
    probe->scalar = probe->result->scalar;
    probe->failed = false;
  }
  return CONDNET_OK;
}

CondnetStatus cn_probe_record(Probe *probe, CondnetError *error) {
  if (probe->snapshot.frame.step == probe->recorded_step) {
    return CONDNET_OK;
  }
  probe->recorded_step = probe->snapshot.frame.step;
  bool succeeded = false;
  TRY(step(probe, CONDNET_TASK_RECORD, &succeeded, error));
  for (CondnetSeries series = CONDNET_SERIES_CSV; series <= CONDNET_SERIES_VTK; series++) {
    const uint64_t mark = condnet_recorder_mark(probe->recorder, series);
    if (mark != 0 && succeeded) {
      cn_written_replace(probe->marks[series], mark);
      probe->marks[series] = mark;
    }
  }
  return CONDNET_OK;
}

bool cn_probe_box_has_moved(const Probe *probe) {
  const CondnetFrame now = cn_snapshot_box(probe->snapshot.lammps);
  const CondnetFrame *then = &probe->snapshot.frame;
  bool moved = false;
  for (int k = 0; k < 9; k++) {
    moved |= now.cell[k / 3][k % 3] != then->cell[k / 3][k % 3];
  }
  return moved;
}

void cn_probe_follow_box(Probe *probe) {
  const CondnetFrame box = cn_snapshot_box(probe->snapshot.lammps);
  condnet_recorder_follow_box(probe->recorder, &box);
}

CondnetStatus cn_probe_describe(Probe *probe, bool accurate, double *rows,
                                const CondnetContacts **contacts, CondnetError *error) {
  const Snapshot *snapshot = &probe->snapshot;
  const size_t size =
      rows ? (size_t)snapshot->owned * condnet_table_width(CONDNET_TABLE_PARTICLES) : 0;
  const int detail =
      (accurate ? CONDNET_DETAIL_ACCURATE : 0) | (contacts ? CONDNET_DETAIL_CONTACTS : 0);
  const CondnetParticles *particles = NULL;
  const CondnetStatus status =
      probe->failed
          ? CONDNET_OK
          : condnet_evaluator_detail(probe->evaluator, detail, &particles, contacts, error);
  if (!particles) {
    set_all(rows, size, NAN);
    return tolerate(probe, status, error);
  }
  if (particles->count < snapshot->owned) {
    set_all(rows, size, 0);
  }
  if (rows) {
    condnet_table_fill(CONDNET_TABLE_PARTICLES, particles, snapshot->atom, rows);
  }
  return CONDNET_OK;
}

const char *cn_probe_why_zero(Probe *probe) {
  const char *reason = probe->failed ? "" : probe->result->why_zero;
  if (strcmp(reason, probe->told_zero) == 0 || probe->explained) {
    return NULL;
  }
  snprintf(probe->told_zero, sizeof probe->told_zero, "%s", reason);
  if (!reason[0] || condnet_evaluator_explain(probe->evaluator, NULL) != CONDNET_OK) {
    return NULL;
  }
  probe->explained = true;
  snprintf(probe->text, sizeof probe->text, "step %" PRId64 ": K is 0%s: %s", probe->result->step,
           probe->scalar == 0 ? "" : " along some axes", probe->result->why_zero);
  return probe->text;
}

/* ---- Queries ---- */

const CondnetOptions *cn_probe_options(const Probe *probe) { return probe->options; }

double cn_probe_scalar(const Probe *probe) { return probe->scalar; }

const double *cn_probe_vector(const Probe *probe) { return probe->vector; }

const char *cn_probe_next_message(Probe *probe, CondnetMessage *kind) {
  return condnet_evaluator_message(probe->evaluator, kind);
}

void cn_probe_end_series(Probe *probe, bool is_last) {
  condnet_evaluator_end_series(probe->evaluator, is_last);
}

size_t cn_probe_memory(const Probe *probe) {
  return sizeof *probe + cn_snapshot_memory(&probe->snapshot) +
         condnet_evaluator_memory(probe->evaluator, NULL);
}
