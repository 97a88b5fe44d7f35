#include <inttypes.h>
#include <stdio.h>

#include "base/number.h"
#include "cli/study/study.h"

enum { MOST_PACKINGS = 10000000, MOST_SEEDS = 1000000, SEEDS_PER_STUDY = 1000000000, UNSET = -1 };

const ParameterSeries study_series[ALGORITHMS] = {
    [ALGORITHM_DENSE] = {"dense", "F12", "shear", MOST_LEVELS, 0, 100},
    [ALGORITHM_AGGREGATE] = {"aggregate", "B22", "b22", 10, 10, 10},
};

/* By dimension and algorithm. The 2D study is the paper's. */
static const struct {
  int64_t packings;
  int32_t particles, least_particles;
} sizes[2][ALGORITHMS] = {
    {{50000, 400, 64}, {10000, 5000, 100}},
    {{2040, 2048, 256}, {500, 10000, 300}},
};

void plan_start(StudyPlan *plan) {
  *plan = (StudyPlan){.dim = 2, .seed = 1};
  for (int a = 0; a < ALGORITHMS; a++) {
    cn_recipe_start(&plan->recipe[a], study_series[a].name, NULL);
    plan->recipe[a].count = UNSET;
    plan->recipe[a].periodic = false;
    plan->packings[a] = UNSET;
  }
}

const Keyword plan_keywords[] = {
    {"dense", "COUNT", "dense packings (50000; 2040)",
     CN_INTEGER(StudyPlan, packings[ALGORITHM_DENSE], 0, MOST_PACKINGS)},
    {"aggregate", "COUNT", "aggregates (10000; 500)",
     CN_INTEGER(StudyPlan, packings[ALGORITHM_AGGREGATE], 0, MOST_PACKINGS)},
    {"dense-n", "N", "particles in each (400; 2048)",
     CN_INTEGER(StudyPlan, recipe[ALGORITHM_DENSE].count, 1, MOST_PACKINGS)},
    {"aggregate-n", "N", "(5000; 10000)",
     CN_INTEGER(StudyPlan, recipe[ALGORITHM_AGGREGATE].count, 1, MOST_PACKINGS)},
    {"dim", "2|3", "(2)", CN_INTEGER(StudyPlan, dim, 2, 3)},
    {"seed", "S", "(1)", CN_INTEGER(StudyPlan, seed, 0, MOST_SEEDS)},
    {0}};

CondnetStatus plan_finish(StudyPlan *plan, CondnetError *error) {
  for (int a = 0; a < ALGORITHMS; a++) {
    Recipe *recipe = &plan->recipe[a];
    const int32_t least = sizes[plan->dim - 2][a].least_particles;
    recipe->dim = plan->dim;
    if (recipe->count == UNSET) {
      recipe->count = sizes[plan->dim - 2][a].particles;
    }
    if (plan->packings[a] == UNSET) {
      plan->packings[a] = sizes[plan->dim - 2][a].packings;
    }
    if (recipe->count < least) {
      return cn_fail(error, CONDNET_ERROR_USAGE,
                     "--%s-n must be at least %d in %dD, to leave room for a window",
                     study_series[a].name, least, plan->dim);
    }
    CN_TRY(cn_recipe_check(recipe, error));
  }
  if (plan_total(plan) == 0) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "--dense and --aggregate cannot both be 0");
  }
  return CONDNET_OK;
}

Job plan_job(const StudyPlan *plan, int64_t k) {
  const int64_t aggregates = plan->packings[ALGORITHM_AGGREGATE];
  const int64_t aggregates_before = k * aggregates / plan_total(plan);
  const bool is_aggregate = (k + 1) * aggregates / plan_total(plan) > aggregates_before;
  const int64_t index = is_aggregate ? aggregates_before : k - aggregates_before;
  Job job = {.algorithm = is_aggregate ? ALGORITHM_AGGREGATE : ALGORITHM_DENSE,
             .seed = plan->seed * SEEDS_PER_STUDY + index};
  const ParameterSeries *series = &study_series[job.algorithm];
  const int64_t packings = plan->packings[job.algorithm];
  /* Fewer packings than levels still cover the whole range. */
  job.level = (int)(packings >= series->levels || packings == 1
                        ? index % series->levels
                        : index * (series->levels - 1) / (packings - 1));
  job.parameter = (double)(series->first + job.level) / series->per_unit;
  return job;
}

Recipe plan_recipe(const StudyPlan *plan, const Job *job) {
  Recipe recipe = plan->recipe[job->algorithm];
  recipe.seed = job->seed;
  recipe.matrix.row[job->algorithm == ALGORITHM_DENSE ? 0 : 1].at[1] = job->parameter;
  return recipe;
}

void plan_describe(const StudyPlan *plan, char text[PLAN_TEXT]) {
  const Recipe *dense = &plan->recipe[ALGORITHM_DENSE];
  const Recipe *aggregate = &plan->recipe[ALGORITHM_AGGREGATE];
  char number[5][CN_NUMBER_TEXT];
  snprintf(text, PLAN_TEXT,
           "dim %d\nseed %" PRId64 "\ndense %" PRId64
           "\ndense-n %d\nnoise %s\noverlap %s\n"
           "aggregate %" PRId64 "\naggregate-n %d\nfraction %s\nstep %s\nbrownian %s\n",
           plan->dim, plan->seed, plan->packings[ALGORITHM_DENSE], dense->count,
           cn_format_double(dense->noise, number[0]), cn_format_double(dense->overlap, number[1]),
           plan->packings[ALGORITHM_AGGREGATE], aggregate->count,
           cn_format_double(aggregate->fraction, number[2]),
           cn_format_double(aggregate->step, number[3]),
           cn_format_double(aggregate->brownian, number[4]));
}
