/* The public handle of a conduction through time, which runs an evaluator's pipeline. */
#ifndef CN_ANALYSES_HEAT_HANDLE_H
#define CN_ANALYSES_HEAT_HANDLE_H

#include "analyses/heat/heat.h"
#include "evaluator/evaluator.h"

struct CondnetHeat {
  CondnetEvaluator *evaluator; /* for its options, its frame, its team and their pipelines */
  HeatNetwork network[CN_MAX_THREADS];
  uint64_t built_from; /* a hash of all that the networks depend on, but for the temperatures */

  /* Each has a value for every particle of this rank. */
  int64_t room;
  double *state, *trial, *refined;
  double *built_at, *conducts_at; /* the temperatures of the circuit, and of its scaled paths */

  CondnetHeatReport report;
  double flow[CN_RESERVOIRS];
  const char *warned[CN_MOST_WARNINGS]; /* the causes so far */
  char warning[CN_MOST_WARNINGS][CN_WARNING_TEXT];
  int warning_count, warnings_told;
};

/* Collective over the ranks. Refuses what a step cannot be made with. */
CondnetStatus cn_heat_check_step(const CondnetHeat *heat, const CondnetHeatStep *step,
                                 const double *temperature, CondnetError *error);

/* Of this rank's share. */
uint64_t cn_heat_hash(const CondnetFrame *frame, const CondnetHeatStep *step);

/* Whether a gas or radiation takes each particle's own temperature. */
static inline bool cn_heat_is_nonlinear(const CondnetOptions *options) {
  return cn_needs_temperature(options) && !(options->given_temperature.value > 0) &&
         !options->given_temperature.variable[0];
}

#endif
