#include "geometry/shapes/shapes.h"
#include "output/vtk/vtk.h"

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
    cn_shape_quaternion(&shape, quaternion + 4 * i);
  }
  cn_mesh_add(mesh, "radius", ARRAY_FLOAT64, 1, radius);
  cn_mesh_add(mesh, "kind", ARRAY_UINT8, 1, kind);
  cn_mesh_add(mesh, "semi_axes", ARRAY_FLOAT64, 3, semi_axes);
  cn_mesh_add(mesh, "length", ARRAY_FLOAT64, 1, length);
  cn_mesh_add(mesh, "quaternion", ARRAY_FLOAT64, 4, quaternion);
}
