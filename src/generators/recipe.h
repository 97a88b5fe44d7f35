/* The settings behind the keywords of condnet generate. Lengths are in lattice spacings (dense)
 * or diameters (aggregate). */
#ifndef CN_GENERATORS_RECIPE_H
#define CN_GENERATORS_RECIPE_H

#include <stdbool.h>

#include "base/keywords.h"
#include "generators/matrix.h"

typedef enum Algorithm { ALGORITHM_DENSE, ALGORITHM_AGGREGATE } Algorithm;

typedef struct Recipe {
  Algorithm algorithm;
  int dim;
  int32_t count;
  int64_t seed;
  Matrix3 matrix;  /* F or B; in 2D its third row and column are the identity's */
  int matrix_dim; /* of a matrix that was given whole; otherwise 0 */

  double noise, overlap;
  bool periodic;

  double fraction; /* of the seeding box that the particles fill */
  double side;     /* of that box; if it is positive it stands in for `fraction` */
  double step;
  double brownian; /* the diffusion coefficient of one particle */
} Recipe;

/* Of both algorithms, and of each alone. */
extern const Keyword cn_recipe_keywords[], cn_dense_keywords[], cn_aggregate_keywords[];

/* The recipe if it is for this algorithm, or else NULL: the object of that algorithm's keywords. */
static inline Recipe *cn_recipe_if(Recipe *recipe, Algorithm algorithm) {
  return recipe->algorithm == algorithm ? recipe : NULL;
}

/* The defaults of the algorithm of this name. */
CondnetStatus cn_recipe_start(Recipe *recipe, const char *algorithm, CondnetError *error);
/* As condnet_options_parse. A failure changes nothing. */
CondnetStatus cn_recipe_parse(Recipe *recipe, int count, const char *const *words, int *used,
                              CondnetError *error);
/* What no single keyword can tell. */
CondnetStatus cn_recipe_check(const Recipe *recipe, CondnetError *error);

/* The settings of a generator, to read or replace. */
Recipe *cn_generator_recipe(CondnetGenerator *generator);

/* The side of an aggregate's seeding box. */
double cn_recipe_side(const Recipe *recipe);

#endif
