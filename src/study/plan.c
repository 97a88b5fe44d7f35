#include "study/plan.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "options/words.h"

enum { MOST_PACKINGS = 10000000, MOST_SEEDS = 1000000, SEEDS_PER_STUDY = 1000000000, UNSET = -1 };

const Series study_series[ALGORITHMS] = {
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

void plan_start(Plan *plan) {
  *plan = (Plan){.dim = 2, .seed = 1};
  for (int a = 0; a < ALGORITHMS; a++) {
    cn_recipe_start(&plan->recipe[a], study_series[a].name, NULL);
    plan->recipe[a].count = UNSET;
    plan->recipe[a].periodic = false;
    plan->packings[a] = UNSET;
  }
}

static CondnetStatus parse_integer(Plan *plan, const char *name, Words *words, bool *known) {
  *known = true;
  int64_t value = 0;
  if (strcmp(name, "seed") == 0) {
    return cn_words_integer(words, "the seed", 0, MOST_SEEDS, &plan->seed);
  }
  if (strcmp(name, "dim") == 0) {
    CN_TRY(cn_words_integer(words, "the dimension", 2, 3, &value));
    plan->dim = (int)value;
    return CONDNET_OK;
  }
  for (int a = 0; a < ALGORITHMS; a++) {
    const size_t length = strlen(study_series[a].name);
    const char *rest = strncmp(name, study_series[a].name, length) == 0 ? name + length : "?";
    if (*rest == '\0') {
      return cn_words_integer(words, "the count", 0, MOST_PACKINGS, &plan->packings[a]);
    }
    if (strcmp(rest, "-n") == 0) {
      CN_TRY(cn_words_integer(words, "the count", 1, MOST_PACKINGS, &value));
      plan->recipe[a].count = (int32_t)value;
      return CONDNET_OK;
    }
  }
  *known = false;
  return CONDNET_OK;
}

CondnetStatus plan_parse(Plan *plan, int count, const char *const *words, int *used,
                         CondnetError *error) {
  static const struct {
    const char *name;
    Algorithm algorithm;
  } passed_on[] = {{"noise", ALGORITHM_DENSE},
                   {"overlap", ALGORITHM_DENSE},
                   {"fraction", ALGORITHM_AGGREGATE},
                   {"step", ALGORITHM_AGGREGATE},
                   {"brownian", ALGORITHM_AGGREGATE}};
  const char *name = strncmp(words[0], "--", 2) == 0 ? words[0] + 2 : "";
  for (size_t k = 0; k < sizeof passed_on / sizeof *passed_on; k++) {
    if (strcmp(name, passed_on[k].name) == 0) {
      return cn_recipe_parse(&plan->recipe[passed_on[k].algorithm], count, words, used, error);
    }
  }
  Words values = {words, count, 1, "a whole number", error};
  bool known = false;
  CN_TRY(parse_integer(plan, name, &values, &known));
  *used = known ? values.used : 0;
  return CONDNET_OK;
}

CondnetStatus plan_finish(Plan *plan, CondnetError *error) {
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

Job plan_job(const Plan *plan, int64_t k) {
  const int64_t aggregates = plan->packings[ALGORITHM_AGGREGATE];
  const int64_t aggregates_before = k * aggregates / plan_total(plan);
  const bool is_aggregate = (k + 1) * aggregates / plan_total(plan) > aggregates_before;
  const int64_t index = is_aggregate ? aggregates_before : k - aggregates_before;
  Job job = {.algorithm = is_aggregate ? ALGORITHM_AGGREGATE : ALGORITHM_DENSE,
             .seed = plan->seed * SEEDS_PER_STUDY + index};
  const Series *series = &study_series[job.algorithm];
  const int64_t packings = plan->packings[job.algorithm];
  /* Fewer packings than levels still cover the whole range. */
  job.level = (int)(packings >= series->levels || packings == 1
                        ? index % series->levels
                        : index * (series->levels - 1) / (packings - 1));
  job.parameter = (double)(series->first + job.level) / series->per_unit;
  return job;
}

Recipe plan_recipe(const Plan *plan, const Job *job) {
  Recipe recipe = plan->recipe[job->algorithm];
  recipe.seed = job->seed;
  recipe.matrix.row[job->algorithm == ALGORITHM_DENSE ? 0 : 1].at[1] = job->parameter;
  return recipe;
}

void plan_describe(const Plan *plan, char text[PLAN_TEXT]) {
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
