#include <stdlib.h>

#include "output/vtk/vtk.h"

void cn_mesh_add(Mesh *mesh, const char *name, ArrayType type, int components, const void *data) {
  mesh->arrays[mesh->array_count++] = (MeshArray){name, type, components, data, false};
}

void cn_mesh_allow_rounding(Mesh *mesh) { mesh->arrays[mesh->array_count - 1].may_round = true; }

void *cn_mesh_allocate(Mesh *mesh, size_t bytes) {
  void *room = calloc((size_t)mesh->count + 1, bytes);
  mesh->owned[mesh->owned_count++] = room;
  mesh->out_of_memory |= !room;
  return room;
}

void cn_mesh_free(Mesh *mesh) {
  while (mesh->owned_count > 0) {
    free(mesh->owned[--mesh->owned_count]);
  }
}
