#include "generators/recipe.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/suggest.h"
#include "options/words.h"

enum { MOST_PARTICLES = 100000000 };

static CondnetStatus read_within(Words *words, double least, double most, const char *rule,
                                 double *value) {
  CN_TRY(cn_words_number(words, words->usage, RANGE_ANY, value));
  return *value >= least && *value <= most ? CONDNET_OK
                                           : cn_words_refuse(words, words->usage, rule);
}

static CondnetStatus read_count(Recipe *recipe, Words *words) {
  int64_t count = 0;
  CN_TRY(cn_words_integer(words, "N", 2, MOST_PARTICLES, &count));
  recipe->count = (int32_t)count;
  return CONDNET_OK;
}

static CondnetStatus read_dim(Recipe *recipe, Words *words) {
  int64_t dim = 0;
  CN_TRY(cn_words_integer(words, "D", 2, 3, &dim));
  recipe->dim = (int)dim;
  return CONDNET_OK;
}

static CondnetStatus read_seed(Recipe *recipe, Words *words) {
  return cn_words_integer(words, "S", 0, INT64_MAX, &recipe->seed);
}

static CondnetStatus read_matrix(Recipe *recipe, Words *words) {
  double values[9];
  int count = 0;
  while (count < 9 && cn_words_peek(words) &&
         cn_parse_double(cn_words_peek(words), values + count)) {
    CN_TRY(cn_words_number(words, "each entry", RANGE_ANY, &values[count++]));
  }
  if (count != 4 && count != 9) {
    return cn_fail(words->error, CONDNET_ERROR_USAGE,
                   "%s takes a matrix row by row, 4 numbers in 2D or 9 in 3D, not %d",
                   words->word[0], count);
  }
  const int dim = count == 4 ? 2 : 3;
  recipe->matrix = CN_IDENTITY;
  recipe->matrix_dim = dim;
  for (int v = 0; v < count; v++) {
    recipe->matrix.row[v / dim].at[v % dim] = values[v];
  }
  return CONDNET_OK;
}

static CondnetStatus read_shear(Recipe *recipe, Words *words) {
  return cn_words_number(words, "F12", RANGE_ANY, &recipe->matrix.row[0].at[1]);
}

static CondnetStatus read_noise(Recipe *recipe, Words *words) {
  return read_within(words, 0, 1000, "from 0 to 1000 spacings", &recipe->noise);
}

static CondnetStatus read_overlap(Recipe *recipe, Words *words) {
  return read_within(words, 0, 1, "from 0 to 1", &recipe->overlap);
}

static CondnetStatus read_periodic(Recipe *recipe, Words *words) {
  int choice = 0;
  CN_TRY(cn_words_choice(words, "the value", (const char *const[]){"no", "yes", NULL}, &choice));
  recipe->periodic = choice == 1;
  return CONDNET_OK;
}

static CondnetStatus read_b22(Recipe *recipe, Words *words) {
  return cn_words_number(words, "B22", RANGE_ANY, &recipe->matrix.row[1].at[1]);
}

static CondnetStatus read_fraction(Recipe *recipe, Words *words) {
  recipe->side = 0;
  return cn_words_number(words, "PHI", RANGE_POSITIVE, &recipe->fraction);
}

static CondnetStatus read_side(Recipe *recipe, Words *words) {
  return cn_words_number(words, "L", RANGE_POSITIVE, &recipe->side);
}

static CondnetStatus read_step(Recipe *recipe, Words *words) {
  return read_within(words, 0.001, 0.5,
                     "from 0.001 to 0.5 diameters (a longer step could carry one cluster through "
                     "another)",
                     &recipe->step);
}

static CondnetStatus read_brownian(Recipe *recipe, Words *words) {
  return cn_words_number(words, "D0", RANGE_NOT_NEGATIVE, &recipe->brownian);
}

enum { DENSE = 1 << ALGORITHM_DENSE, AGGREGATE = 1 << ALGORITHM_AGGREGATE };

static const struct {
  const char *name, *usage;
  int algorithms;
  CondnetStatus (*read)(Recipe *recipe, Words *words);
} keywords[] = {
    {"n", "N", DENSE | AGGREGATE, read_count},     {"dim", "D", DENSE | AGGREGATE, read_dim},
    {"seed", "S", DENSE | AGGREGATE, read_seed},   {"noise", "AMPLITUDE", DENSE, read_noise},
    {"shear", "F12", DENSE, read_shear},           {"F", "F11 F12 ...", DENSE, read_matrix},
    {"overlap", "FRACTION", DENSE, read_overlap},  {"periodic", "yes|no", DENSE, read_periodic},
    {"b22", "B22", AGGREGATE, read_b22},           {"B", "B11 B12 ...", AGGREGATE, read_matrix},
    {"fraction", "PHI", AGGREGATE, read_fraction}, {"side", "L", AGGREGATE, read_side},
    {"step", "LENGTH", AGGREGATE, read_step},      {"brownian", "D0", AGGREGATE, read_brownian},
};

enum { KEYWORDS = sizeof keywords / sizeof *keywords };

