#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "cli/study/study.h"

CondnetStatus realisation_make(Realisation *realisation, const StudyPlan *plan, const Job *job,
                               CondnetError *error) {
  realisation->job = *job;
  CN_TRY(
      condnet_generator_create(&realisation->generator, study_series[job->algorithm].name, error));
  *cn_generator_recipe(realisation->generator) = plan_recipe(plan, job);
  return condnet_generator_run(realisation->generator, &realisation->frame, error);
}

/* The paper holds a dense packing's outermost particles, so those faces pass through them. `cut`
 * needs faces in the bulk: two lattice layers in, midway between layers. */
static void choose_window(const Realisation *realisation, Rule rule, char *text, size_t size) {
  const CondnetFrame *frame = realisation->frame;
  if (realisation->job.algorithm == ALGORITHM_AGGREGATE) {
    snprintf(text, size, "window %s", rule == RULE_LINEAR ? "histogram" : "auto");
    return;
  }
  const double two_layers = frame->dim == 2 ? sqrt(3) : sqrt(2);
  const double inset = rule == RULE_LINEAR ? 0.5 : two_layers;
  size_t used = 0;
  for (int axis = 0; axis < frame->dim; axis++) {
    used += (size_t)snprintf(text + used, size - used, "window %c %.17g %.17g ", "xyz"[axis], inset,
                             frame -> cell[axis][axis] - inset);
  }
}

static CondnetStatus make_evaluator(Realisation *realisation, Rule rule, CondnetOptions *options,
                                    CondnetError *error) {
  char window[256];
  choose_window(realisation, rule, window, sizeof window);
  CN_TRY(condnet_options_set(options, window, error));
  CN_TRY(condnet_options_set(options, "trust radii", error)); /* `--overlap` may be large */
  int used = 0;
  CN_TRY(condnet_options_parse(options, 2, (const char *[]){"boundary", study_rules[rule]}, &used,
                               error));
  condnet_evaluator_destroy(realisation->evaluator);
  realisation->evaluator = NULL;
  return condnet_evaluator_create(&realisation->evaluator, options, error);
}

CondnetStatus realisation_evaluate(Realisation *realisation, Rule rule, CondnetError *error) {
  CondnetOptions *options = NULL;
  CN_TRY(condnet_options_create(&options, error));
  const CondnetStatus status = make_evaluator(realisation, rule, options, error);
  condnet_options_destroy(options);
  CN_TRY(status);
  return condnet_evaluator_run(realisation->evaluator, realisation->frame, &realisation->result,
                               error);
}

void realisation_free(Realisation *realisation) {
  condnet_evaluator_destroy(realisation->evaluator);
  condnet_generator_destroy(realisation->generator);
  *realisation = (Realisation){0};
}

static CondnetStatus fill_row(Realisation *realisation, StudyRow *row, CondnetError *error) {
  const CondnetFrame *frame = realisation->frame;
  double radii = 0;
  for (int64_t p = 0; p < frame->count; p++) {
    radii += frame->radius[p];
  }
  row->particles = (double)frame->count;
  row->diameter = 2 * radii / row->particles;
  row->box_dimension = condnet_generator_report(realisation->generator)->box_dimension;
  for (Rule rule = 0; rule < RULES; rule++) {
    CN_TRY(realisation_evaluate(realisation, rule, error));
    const CondnetResult *result = realisation->result;
    Measurement *reading = &row->reading[rule];
    row->contacts = (double)result->contacts;
    *reading =
        (Measurement){.sampled = (double)result->sampled, .z = result->z, .volume = result->volume};
    memcpy(reading->K, result->K, sizeof reading->K);
    memcpy(reading->A, result->A, sizeof reading->A);
    memcpy(reading->Klat, result->Klat, sizeof reading->Klat);
    memcpy(reading->Kaff, result->Kaff, sizeof reading->Kaff);
  }
  return CONDNET_OK;
}

CondnetStatus study_measure(const StudyPlan *plan, int64_t k, StudyRow *row, CondnetError *error) {
  const Job job = plan_job(plan, k);
  Realisation realisation = {0};
  CondnetError cause;
  CondnetStatus status = realisation_make(&realisation, plan, &job, &cause);
  if (status == CONDNET_OK) {
    status = fill_row(&realisation, row, &cause);
  }
  realisation_free(&realisation);
  if (status != CONDNET_OK) {
    const ParameterSeries *series = &study_series[job.algorithm];
    return cn_fail(error, status, "%s --seed %" PRId64 " --%s %g: %.900s", series->name, job.seed,
                   series->keyword, job.parameter, cause.message);
  }
  return CONDNET_OK;
}
