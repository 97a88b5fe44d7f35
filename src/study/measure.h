/* One packing of a study: made once, and evaluated under each boundary rule. */
#ifndef CN_STUDY_MEASURE_H
#define CN_STUDY_MEASURE_H

#include "study/row.h"

/* Starts as all zeros. Nothing passes from one packing to the next, not even a solver's starting
 * guess, so a row is the same whichever worker makes it. */
typedef struct Specimen {
  Job job;
  CondnetGenerator *generator;
  const CondnetFrame *frame;
  CondnetEvaluator *evaluator;
  const CondnetResult *result;
} Specimen;

CondnetStatus specimen_make(Specimen *specimen, const StudyPlan *plan, const Job *job,
                            CondnetError *error);
CondnetStatus specimen_evaluate(Specimen *specimen, Rule rule, CondnetError *error);
void specimen_free(Specimen *specimen);

CondnetStatus study_measure(const StudyPlan *plan, int64_t k, StudyRow *row, CondnetError *error);

#endif
