#include "study/measure.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

CondnetStatus specimen_make(Specimen *specimen, const StudyPlan *plan, const Job *job,
                            CondnetError *error) {
  specimen->job = *job;
  CN_TRY(condnet_generator_create(&specimen->generator, study_series[job->algorithm].name, error));
  *cn_generator_recipe(specimen->generator) = plan_recipe(plan, job);
  return condnet_generator_run(specimen->generator, &specimen->frame, error);
}

/* The paper holds a dense packing's outermost particles, so those faces pass through them. `cut`
 * needs faces in the bulk: two lattice layers in, midway between layers. */
static void choose_window(const Specimen *specimen, Rule rule, char *text, size_t size) {
  const CondnetFrame *frame = specimen->frame;
  if (specimen->job.algorithm == ALGORITHM_AGGREGATE) {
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

static CondnetStatus make_evaluator(Specimen *specimen, Rule rule, CondnetOptions *options,
                                    CondnetError *error) {
  char window[256];
  choose_window(specimen, rule, window, sizeof window);
  CN_TRY(condnet_options_set(options, window, error));
  CN_TRY(condnet_options_set(options, "trust radii", error)); /* `--overlap` may be large */
  int used = 0;
  CN_TRY(condnet_options_parse(options, 2, (const char *[]){"boundary", study_rules[rule]}, &used,
                               error));
  condnet_evaluator_destroy(specimen->evaluator);
  specimen->evaluator = NULL;
  return condnet_evaluator_create(&specimen->evaluator, options, error);
}

CondnetStatus specimen_evaluate(Specimen *specimen, Rule rule, CondnetError *error) {
  CondnetOptions *options = NULL;
  CN_TRY(condnet_options_create(&options, error));
  const CondnetStatus status = make_evaluator(specimen, rule, options, error);
  condnet_options_destroy(options);
  CN_TRY(status);
  return condnet_evaluator_run(specimen->evaluator, specimen->frame, &specimen->result, error);
}

void specimen_free(Specimen *specimen) {
  condnet_evaluator_destroy(specimen->evaluator);
  condnet_generator_destroy(specimen->generator);
  *specimen = (Specimen){0};
}

static CondnetStatus fill_row(Specimen *specimen, StudyRow *row, CondnetError *error) {
  const CondnetFrame *frame = specimen->frame;
  double radii = 0;
  for (int64_t p = 0; p < frame->count; p++) {
    radii += frame->radius[p];
  }
  row->particles = (double)frame->count;
  row->diameter = 2 * radii / row->particles;
  row->box_dimension = condnet_generator_report(specimen->generator)->box_dimension;
  for (Rule rule = 0; rule < RULES; rule++) {
    CN_TRY(specimen_evaluate(specimen, rule, error));
    const CondnetResult *result = specimen->result;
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
  Specimen specimen = {0};
  CondnetError cause;
  CondnetStatus status = specimen_make(&specimen, plan, &job, &cause);
  if (status == CONDNET_OK) {
    status = fill_row(&specimen, row, &cause);
  }
  specimen_free(&specimen);
  if (status != CONDNET_OK) {
    const ParameterSeries *series = &study_series[job.algorithm];
    return cn_fail(error, status, "%s --seed %" PRId64 " --%s %g: %.900s", series->name, job.seed,
                   series->keyword, job.parameter, cause.message);
  }
  return CONDNET_OK;
}
