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
  double scalar, vector[VECTOR_SIZE];
  int64_t recorded_step; /* -1: none */
  uint64_t marks[CONDNET_SERIES_VTK + 1];
  bool has_notice;
  const char *sample; /* as last told; NULL: none */
  char note[256];

  unsigned kinds_of_failure; /* a bit for each CondnetStatus that `on_error warn` has let pass */
  int64_t failures, failures_told;
  CondnetError last_failure;
  bool failure_pending;
  bool series_ended, explained; /* since the last evaluation */
  char told_zero[sizeof(CondnetError)];
  char text[sizeof(CondnetError) + 256];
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
  set_all(probe->vector, VECTOR_SIZE, NAN);
}

CondnetStatus cn_probe_create(Probe **probe, const ProbeHost *host, int count,
                              const char *const *words, CondnetError *error) {
  *probe = NULL;
  Probe *made = calloc(1, sizeof *made);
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

/* Applies `on_error`, and puts the step in the message. */
static CondnetStatus settle(Probe *probe, CondnetStatus status, bool may_go_on,
                            CondnetError *error) {
  if (status == CONDNET_OK) {
    return status;
  }
  mark_failed(probe);
  CondnetError *last = &probe->last_failure;
  snprintf(last->message, sizeof last->message, "step %" PRId64 ": %.990s",
           probe->snapshot.frame.step, error->message);
  if (!may_go_on || cn_probe_says(probe, "on_error", "stop")) {
    *error = *last;
    return status;
  }
  probe->failures++;
  if (!(probe->kinds_of_failure >> status & 1)) {
    probe->kinds_of_failure |= 1U << status;
    probe->failure_pending = true;
    snprintf(probe->text, sizeof probe->text,
             "%s; this step gives nan, as will others that fail so", last->message);
  }
  return CONDNET_OK;
}

CondnetStatus cn_probe_evaluate(Probe *probe, const HostValues *values, CondnetError *error) {
  const bool first = !probe->result;
  probe->series_ended = probe->explained = false;
  Snapshot *snapshot = &probe->snapshot;
  condnet_evaluator_set_threads(probe->evaluator,
                                lammps_extract_setting(snapshot->lammps, "nthreads"));
  CondnetStatus status = cn_snapshot_take(snapshot, values, error);
  status = condnet_agree(probe->world, status, error);
  if (status == CONDNET_OK) {
    status = condnet_evaluator_run(probe->evaluator, &snapshot->frame, &probe->result, error);
  } else {
    probe->result = condnet_evaluator_skip(probe->evaluator, &snapshot->frame);
  }
  if (status == CONDNET_OK) {
    cn_columns_of_result(probe->result, probe->vector);
    probe->scalar = probe->result->scalar;
    probe->failed = false;
  }
  /* A mistake in the input shows in the first evaluation, and is not a failure in mid-run. */
  const bool mistake = status == CONDNET_ERROR_USAGE || status == CONDNET_ERROR_UNSUPPORTED;
  return settle(probe, status, !(first && mistake), error);
}

CondnetStatus cn_probe_record(Probe *probe, CondnetError *error) {
  const CondnetFrame *frame = &probe->snapshot.frame;
  if (frame->step == probe->recorded_step) {
    return CONDNET_OK;
  }
  probe->recorded_step = frame->step;
  const CondnetStatus status =
      condnet_recorder_write(probe->recorder, probe->evaluator, frame, probe->result, error);
  probe->has_notice = true;
  for (CondnetSeries series = CONDNET_SERIES_CSV; series <= CONDNET_SERIES_VTK; series++) {
    const uint64_t mark = condnet_recorder_mark(probe->recorder, series);
    if (mark != 0 && status == CONDNET_OK) {
      cn_written_replace(probe->marks[series], mark);
      probe->marks[series] = mark;
    }
  }
  return settle(probe, status, true, error);
}

const char *cn_probe_notice(Probe *probe) {
  const char *notice = probe->has_notice ? condnet_recorder_notice(probe->recorder) : NULL;
  probe->has_notice = false;
  return notice;
}

const char *cn_probe_new_sample(Probe *probe) {
  const char *sample = probe->failed ? "" : probe->result->sample;
  if (!sample[0] || (probe->sample && strcmp(sample, probe->sample) == 0)) {
    return NULL;
  }
  probe->sample = sample;
  snprintf(probe->note, sizeof probe->note, "step %" PRId64 ": measured is %s", probe->result->step,
           sample);
  return probe->note;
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
  const size_t size = rows ? (size_t)snapshot->owned * ATOM_COLUMNS : 0;
  const int detail =
      (accurate ? CONDNET_DETAIL_ACCURATE : 0) | (contacts ? CONDNET_DETAIL_CONTACTS : 0);
  const CondnetParticles *particles = NULL;
  const CondnetStatus status =
      probe->failed
          ? CONDNET_OK
          : condnet_evaluator_detail(probe->evaluator, detail, &particles, contacts, error);
  if (!particles) {
    set_all(rows, size, NAN);
    return settle(probe, status, true, error);
  }
  if (particles->count < snapshot->owned) {
    set_all(rows, size, 0);
  }
  if (rows) {
    cn_columns_of_particles(particles, snapshot->atom, rows);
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

const char *cn_probe_next_warning(Probe *probe) {
  if (probe->failure_pending) {
    probe->failure_pending = false;
    return probe->text;
  }
  const char *text = condnet_evaluator_warning(probe->evaluator);
  if (!text || probe->series_ended) {
    return text;
  }
  snprintf(probe->text, sizeof probe->text, "step %" PRId64 ": %s", probe->snapshot.frame.step,
           text);
  return probe->text;
}

/* Of many short runs ever fewer repeat the failures, as the library does with its warnings. */
void cn_probe_end_series(Probe *probe, bool is_last) {
  probe->series_ended = true;
  condnet_evaluator_end_series(probe->evaluator, is_last);
  if (probe->failures > (is_last ? probe->failures_told : 2 * probe->failures_told - 1) &&
      probe->failures > 1) {
    probe->failures_told = probe->failures;
    probe->failure_pending = true;
    snprintf(probe->text, sizeof probe->text, "%" PRId64 " evaluations have failed, the last at %s",
             probe->failures, probe->last_failure.message);
  }
}

size_t cn_probe_memory(const Probe *probe) {
  return sizeof *probe + cn_snapshot_memory(&probe->snapshot) +
         condnet_evaluator_memory(probe->evaluator, NULL);
}
