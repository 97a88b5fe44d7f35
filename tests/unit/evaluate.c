#include "evaluate.h"

#include "check.h"
#include "models/continuum/fitted.h"
#include "options/options.h"

static bool keeps_to_network;

void keep_to_network(bool keeps) { keeps_to_network = keeps; }

CondnetOptions *make_options(const char *keywords) {
  CondnetOptions *options = NULL;
  CondnetError error;
  if (condnet_options_create(&options, &error) || condnet_options_set(options, keywords, &error)) {
    fail_msg("%s: %s", keywords, error.message);
  }
  if (options && keeps_to_network) {
    options->fitted = &cn_fitted_constants;
  }
  return options;
}

CondnetEvaluator *make_evaluator(const char *keywords) {
  CondnetOptions *options = make_options(keywords);
  CondnetEvaluator *evaluator = NULL;
  CondnetError error;
  const CondnetStatus status = condnet_evaluator_create(&evaluator, options, &error);
  condnet_options_destroy(options);
  if (status != CONDNET_OK) {
    fail_msg("%s: %s", keywords, error.message);
  }
  return evaluator;
}

Outcome try_evaluate(const CondnetFrame *frame, const char *keywords) {
  CondnetEvaluator *evaluator = make_evaluator(keywords);
  Outcome outcome = {0};
  const CondnetResult *result = NULL;
  outcome.status = condnet_evaluator_run(evaluator, frame, &result, &outcome.error);
  outcome.result = *result;
  for (int i = 0; i < result->warning_count; i++) {
    outcome.warnings |= 1U << result->warning_kind[i];
  }
  outcome.result.boundary = outcome.result.solver = NULL;
  outcome.result.warning_kind = NULL;
  outcome.result.warning_text = NULL;
  condnet_evaluator_destroy(evaluator);
  return outcome;
}

CondnetResult evaluate(const CondnetFrame *frame, const char *keywords) {
  const Outcome outcome = try_evaluate(frame, keywords);
  if (outcome.status != CONDNET_OK) {
    fail_msg("%s: %s", keywords, outcome.error.message);
  }
  return outcome.result;
}
