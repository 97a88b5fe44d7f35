#include "output/meshes.h"

#include <math.h>

#include "base/error.h"
#include "options/options.h"

static void add_tensors(Mesh *mesh, const char *name, const double *symmetric) {
  static const int component[9] = {0, 3, 4, 3, 1, 5, 4, 5, 2};
  double *full = cn_mesh_allocate(mesh, 9 * sizeof *full);
  for (int64_t i = 0; full && i < mesh->count; i++) {
    for (int k = 0; k < 9; k++) {
      full[9 * i + k] = symmetric[6 * i + component[k]];
    }
  }
  cn_mesh_add(mesh, name, ARRAY_FLOAT64, 9, full);
}

static void start_particles(Mesh *mesh, const CondnetFrame *frame, const double *position,
                            int64_t first_id) {
  *mesh = (Mesh){.count = frame->count, .points = position};
  double *flat = frame->dim == 2 ? cn_mesh_allocate(mesh, 3 * sizeof *flat) : NULL;
  int64_t *ids = frame->id ? NULL : cn_mesh_allocate(mesh, sizeof *ids);
  int32_t *types = frame->type ? NULL : cn_mesh_allocate(mesh, sizeof *types);
  for (int64_t i = 0; flat && i < mesh->count; i++) {
    flat[3 * i] = position[3 * i];
    flat[3 * i + 1] = position[3 * i + 1];
  }
  for (int64_t i = 0; ids && i < mesh->count; i++) {
    ids[i] = first_id + i;
  }
  for (int64_t i = 0; types && i < mesh->count; i++) {
    types[i] = 1;
  }
  mesh->points = flat ? flat : position;
  cn_mesh_add(mesh, "id", ARRAY_INT64, 1, ids ? ids : frame->id);
  cn_mesh_add(mesh, "type", ARRAY_INT32, 1, types ? types : frame->type);
}

static void add_radii(Mesh *mesh, const CondnetOptions *options, const CondnetFrame *frame) {
  double *radii = cn_mesh_allocate(mesh, sizeof *radii);
  for (int64_t i = 0; radii && i < mesh->count; i++) {
    radii[i] = cn_radius_of(options, frame, i);
  }
  cn_mesh_add(mesh, "radius", ARRAY_FLOAT64, 1, radii);
}

void cn_mesh_of_particles(Mesh *mesh, const CondnetOptions *options, const CondnetFrame *frame,
                          const CondnetParticles *particles, int64_t first_id, bool has_shapes) {
  start_particles(mesh, frame, particles->position, first_id);
  (has_shapes ? cn_mesh_add_shapes : add_radii)(mesh, options, frame);
  cn_mesh_add(mesh, "potential", ARRAY_FLOAT64, 1, particles->potential);
  cn_mesh_add(mesh, "coordination", ARRAY_INT32, 1, particles->coordination);
  cn_mesh_add(mesh, "cluster", ARRAY_INT64, 1, particles->cluster);
  cn_mesh_add(mesh, "backbone", ARRAY_UINT8, 1, particles->backbone);
  add_tensors(mesh, "fabric", particles->fabric);
  cn_mesh_allow_rounding(mesh);
  cn_mesh_add(mesh, "power", ARRAY_FLOAT64, 1, particles->power);
  cn_mesh_allow_rounding(mesh);
}

/* Each contact has two points of its own, so one across a periodic face stays short. Its line runs
 * with the current, which is therefore never negative. */
void cn_mesh_of_contacts(Mesh *mesh, const CondnetContacts *contacts) {
  *mesh = (Mesh){.lines = true, .count = contacts->count};
  double *points = cn_mesh_allocate(mesh, 6 * sizeof *points);
  double *current = cn_mesh_allocate(mesh, sizeof *current);
  int64_t *ids = cn_mesh_allocate(mesh, 2 * sizeof *ids);
  for (int64_t i = 0; points && current && ids && i < mesh->count; i++) {
    const bool reversed = contacts->current[i] < 0;
    const int64_t first = 2 * i + reversed, second = 2 * i + !reversed;
    for (int k = 0; k < 3; k++) {
      points[3 * first + k] = contacts->start[3 * i + k];
      points[3 * second + k] = contacts->start[3 * i + k] + contacts->branch[3 * i + k];
    }
    ids[first] = contacts->ids[2 * i];
    ids[second] = contacts->ids[2 * i + 1];
    current[i] = fabs(contacts->current[i]);
  }
  mesh->points = points;
  cn_mesh_add(mesh, "conductance", ARRAY_FLOAT64, 1, contacts->conductance);
  cn_mesh_allow_rounding(mesh);
  cn_mesh_add(mesh, "current", ARRAY_FLOAT64, 1, current);
  cn_mesh_allow_rounding(mesh);
  cn_mesh_add(mesh, "power", ARRAY_FLOAT64, 1, contacts->power);
  cn_mesh_allow_rounding(mesh);
  cn_mesh_add(mesh, "ids", ARRAY_INT64, 2, ids);
  cn_mesh_add(mesh, "kind", ARRAY_UINT8, 1, contacts->kind);
}

/* One point, at the centre of the window. */
void cn_mesh_of_tensors(Mesh *mesh, const CondnetResult *result, const double strain[3]) {
  *mesh = (Mesh){.count = 1};
  double *centre = cn_mesh_allocate(mesh, 3 * sizeof *centre);
  for (int k = 0; centre && k < result->dim; k++) {
    const double middle = (result->window_lo[k] + result->window_hi[k]) / 2;
    centre[k] = isfinite(middle) ? middle : 0;
  }
  mesh->points = centre;
  add_tensors(mesh, "K", result->K);
  add_tensors(mesh, "A", result->A);
  add_tensors(mesh, "Klat", result->Klat);
  add_tensors(mesh, "Kaff", result->Kaff);
  cn_mesh_add(mesh, "z", ARRAY_FLOAT64, 1, &result->z);
  cn_mesh_add(mesh, "step", ARRAY_INT64, 1, &result->step);
  cn_mesh_add(mesh, "time", ARRAY_FLOAT64, 1, &result->time);
  cn_mesh_add(mesh, "strain", ARRAY_FLOAT64, 3, strain);
  cn_mesh_add(mesh, "dim", ARRAY_INT32, 1, &result->dim);
  cn_mesh_add(mesh, "spans", ARRAY_INT32, 3, result->spans);
  cn_mesh_add(mesh, "window_lo", ARRAY_FLOAT64, 3, result->window_lo);
  cn_mesh_add(mesh, "window_hi", ARRAY_FLOAT64, 3, result->window_hi);
}

bool cn_vtk_print_frame(FILE *file, const CondnetFrame *frame) {
  Mesh mesh;
  start_particles(&mesh, frame, frame->position, 1);
  if (frame->radius) {
    cn_mesh_add(&mesh, "radius", ARRAY_FLOAT64, 1, frame->radius);
  }
  const bool printed = !mesh.out_of_memory && cn_mesh_print(file, &mesh);
  cn_mesh_free(&mesh);
  return printed;
}