CondnetStatus cn_recipe_start(Recipe *recipe, const char *algorithm, CondnetError *error) {
  static const char *const names[] = {"dense", "aggregate", NULL};
  static const int32_t counts[] = {400, 5000};
  for (int a = 0; names[a]; a++) {
    if (strcmp(algorithm, names[a]) == 0) {
      *recipe = (Recipe){.algorithm = (Algorithm)a,
                         .dim = 2,
                         .count = counts[a],
                         .seed = 1,
                         .matrix = CN_IDENTITY,
                         .noise = 0.05,
                         .overlap = 0.1,
                         .periodic = true,
                         .fraction = 0.1,
                         .step = 0.5};
      return CONDNET_OK;
    }
  }
  return cn_fail_unknown(error, "algorithm", algorithm, names);
}

CondnetStatus cn_recipe_parse(Recipe *recipe, int count, const char *const *words, int *used,
                              CondnetError *error) {
  const char *name = words[0] + (strncmp(words[0], "--", 2) == 0 ? 2 : 0);
  const char *allowed[KEYWORDS + 1] = {NULL};
  for (int k = 0, listed = 0; k < KEYWORDS; k++) {
    if (!(keywords[k].algorithms & 1 << recipe->algorithm)) {
      continue;
    }
    allowed[listed++] = keywords[k].name;
    if (strcmp(name, keywords[k].name) == 0) {
      Words values = {words, count, 1, keywords[k].usage, error};
      Recipe changed = *recipe;
      CN_TRY(keywords[k].read(&changed, &values));
      *recipe = changed;
      *used = values.used;
      return CONDNET_OK;
    }
  }
  return cn_fail_unknown(error, "keyword", words[0], allowed);
}

static double particle_volume(int dim) { return dim == 2 ? M_PI / 4 : M_PI / 6; }

double cn_recipe_side(const Recipe *recipe) {
  const double volume = recipe->count * particle_volume(recipe->dim) / recipe->fraction;
  if (recipe->side > 0) {
    return recipe->side;
  }
  return recipe->dim == 2 ? sqrt(volume) : cbrt(volume);
}

static CondnetStatus check_dense(const Recipe *recipe, CondnetError *error) {
  double least = 0;
  double most = 0;
  cn_matrix_stretches(&recipe->matrix, recipe->dim, &least, &most);
  if (!(least > 1e-4 * most && least > 1e-20 && most < 1e20)) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "F is singular or nearly so: its least stretch must be above 1e-4 of its "
                   "greatest, and both between 1e-20 and 1e20");
  }
  if (cn_matrix_determinant(&recipe->matrix) < 0) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "F turns the box inside out: its determinant must be positive");
  }
  return CONDNET_OK;
}

static CondnetStatus check_flow(const Recipe *recipe, CondnetError *error) {
  double least = 0;
  double most = 0;
  cn_matrix_stretches(&recipe->matrix, recipe->dim, &least, &most);
  const double rate = cn_matrix_least_rate(&recipe->matrix, recipe->dim);
  if (!(rate > 0)) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "B does not contract in every direction, so the clusters need never meet: "
                   "B + transpose(B) must be positive definite");
  }
  if (!(rate >= 1e-3 * most && rate > 1e-20 && most < 1e20)) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "B hardly contracts in some direction: its slowest contraction must be at least "
                   "1/1000 of its fastest rate, and both between 1e-20 and 1e20");
  }
  if (recipe->brownian > 100 * rate) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "brownian motion would scatter the clusters faster than B gathers them: D0 must "
                   "be at most 100 times B's slowest contraction");
  }
  return CONDNET_OK;
}

/* Random placement jams at a fraction of 0.547 in 2D and 0.384 in 3D, and crawls before that. */
static CondnetStatus check_seeding(const Recipe *recipe, CondnetError *error) {
  const double fraction =
      recipe->count * particle_volume(recipe->dim) / pow(cn_recipe_side(recipe), recipe->dim);
  const int most_percent = recipe->dim == 2 ? 50 : 30;
  char text[CN_NUMBER_TEXT];
  if (fraction > most_percent / 100.0 + 1e-12) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "%d particles do not fit: they would fill %s%% of the seeding box, and random "
                   "placement without overlap reaches %d%% in %dD; lower fraction or raise side",
                   recipe->count, cn_format_double(round(1000 * fraction) / 10, text), most_percent,
                   recipe->dim);
  }
  if (fraction < 0.999e-6) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "the particles must fill at least 1e-6 of the seeding box; raise fraction or "
                   "lower side");
  }
  return CONDNET_OK;
}

CondnetStatus cn_recipe_check(const Recipe *recipe, CondnetError *error) {
  const bool dense = recipe->algorithm == ALGORITHM_DENSE;
  if (recipe->matrix_dim != 0 && recipe->matrix_dim != recipe->dim) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "%s has %d numbers, but dim %d needs %d",
                   dense ? "F" : "B", recipe->matrix_dim * recipe->matrix_dim, recipe->dim,
                   recipe->dim * recipe->dim);
  }
  if (dense) {
    return check_dense(recipe, error);
  }
  CN_TRY(check_flow(recipe, error));
  return check_seeding(recipe, error);
}
