/* Symmetric tensors in 2D and 3D, stored as xx yy zz xy xz yz. */
#ifndef CN_BASE_TENSOR_H
#define CN_BASE_TENSOR_H

double cn_tensor_determinant(const double tensor[6], int dim);

/* Principal values, largest first, and their unit directions. In 2D the third is 0, along z.
 * A tensor with a NaN gives NaN. */
void cn_tensor_principal(const double tensor[6], int dim, double values[3], double axes[3][3]);

/* Degrees from the major axis of `from` to that of `to`: in (-90, 90] in 2D, [0, 90] in 3D.
 * NaN if either has no single major axis. */
double cn_tensor_angle(const double from[6], const double to[6], int dim);

#endif
