#include <math.h>

#include "base/tensor.h"
#include "generators/recipe.h"

Matrix3 cn_matrix_transpose(const Matrix3 *m) {
  Matrix3 transpose;
  for (int i = 0; i < 3; i++) {
    transpose.row[i] = (Vector){{m->row[0].at[i], m->row[1].at[i], m->row[2].at[i]}};
  }
  return transpose;
}

Matrix3 cn_matrix_product(const Matrix3 *a, const Matrix3 *b) {
  const Matrix3 columns = cn_matrix_transpose(b);
  Matrix3 product;
  for (int i = 0; i < 3; i++) {
    product.row[i] = cn_matrix_apply(&columns, a->row[i]);
  }
  return product;
}

static double cofactor(const Matrix3 *m, int i, int j) {
  const double *next = m->row[(i + 1) % 3].at;
  const double *last = m->row[(i + 2) % 3].at;
  return next[(j + 1) % 3] * last[(j + 2) % 3] - next[(j + 2) % 3] * last[(j + 1) % 3];
}

double cn_matrix_determinant(const Matrix3 *m) {
  return cn_vector_dot(m->row[0],
                       (Vector){{cofactor(m, 0, 0), cofactor(m, 0, 1), cofactor(m, 0, 2)}});
}

Matrix3 cn_matrix_inverse(const Matrix3 *m) {
  const double determinant = cn_matrix_determinant(m);
  Matrix3 inverse;
  for (int i = 0; i < 3; i++) {
    for (int j = 0; j < 3; j++) {
      inverse.row[j].at[i] = cofactor(m, i, j) / determinant;
    }
  }
  return inverse;
}

/* Halves the argument until ten terms of the series are exact, and then squares back. */
Matrix3 cn_matrix_exponential(const Matrix3 *m, double factor) {
  const double size =
      sqrt(cn_vector_square(m->row[0]) + cn_vector_square(m->row[1]) + cn_vector_square(m->row[2]));
  int halvings = 0;
  for (; fabs(factor) * size > 0.125; halvings++) {
    factor /= 2;
  }
  Matrix3 sum = CN_IDENTITY;
  for (int term = 10; term > 0; term--) {
    const Matrix3 product = cn_matrix_product(m, &sum);
    for (int i = 0; i < 3; i++) {
      sum.row[i] = cn_vector_step(CN_IDENTITY.row[i], factor / term, product.row[i]);
    }
  }
  for (; halvings > 0; halvings--) {
    sum = cn_matrix_product(&sum, &sum);
  }
  return sum;
}

static void symmetric_part_values(const Matrix3 *m, int dim, double values[3]) {
  const Vector *row = m->row;
  const double tensor[6] = {row[0].at[0],
                            row[1].at[1],
                            dim == 3 ? row[2].at[2] : 0,
                            (row[0].at[1] + row[1].at[0]) / 2,
                            (row[0].at[2] + row[2].at[0]) / 2,
                            (row[1].at[2] + row[2].at[1]) / 2};
  double axes[3][3];
  cn_tensor_principal(tensor, dim, values, axes);
}

void cn_matrix_stretches(const Matrix3 *m, int dim, double *least, double *most) {
  const Matrix3 transpose = cn_matrix_transpose(m);
  const Matrix3 square = cn_matrix_product(&transpose, m);
  double values[3];
  symmetric_part_values(&square, dim, values);
  *least = sqrt(fmax(values[dim - 1], 0));
  *most = sqrt(values[0]);
}

double cn_matrix_least_rate(const Matrix3 *m, int dim) {
  double values[3];
  symmetric_part_values(m, dim, values);
  return values[dim - 1];
}
