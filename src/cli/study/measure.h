/* One packing of a study: made once, and evaluated under each boundary rule. */
#ifndef CN_CLI_STUDY_MEASURE_H
#define CN_CLI_STUDY_MEASURE_H

#include "cli/study/row.h"

/* Starts as all zeros. Nothing passes from one packing to the next, not even a solver's starting
 * guess, so a row is the same whichever worker makes it. */
typedef struct Realisation {
  Job job;
  CondnetGenerator *generator;
  const CondnetFrame *frame;
  CondnetEvaluator *evaluator;
  const CondnetResult *result;
} Realisation;

CondnetStatus realisation_make(Realisation *realisation, const StudyPlan *plan, const Job *job,
                            CondnetError *error);
CondnetStatus realisation_evaluate(Realisation *realisation, Rule rule, CondnetError *error);
void realisation_free(Realisation *realisation);

CondnetStatus study_measure(const StudyPlan *plan, int64_t k, StudyRow *row, CondnetError *error);

#endif
