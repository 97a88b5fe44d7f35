#include "analyses/electrode/handle.h"

#include <stdlib.h>

#include "analyses/electrode/electrode.h"
#include "evaluator/evaluator.h"
#include "evaluator/pipeline.h"

/* A coating is thin by nature, and as wide as its periodic box. So it may do with a window of so
 * many diameters, where any other sample that draws the warning has no bulk. */
enum { THINNEST_COATING = 4 };

CondnetStatus condnet_electrode_create(CondnetElectrode **electrode, CondnetError *error) {
  CondnetOptions *defaults = NULL;
  *electrode = NULL;
  CN_TRY(condnet_options_create(&defaults, error));
  CondnetElectrode *created = calloc(1, sizeof *created);
  const CondnetStatus status = created ? condnet_options_set(defaults, "law continuum 1 0", error)
                                       : cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory");
  if (created && status == CONDNET_OK) {
    created->settings.options = *defaults;
    created->settings.axis = 2;
    created->threads = 1;
    created->ranks.count = 1;
    *electrode = created;
  } else {
    free(created);
  }
  condnet_options_destroy(defaults);
  return status;
}

static void forget_run(CondnetElectrode *electrode) {
  cn_bpx_free(electrode->cell);
  free(electrode->json);
  electrode->cell = NULL;
  electrode->json = NULL;
  electrode->is_measured = false;
}

void condnet_electrode_destroy(CondnetElectrode *electrode) {
  if (electrode) {
    forget_run(electrode);
    cn_ranks_close(&electrode->ranks);
    free(electrode);
  }
}

CondnetStatus condnet_electrode_parse(CondnetElectrode *electrode, int count,
                                      const char *const *words, int *used, CondnetError *error) {
  if (used) {
    *used = 0;
  }
  if (!electrode) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "condnet_electrode_parse needs an electrode");
  }
  return cn_electrode_parse(&electrode->settings, count, words, used, error);
}

void condnet_electrode_set_threads(CondnetElectrode *electrode, int threads) {
  electrode->threads = threads;
}

CondnetStatus condnet_electrode_set_comm(CondnetElectrode *electrode, const void *mpi_comm,
                                         CondnetError *error) {
  cn_ranks_close(&electrode->ranks);
  return cn_ranks_open(&electrode->ranks, mpi_comm, error);
}

/* What a run holds. */
typedef struct Run {
  Team team;
  CondnetFrame frame;
  CondnetOptions of_electrons, of_ions;
  ElectrodeQuestion question;
  uint8_t *roles;      /* of this rank's particles */
  Pipeline *pipelines; /* one a thread */
  ElectrodeAnswer answer;
  CondnetResult result; /* of the ions */
} Run;

/* Not collective. */
static CondnetStatus accept_input(CondnetElectrode *electrode, const CondnetFrame *frame, Run *run,
                                  CondnetError *error) {
  const ElectrodeSettings *settings = &electrode->settings;
  CN_TRY(cn_frame_accept(frame, &run->frame, error));
  CN_TRY(cn_electrode_check(settings, error));
  if (settings->into[0]) {
    CN_TRY(cn_bpx_read(&electrode->cell, settings->into, settings->as, error));
  }
  if (frame->dim != 3) {
    return cn_fail(error, CONDNET_ERROR_DATA,
                   "the packing is 2D or a single layer, so it has no bulk: an electrode needs "
                   "spheres in 3D");
  }
  run->frame.has_pairs = 0;
  run->frame.pair_count = 0;
  run->roles = calloc(frame->count > 0 ? (size_t)frame->count : 1, sizeof *run->roles);
  run->pipelines = calloc(CN_MAX_THREADS, sizeof *run->pipelines);
  return run->roles && run->pipelines
             ? CONDNET_OK
             : cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory for the particles' roles");
}

/* The phase that conducts has the conductivity 1. */
static CondnetStatus pose_question(CondnetElectrode *electrode, Run *run, CondnetError *error) {
  const ElectrodeSettings *settings = &electrode->settings;
  const Ranks *ranks = &electrode->ranks;
  const bool is_solid_state = settings->electrolyte.count > 0;
  CN_TRY(cn_roles_assign(settings, &run->frame, ranks, run->roles, error));
  run->question = (ElectrodeQuestion){settings->axis, is_solid_state, &run->of_electrons, NULL};
  run->of_electrons = settings->options;
  CN_TRY(cn_defaults_resolve(&run->of_electrons, &run->frame, ranks, 0, error));
  run->of_ions = run->of_electrons;
  if (is_solid_state) {
    return CONDNET_OK;
  }
  return cn_ranks_agree(ranks, condnet_options_set(&run->of_ions, "law continuum 0 1", error),
                        error);
}

static void analyse(Part *part, Pipeline *pipeline, void *context, CondnetResult *result) {
  Run *run = context;
  ElectrodeQuestion question = run->question;
  question.roles = run->roles + pipeline->layout.share_first;
  const ElectrodeAnswer answer =
      cn_electrode_analyse(part, &pipeline->conductivity, &pipeline->scene, &question, result);
  if (part->thread == 0) {
    run->answer = answer;
  }
}

