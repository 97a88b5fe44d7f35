/* An electrode is two evaluations under `law continuum`, for the electrons and for the ions, and
 * the volumes and areas of the same cells. */
#include "electrode/electrode.h"

#include <stdlib.h>

#include "evaluator/evaluator.h"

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
    free(electrode);
  }
}

CondnetStatus condnet_electrode_parse(CondnetElectrode *electrode, int count,
                                      const char *const *words, int *used, CondnetError *error) {
  return cn_electrode_parse(&electrode->settings, count, words, used, error);
}

void condnet_electrode_set_threads(CondnetElectrode *electrode, int threads) {
  electrode->threads = threads;
}

/* What a run holds. */
typedef struct Run {
  CondnetEvaluator *evaluator;
  CondnetFrame frame;
  const double *own_scale; /* the caller's */
  double *scale;
  uint8_t *roles;
  unsigned networks; /* the roles that conduct along the axis */
} Run;

/* A particle that `material` or its scale makes an insulator is in no network. */
static CondnetStatus assign_roles(const ElectrodeSettings *settings, Run *run,
                                  CondnetError *error) {
  const CondnetFrame *frame = &run->frame;
  if (frame->dim != 3) {
    return cn_fail(error, CONDNET_ERROR_DATA,
                   "the packing is 2D or a single layer, so it has no bulk: an electrode needs "
                   "spheres in 3D");
  }
  if (frame->count <= 0) {
    return cn_fail(error, CONDNET_ERROR_DATA, "the packing has no bulk: there are no particles");
  }
  CN_TRY(cn_electrode_check_roles(settings, frame, error));
  run->scale = calloc((size_t)frame->count, sizeof *run->scale);
  run->roles = calloc((size_t)frame->count, sizeof *run->roles);
  if (!run->scale || !run->roles) {
    return cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory for the particles' roles");
  }
  for (int64_t i = 0; i < frame->count; i++) {
    const int32_t type = frame->type ? frame->type[i] : 1;
    const bool conducts = cn_types_value(&settings->options.materials, type, 1) > 0 &&
                          (!frame->scale || frame->scale[i] != 0);
    run->roles[i] = (uint8_t)(cn_electrode_roles(settings, type) & (conducts ? ~0U : CN_ACTIVE));
  }
  run->own_scale = frame->scale;
  run->frame.scale = run->scale;
  run->frame.has_pairs = 0;
  run->frame.pair_count = 0;
  return CONDNET_OK;
}

/* The conductivity along each axis if the particles of one role have the conductivity 1, or else
 * the pores have. */
static CondnetStatus conduct(CondnetElectrode *electrode, Run *run, unsigned role, bool in_pores,
                             double along[3], CondnetError *error) {
  for (int64_t i = 0; i < run->frame.count; i++) {
    run->scale[i] = !(run->roles[i] & role) ? 0 : run->own_scale ? run->own_scale[i] : 1;
  }
  condnet_evaluator_destroy(run->evaluator);
  CN_TRY(condnet_evaluator_create(&run->evaluator, &electrode->settings.options, error));
  run->evaluator->options.law_values[0] = !in_pores;
  run->evaluator->options.law_values[1] = in_pores;
  condnet_evaluator_set_threads(run->evaluator, electrode->threads);
  const CondnetResult *result = NULL;
  CN_TRY(condnet_evaluator_run(run->evaluator, &run->frame, &result, error));
  for (int k = 0; k < 3; k++) {
    along[k] = result->spans[k] ? result->K[k] : 0;
  }
  run->networks |= along[electrode->settings.axis] > 0 ? role : 0;
  if (result->sample[0]) {
    cn_electrode_warn(electrode, "%s", result->sample);
  }
  for (int k = 0; k < result->warning_count; k++) {
    const CondnetWarning kind = result->warning_kind[k];
    const int axis = electrode->settings.axis;
    const bool is_coating = result->periodic[(axis + 1) % 3] && result->periodic[(axis + 2) % 3];
    if (kind == CONDNET_WARNING_EMPTY_FACE || (kind == CONDNET_WARNING_NO_BULK && !is_coating)) {
      return cn_fail(error, CONDNET_ERROR_DATA, "the packing has no bulk to measure: %s",
                     result->warning_text[k]);
    }
    cn_electrode_warn(electrode, "%s", result->warning_text[k]);
  }
  return CONDNET_OK;
}

static CondnetStatus check_bulk(const CondnetResult *result, const Composition *composition,
                                CondnetError *error) {
  if (!(composition->active > 0)) {
    return cn_fail(error, CONDNET_ERROR_DATA,
                   "the packing has no bulk to measure: there is no active material in the window");
  }
  const double diameter = 2 * composition->radii[2] / composition->radii[1];
  for (int k = 0; k < result->warning_count; k++) {
    if (result->warning_kind[k] == CONDNET_WARNING_NO_BULK &&
        composition->width < (THINNEST_COATING - 1e-6) * diameter) {
      return cn_fail(error, CONDNET_ERROR_DATA,
                     "the packing has no bulk to measure: less than %d diameters of the coating "
                     "are clear of its two surfaces. Make it thicker, or choose the layer with "
                     "--window",
                     THINNEST_COATING);
    }
  }
  return CONDNET_OK;
}

static CondnetStatus measure(CondnetElectrode *electrode, Run *run, CondnetError *error) {
  const ElectrodeSettings *settings = &electrode->settings;
  CondnetElectrodeReport *report = &electrode->report;
  CN_TRY(cn_electrode_check(settings, error));
  if (settings->into[0]) {
    CN_TRY(cn_bpx_read(&electrode->cell, settings->into, settings->as, error));
  }
  CN_TRY(assign_roles(settings, run, error));
  CN_TRY(conduct(electrode, run, CN_CONDUCTOR, false, report->conductivity, error));
  CN_TRY(conduct(electrode, run, CN_ELECTROLYTE, !report->is_solid_state,
                 report->transport_efficiency, error));
  const Makeup makeup = {settings->axis, run->roles, run->networks, report->is_solid_state};
  Composition composition;
  CN_TRY(cn_composition_measure(run->evaluator, makeup, &composition, error));
  CN_TRY(check_bulk(&run->evaluator->result, &composition, error));
  return cn_electrode_report(electrode, &composition, run->evaluator->result.volume, error);
}

CondnetStatus condnet_electrode_run(CondnetElectrode *electrode, const CondnetFrame *frame,
                                    const CondnetElectrodeReport **report, CondnetError *error) {
  forget_run(electrode);
  *report = NULL;
  Run run = {0};
  CN_TRY(cn_frame_accept(frame, &run.frame, error));
  electrode->report =
      (CondnetElectrodeReport){.axis = electrode->settings.axis,
                               .is_solid_state = electrode->settings.electrolyte.count > 0,
                               .step = frame->step,
                               .particles = frame->count,
                               .warning_text = electrode->warning_text};
  const CondnetStatus status = measure(electrode, &run, error);
  condnet_evaluator_destroy(run.evaluator);
  free(run.scale);
  free(run.roles);
  electrode->is_measured = status == CONDNET_OK;
  *report = electrode->is_measured ? &electrode->report : NULL;
  return status;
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
