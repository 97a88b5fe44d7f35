/* Vectors and matrices of three dimensions. In 2D every z of a vector is 0. */
#ifndef CN_GENERATORS_MATRIX_H
#define CN_GENERATORS_MATRIX_H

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

#endif