static void work(Part *part, void *context) {
  Run *run = context;
  CondnetResult result = cn_result_unknown(&run->of_ions, &run->frame);
  cn_pipeline_analyse(part, &run->pipelines[part->thread], &run->of_ions, &run->frame, analyse, run,
                      &result);
  if (part->thread == 0) {
    run->result = result;
  }
}

/* Returns whether the window has too little bulk, in `is_thin`. */
static CondnetStatus pass_on_warnings(CondnetElectrode *electrode, const Run *run, bool *is_thin,
                                      CondnetError *error) {
  const CondnetResult *result = &run->result;
  const Part *first = run->team.parts;
  const int axis = electrode->settings.axis;
  const bool is_coating = result->periodic[(axis + 1) % 3] && result->periodic[(axis + 2) % 3];
  if (result->sample[0]) {
    cn_electrode_warn(electrode, "%s", result->sample);
  }
  for (int k = 0; k < first->warning_count; k++) {
    const Warning *warning = &first->warning[k];
    *is_thin |= warning->kind == CONDNET_WARNING_NO_BULK;
    if (warning->kind == CONDNET_WARNING_EMPTY_FACE || (*is_thin && !is_coating)) {
      return cn_fail(error, CONDNET_ERROR_DATA, "the packing has no bulk to measure: %s",
                     warning->text);
    }
    cn_electrode_warn(electrode, "%s", warning->text);
  }
  return CONDNET_OK;
}

static CondnetStatus check_bulk(const Composition *composition, bool is_thin, CondnetError *error) {
  if (!(composition->active > 0)) {
    return cn_fail(error, CONDNET_ERROR_DATA,
                   "the packing has no bulk to measure: there is no active material in the window");
  }
  const double diameter = 2 * composition->radii[2] / composition->radii[1];
  if (is_thin && composition->width < (THINNEST_COATING - 1e-6) * diameter) {
    return cn_fail(error, CONDNET_ERROR_DATA,
                   "the packing has no bulk to measure: less than %d diameters of the coating "
                   "are clear of its two surfaces. Make it thicker, or choose the layer with "
                   "--window",
                   THINNEST_COATING);
  }
  return CONDNET_OK;
}

static CondnetStatus measure(CondnetElectrode *electrode, Run *run, CondnetError *error) {
  Team *team = &run->team;
  double particles = (double)run->frame.count;
  cn_ranks_reduce(&team->ranks, REDUCE_SUM, &particles, 1);
  if (particles <= 0) {
    return cn_fail(error, CONDNET_ERROR_DATA, "the packing has no bulk: there are no particles");
  }
  CN_TRY(pose_question(electrode, run, error));
  const double useful = particles / team->ranks.count / CN_PARTICLES_A_THREAD;
  CN_TRY(
      cn_team_form(team, cn_team_threads_agreed(&team->ranks, useful, electrode->threads), error));
  CN_TRY(cn_team_run(team, work, run, error));

  CondnetElectrodeReport *report = &electrode->report;
  *report = (CondnetElectrodeReport){.axis = run->question.axis,
                                     .is_solid_state = run->question.is_solid_state,
                                     .step = run->frame.step,
                                     .particles = (int64_t)particles,
                                     .warning_text = electrode->warning_text};
  for (int k = 0; k < 3; k++) {
    report->conductivity[k] = run->answer.electrons[k];
    report->transport_efficiency[k] = run->answer.ions[k];
  }
  bool is_thin = false;
  CN_TRY(pass_on_warnings(electrode, run, &is_thin, error));
  CN_TRY(check_bulk(&run->answer.composition, is_thin, error));
  return cn_electrode_report(electrode, &run->answer.composition, run->result.volume, error);
}

CondnetStatus condnet_electrode_run(CondnetElectrode *electrode, const CondnetFrame *frame,
                                    const CondnetElectrodeReport **report, CondnetError *error) {
  forget_run(electrode);
  Run run = {.team.ranks = electrode->ranks};
  Team *team = &run.team;
  CondnetError own = {""};
  CondnetStatus status =
      cn_ranks_agree(&team->ranks, accept_input(electrode, frame, &run, &own), &own);
  status = status == CONDNET_OK ? measure(electrode, &run, &own) : status;
  for (int thread = 0; thread < team->threads && run.pipelines; thread++) {
    cn_pipeline_reset(&team->parts[thread], &run.pipelines[thread]);
  }
  cn_team_disband(team);
  free(run.pipelines);
  free(run.roles);
  electrode->is_measured = status == CONDNET_OK;
  *report = electrode->is_measured ? &electrode->report : NULL;
  return electrode->is_measured ? CONDNET_OK : cn_fail(error, status, "%s", own.message);
}

CondnetStatus condnet_electrode_json(CondnetElectrode *electrode, const char **text,
                                     CondnetError *error) {
  *text = NULL;
  if (!electrode->is_measured) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "there is no JSON without a successful run");
  }
  if (!electrode->json) {
    BpxValue values[CN_BPX_VALUES];
    cn_bpx_values(&electrode->report, values);
    CN_TRY(electrode->cell ? cn_bpx_replace(electrode->cell, values, &electrode->json, error)
                           : cn_bpx_flat(values, &electrode->json, error));
  }
  *text = electrode->json;
  return CONDNET_OK;
}
