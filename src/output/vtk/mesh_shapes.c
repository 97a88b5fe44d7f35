#include <math.h>

#include "geometry/shapes/shapes.h"
#include "output/vtk/vtk.h"

/* Of the rotation whose columns are the axes. Row `best` of the matrix 4 q q^T is 4 q[best] q, and
 * the row with the largest diagonal loses no digits. */
static void to_quaternion(const Vec4 axis[3], double q[4]) {
  const double xx = axis[0][0], yy = axis[1][1], zz = axis[2][2];
  const double wi = axis[1][2] - axis[2][1], jk = axis[1][2] + axis[2][1];
  const double wj = axis[2][0] - axis[0][2], ik = axis[2][0] + axis[0][2];
  const double wk = axis[0][1] - axis[1][0], ij = axis[0][1] + axis[1][0];
  const double products[4][4] = {{1 + xx + yy + zz, wi, wj, wk},
                                 {wi, 1 + xx - yy - zz, ij, ik},
                                 {wj, ij, 1 - xx + yy - zz, jk},
                                 {wk, ik, jk, 1 - xx - yy + zz}};
  int best = 0;
  for (int k = 1; k < 4; k++) {
    best = products[k][k] > products[best][best] ? k : best;
  }
  for (int k = 0; k < 4; k++) {
    q[k] = products[best][k] / (2 * sqrt(products[best][best]));
  }
}

void cn_mesh_add_shapes(Mesh *mesh, const CondnetOptions *options, const CondnetFrame *frame) {
  double *radius = cn_mesh_allocate(mesh, sizeof *radius);
  uint8_t *kind = cn_mesh_allocate(mesh, sizeof *kind);
  double *semi_axes = cn_mesh_allocate(mesh, 3 * sizeof *semi_axes);
  double *length = cn_mesh_allocate(mesh, sizeof *length);
  double *quaternion = cn_mesh_allocate(mesh, 4 * sizeof *quaternion);
  for (int64_t i = 0; i < mesh->count && !mesh->out_of_memory; i++) {
    Shape shape;
    cn_shape_read(options, frame, i, &shape); /* the run has refused any that is faulty */
    const bool is_segment = shape.half[1] == 0;
    radius[i] = shape.radius;
    kind[i] = (uint8_t)shape.kind;
    length[i] = is_segment ? 2 * shape.half[0] : 0;
    for (int k = 0; k < 3 && !is_segment; k++) {
      semi_axes[3 * i + k] = shape.half[k];
    }
    to_quaternion(shape.axis, quaternion + 4 * i);
  }
  cn_mesh_add(mesh, "radius", ARRAY_FLOAT64, 1, radius);
  cn_mesh_add(mesh, "kind", ARRAY_UINT8, 1, kind);
  cn_mesh_add(mesh, "semi_axes", ARRAY_FLOAT64, 3, semi_axes);
  cn_mesh_add(mesh, "length", ARRAY_FLOAT64, 1, length);
  cn_mesh_add(mesh, "quaternion", ARRAY_FLOAT64, 4, quaternion);
}
