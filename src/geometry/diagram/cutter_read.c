/* From the vertices of the polyhedron to the faces, corners and edges of a cell. */
#include <string.h>

#include "geometry/diagram/internal.h"

/* The neck comes from the true radii, since its size near 0 decides the conductance. An
 * overlap or gap of mere rounding is none. */
CN_INLINE double neck_squared(const Cutter *cutter, const Face *face) {
  const double r = cutter->cell.radius;
  double cap = r - face->height;
  if (face->site >= 0) {
    const double other = cutter->sites->site[face->site].sphere[3];
    cap = (r + other - face->distance) * (other - r + face->distance) / (2 * face->distance);
  }
  return fabs(cap) > 1e-12 * r ? cap * (2 * r - cap) : 0;
}

/* Keeps the planes that still have a vertex. `face_of` goes by label, from CN_CUBE_TOP on. */
CN_INLINE void read_faces(Cutter *cutter, int *face_of) {
  const Vertices vertices = *cutter->vertices;
  Cell *cell = &cutter->cell;
  const int planes = cutter->plane_count;
  memset(face_of, 0, (size_t)planes * sizeof *face_of);
  for (int v = 0; v < vertices.count; v++) {
    const int *label = vertices.face[v];
    face_of[label[0]] = face_of[label[1]] = face_of[label[2]] = 1;
  }
  int count = 0;
  for (int label = 0; label < planes; label++) {
    const int is_used = face_of[label];
    cell->face[count] = cutter->plane[label];
    face_of[label] = count;
    count += is_used;
  }
  for (int label = CN_CUBE_TOP; label < 0; label++) {
    face_of[label] = CN_NO_FACE;
  }
  for (int f = 0; f < count; f++) {
    cell->face[f].neck_squared = neck_squared(cutter, &cell->face[f]);
  }
  cell->face_count = count;
}

/* Each edge is written from both ends and counted from one, which takes no branch. */
CN_INLINE bool read_polyhedron(Cutter *cutter, const int *face_of) {
  const Vertices vertices = *cutter->vertices;
  Cell *cell = &cutter->cell;
  int labels = 0;
  Edge *edge = cell->edge;
  for (int v = 0; v < vertices.count; v++) {
    const int *label = vertices.face[v];
    const int *next = vertices.next[v];
    labels |= label[0] | label[1] | label[2];
    cell->corner[v] = (Corner){cn_cutter_vertex(cutter, v),
                               {face_of[label[0]], face_of[label[1]], face_of[label[2]]}};
    for (int k = 0; k < 3; k++) {
      const int w = next[k];
      *edge = (Edge){{v, w}, {face_of[vertices.face[w][next[3 + k]]], face_of[label[k]]}};
      edge += w < v;
    }
  }
  cell->corner_count = vertices.count;
  cell->edge_count = (int)(edge - cell->edge);
  return labels >= 0;
}

/* In 2D the polyhedron is a prism, and the cell is its top. */
CN_INLINE bool keep_top(Cell *cell, const double *z, int *corner_of) {
  const int corners = cell->corner_count;
  const int edges = cell->edge_count;
  cell->corner_count = cell->edge_count = 0;
  bool is_closed = true;
  for (int v = 0; v < corners; v++) {
    const Corner own = cell->corner[v];
    const int a = own.face[own.face[0] == CN_NO_FACE];
    const int b = own.face[own.face[2] == CN_NO_FACE ? 1 : 2];
    corner_of[v] = cell->corner_count;
    if (z[v] > 0) {
      is_closed &= a != CN_NO_FACE && b != CN_NO_FACE && a != b;
      cell->corner[cell->corner_count++] = (Corner){own.at, {a, b, CN_NO_FACE}};
    }
  }
  for (int e = 0; e < edges; e++) {
    const Edge own = cell->edge[e];
    const int side = own.face[0] == CN_NO_FACE;
    if (z[own.corner[0]] > 0 && z[own.corner[1]] > 0) {
      cell->edge[cell->edge_count++] =
          (Edge){{corner_of[own.corner[side]], corner_of[own.corner[!side]]},
                 {own.face[side], CN_NO_FACE}};
    }
  }
  return is_closed;
}

CN_KERNEL bool read_cell(Cutter *cutter) {
  int *face_of = cutter->renumbered - CN_CUBE_TOP;
  read_faces(cutter, face_of);
  const bool is_closed = read_polyhedron(cutter, face_of);
  return cutter->cell.dim == 3 ? is_closed
                               : keep_top(&cutter->cell, cutter->vertices->z, cutter->renumbered);
}

bool cn_cutter_read(Cutter *cutter) { return read_cell(cutter); }
