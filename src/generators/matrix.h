/* Vectors and matrices of three dimensions. In 2D every z of a vector is 0. */
#ifndef CN_GENERATORS_MATRIX_H
#define CN_GENERATORS_MATRIX_H

typedef struct Vector {
  double at[3];
} Vector;

typedef struct Matrix {
  Vector row[3];
} Matrix;

#define CN_IDENTITY ((Matrix){{{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}})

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

static inline Vector cn_matrix_apply(const Matrix *m, Vector v) {
  return (Vector){
      {cn_vector_dot(m->row[0], v), cn_vector_dot(m->row[1], v), cn_vector_dot(m->row[2], v)}};
}

Matrix cn_matrix_transpose(const Matrix *m);
Matrix cn_matrix_product(const Matrix *a, const Matrix *b);
double cn_matrix_determinant(const Matrix *m);
Matrix cn_matrix_inverse(const Matrix *m);
/* exp(factor m) */
Matrix cn_matrix_exponential(const Matrix *m, double factor);

/* Of the leading dim x dim block: the least and the most of |m v| over unit vectors v, and the
 * least of v . m v. */
void cn_matrix_stretches(const Matrix *m, int dim, double *least, double *most);
double cn_matrix_least_rate(const Matrix *m, int dim);

#endif
