/* The gap that a law needs whose conductance falls as exp(-h / its decay length). Gaps are whole
 * numbers of decay lengths. */
#ifndef CN_EVALUATOR_GAP_SEARCH_H
#define CN_EVALUATOR_GAP_SEARCH_H

#include "evaluator/pipeline.h"

enum { CN_FIRST_DECAYS = 10 };

/* Collective, after a run with a gap of `decays`. If that loses under 1% of K, or no wider gap can
 * be solved, returns one that is no wider, for the next frame. Else a wider one, to run again. */
double cn_gap_needed(Part *part, const Pipeline *pipeline, const CondnetOptions *options,
                     const CondnetResult *result, double decays);

#endif
