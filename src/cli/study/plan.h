/* What a study consists of. Packing k depends on the plan and on k alone. */
#ifndef CN_CLI_STUDY_PLAN_H
#define CN_CLI_STUDY_PLAN_H

#include <stddef.h>

#include "generators/recipe.h"

enum { ALGORITHMS = 2, PLAN_TEXT = 1024 };

typedef struct StudyPlan {
  int dim;
  int64_t seed;
  int64_t packings[ALGORITHMS];
  Recipe recipe[ALGORITHMS];
} StudyPlan;

typedef struct Job {
  Algorithm algorithm;
  int64_t seed;
  int level;        /* which of the parameter's values */
  double parameter; /* F12 or B22 */
} Job;

/* The two algorithms differ in these. */
typedef struct ParameterSeries {
  const char *name, *parameter, *keyword;
  int levels;
  int first, per_unit; /* level l has the parameter (first + l) / per_unit */
} ParameterSeries;

enum { MOST_LEVELS = 51 };
extern const ParameterSeries study_series[ALGORITHMS];

extern const Keyword plan_keywords[];

/* Call plan_start, then read the keywords of the plan and its recipes, then call plan_finish. */
void plan_start(StudyPlan *plan);
CondnetStatus plan_finish(StudyPlan *plan, CondnetError *error);

static inline int64_t plan_total(const StudyPlan *plan) { return plan->packings[0] + plan->packings[1]; }

/* The algorithms are evenly interleaved, so that any stretch of a study takes equally long. */
Job plan_job(const StudyPlan *plan, int64_t k);
Recipe plan_recipe(const StudyPlan *plan, const Job *job);

/* All its settings, a line "keyword value" each. */
void plan_describe(const StudyPlan *plan, char text[PLAN_TEXT]);

#endif
