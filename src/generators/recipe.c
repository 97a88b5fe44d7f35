#include "generators/recipe.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/suggest.h"

enum { MOST_PARTICLES = 100000000 };

static CondnetStatus read_matrix(void *target, Words *words) {
  Recipe *recipe = target;
  double values[9];
  int count = 0;
  while (count < 9 && cn_words_peek(words) &&
         cn_parse_double(cn_words_peek(words), values + count)) {
    CN_TRY(cn_words_number(words, "each entry", RANGE_ANY, &values[count++]));
  }
  if (count != 4 && count != 9) {
    return cn_fail(words->error, CONDNET_ERROR_USAGE,
                   "%s takes a matrix row by row, 4 numbers in 2D or 9 in 3D, not %d",
                   words->keyword, count);
  }
  const int dim = count == 4 ? 2 : 3;
  recipe->matrix = CN_IDENTITY;
  recipe->matrix_dim = dim;
  for (int v = 0; v < count; v++) {
    recipe->matrix.row[v / dim].at[v % dim] = values[v];
  }
  return CONDNET_OK;
}

static CondnetStatus read_noise(void *target, Words *words) {
  Recipe *recipe = target;
  return cn_words_within(words, words->usage, 0, 1000, "from 0 to 1000 spacings", &recipe->noise);
}

static CondnetStatus read_overlap(void *target, Words *words) {
  Recipe *recipe = target;
  return cn_words_within(words, words->usage, 0, 1, "from 0 to 1", &recipe->overlap);
}

static CondnetStatus read_fraction(void *target, Words *words) {
  Recipe *recipe = target;
  recipe->side = 0;
  return cn_words_number(words, "PHI", RANGE_POSITIVE, &recipe->fraction);
}

static CondnetStatus read_step(void *target, Words *words) {
  Recipe *recipe = target;
  return cn_words_within(
      words, words->usage, 0.001, 0.5,
      "from 0.001 to 0.5 diameters (a longer step could carry one cluster through "
      "another)",
      &recipe->step);
}

static const char *const NO_YES[] = {"no", "yes", NULL};

const Keyword cn_recipe_keywords[] = {
    {"n", "N", "particles (random 2000, dense 400, aggregate 5000)",
     CN_INTEGER(Recipe, count, 2, MOST_PARTICLES)},
    {"dim", "2|3", "(random 3, the others 2)", CN_INTEGER(Recipe, dim, 2, 3)},
    {"seed", "S", "the same seed gives the same packing (1)",
     CN_INTEGER(Recipe, seed, 0, INT64_MAX)},
    {0}};

const Keyword cn_dense_keywords[] = {
    {"noise", "AMPLITUDE", "uniform, along each axis (0.05)", .read = read_noise},
    {"shear", "F12", "(0)", CN_NUMBER(Recipe, matrix.row[0].at[1])},
    {"F", "F11 F12 ...", "the whole map, row by row", .read = read_matrix},
    {"overlap", "FRACTION", "swells the final radii; 0 is the exact algorithm (0.1)",
     .read = read_overlap},
    {"periodic", "yes|no", "'no' is the paper's walled rectangle (yes)",
     CN_CHOICE(Recipe, periodic, NO_YES)},
    {0}};

const Keyword cn_aggregate_keywords[] = {
    {"b22", "B22", "(1)", CN_NUMBER(Recipe, matrix.row[1].at[1])},
    {"B", "B11 B12 ...", "the whole matrix, row by row", .read = read_matrix},
    {"fraction", "PHI", "of the seeding box that the particles fill (0.1)", .read = read_fraction},
    {"side", "L", "of the seeding box, in place of --fraction", CN_POSITIVE(Recipe, side)},
    {"step", "LENGTH", "moved by the fastest cluster in a step, at most 0.5 (0.5)",
     .read = read_step},
    {"brownian", "D0", "diffusion coefficient of one particle (0)",
     CN_NOT_NEGATIVE(Recipe, brownian)},
    {0}};

CondnetStatus cn_recipe_start(Recipe *recipe, const char *algorithm, CondnetError *error) {
  static const char *const names[] = {"dense", "aggregate", "random", NULL};
  static const int32_t counts[] = {400, 5000, 2000};
  for (int a = 0; names[a]; a++) {
    if (strcmp(algorithm, names[a]) == 0) {
      *recipe = (Recipe){.algorithm = (Algorithm)a,
                         .dim = a == ALGORITHM_RANDOM ? 3 : 2,
                         .count = counts[a],
                         .seed = 1,
                         .matrix = CN_IDENTITY,
                         .noise = 0.05,
                         .overlap = 0.1,
                         .periodic = true,
                         .fraction = 0.1,
                         .step = 0.5,
                         .mixture = cn_mixture_default()};
      return CONDNET_OK;
    }
  }
  return cn_fail_unknown(error, "algorithm", algorithm, names);
}

CondnetStatus cn_recipe_parse(Recipe *recipe, int count, const char *const *words, int *used,
                              CondnetError *error) {
  static const KeywordGroup GROUPS[] = {{cn_recipe_keywords, .object = 0},
                                        {cn_dense_keywords, .object = 1},
                                        {cn_aggregate_keywords, .object = 2},
                                        {cn_mixture_keywords, .object = 3},
                                        {0}};
  Recipe changed = *recipe;
  void *const objects[] = {&changed, cn_recipe_if(&changed, ALGORITHM_DENSE),
                           cn_recipe_if(&changed, ALGORITHM_AGGREGATE),
                           cn_recipe_mixture(&changed)};
  CN_TRY(cn_keyword_parse(&(Vocabulary){.groups = GROUPS}, objects, count, words, used, error));
  *recipe = changed;
  return CONDNET_OK;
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
  if (recipe->algorithm == ALGORITHM_RANDOM) {
    return cn_mixture_check(&recipe->mixture, recipe->dim, error);
  }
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
