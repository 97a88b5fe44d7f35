/* The settings of a generator, and the matrices of its flow. */
#ifndef CN_GENERATORS_RECIPE_H
#define CN_GENERATORS_RECIPE_H

#include <stdbool.h>

#include "base/keywords.h"
#include "generators/random/mixture.h"

/* ---- Matrix ----
 * Vectors and matrices of three dimensions. In 2D every z of a vector is 0. */

typedef struct Vector {
  double at[3];
} Vector;

typedef struct Matrix3 {
  Vector row[3];
} Matrix3;

#define CN_IDENTITY ((Matrix3){{{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}})

/* a + factor b */
static inline Vector cn_vector_step(Vector a, double factor, Vector b) {
  return (Vector){
      {a.at[0] + factor * b.at[0], a.at[1] + factor * b.at[1], a.at[2] + factor * b.at[2]}};
}

static inline Vector cn_vector_add(Vector a, Vector b) { return cn_vector_step(a, 1, b); }

static inline Vector cn_vector_subtract(Vector a, Vector b) { return cn_vector_step(a, -1, b); }

static inline double cn_vector_dot(Vector a, Vector b) {
  return a.at[0] * b.at[0] + a.at[1] * b.at[1] + a.at[2] * b.at[2];
}

static inline double cn_vector_square(Vector a) { return cn_vector_dot(a, a); }

static inline Vector cn_matrix_apply(const Matrix3 *m, Vector v) {
  return (Vector){
      {cn_vector_dot(m->row[0], v), cn_vector_dot(m->row[1], v), cn_vector_dot(m->row[2], v)}};
}

Matrix3 cn_matrix_transpose(const Matrix3 *m);
Matrix3 cn_matrix_product(const Matrix3 *a, const Matrix3 *b);
double cn_matrix_determinant(const Matrix3 *m);
Matrix3 cn_matrix_inverse(const Matrix3 *m);
/* exp(factor m) */
Matrix3 cn_matrix_exponential(const Matrix3 *m, double factor);

/* Of the leading dim x dim block: the least and the most of |m v| over unit vectors v, and the
 * least of v . m v. */
void cn_matrix_stretches(const Matrix3 *m, int dim, double *least, double *most);
double cn_matrix_least_rate(const Matrix3 *m, int dim);

/* ---- Recipe ----
 * The settings behind the keywords of condnet generate. Lengths are in lattice spacings (dense)
 * or diameters (aggregate). */

typedef enum Algorithm { ALGORITHM_DENSE, ALGORITHM_AGGREGATE, ALGORITHM_RANDOM } Algorithm;

typedef struct Recipe {
  Algorithm algorithm;
  int dim;
  int32_t count;
  int64_t seed;
  Matrix3 matrix; /* F or B; in 2D its third row and column are the identity's */
  int matrix_dim; /* of a matrix that was given whole; otherwise 0 */

  double noise, overlap;
  bool periodic;

  double fraction; /* of the seeding box that the particles fill */
  double side;     /* of that box; if it is positive it stands in for `fraction` */
  double step;
  double brownian; /* the diffusion coefficient of one particle */

  Mixture mixture;
} Recipe;

/* Of all algorithms, and of single ones. */
extern const Keyword cn_recipe_keywords[], cn_dense_keywords[], cn_aggregate_keywords[];

/* The recipe if it is for this algorithm, or else NULL: the object of that algorithm's keywords. */
static inline Recipe *cn_recipe_if(Recipe *recipe, Algorithm algorithm) {
  return recipe->algorithm == algorithm ? recipe : NULL;
}

static inline Mixture *cn_recipe_mixture(Recipe *recipe) {
  return recipe->algorithm == ALGORITHM_RANDOM ? &recipe->mixture : NULL;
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
