/* The stages of an evaluation, as one part goes through them:
 * frame -> scene -> model -> circuit -> analysis -> checks. */
#ifndef CN_EVALUATOR_PIPELINE_H
#define CN_EVALUATOR_PIPELINE_H

#include "evaluator/history.h"
#include "evaluator/layout.h"
#include "analyses/fabric/result.h"

/* Starts as zeros. All that it points to is in its part's arena, but for the solver's SetupCache and
 * the polyhedron. */
typedef struct Pipeline {
  History history; /* the evaluator lends it for each run */
  Layout layout;
  Conductivity conductivity;
  CheckCache check_cache;
  struct Polyhedron *polyhedron;

  /* Of this frame. */
  Region window;
  Scene scene;
} Pipeline;

/* Collective. Builds circuits of the pipeline's scene and reads them. The checks judge the last
 * that it gives to the pipeline's conductivity, by `result`. In the search for a bed it runs again.
 */
typedef void Analysis(Part *part, Pipeline *pipeline, void *context, CondnetResult *result);

/* Both are collective, and every part fills its own copy of the same result. The second measures K
 * and A. */
void cn_pipeline_analyse(Part *part, Pipeline *pipeline, const CondnetOptions *options,
                         const CondnetFrame *frame, Analysis *analysis, void *context,
                         CondnetResult *result);
void cn_pipeline_run(Part *part, Pipeline *pipeline, const CondnetOptions *options,
                     const CondnetFrame *frame, CondnetResult *result);

/* Of the last run. */
SolvedFrame cn_pipeline_solved_frame(const Pipeline *pipeline, const CondnetOptions *options,
                              const CondnetFrame *frame, const CondnetResult *result);

/* Frees everything, as after a failure, when nothing in it can be trusted. */
void cn_pipeline_reset(Part *part, Pipeline *pipeline);

#endif
