#include "output/mesh.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/error.h"
#include "output/files.h"
#include "output/xml.h"

void cn_mesh_add(Mesh *mesh, const char *name, ArrayType type, int components, const void *data) {
  mesh->arrays[mesh->array_count++] = (MeshArray){name, type, components, data};
}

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

static void print_index(FILE *file, const Mesh *mesh, const char *name, int pieces) {
  static const char *const types[] = {"Float64", "Int64", "Int32", "UInt8"};
  const char *place = mesh->lines ? "PCellData" : "PPointData";
  fprintf(file,
          "<?xml version=\"1.0\"?>\n<VTKFile type=\"PPolyData\" version=\"0.1\">\n"
          "  <PPolyData GhostLevel=\"0\">\n    <%s>\n",
          place);
  for (const MeshArray *array = mesh->arrays; array < mesh->arrays + mesh->array_count; array++) {
    fprintf(file, "      <PDataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\"/>\n",
            types[array->type], array->name, array->components);
  }
  fprintf(file,
          "    </%s>\n    <PPoints>\n"
          "      <PDataArray type=\"Float64\" NumberOfComponents=\"3\"/>\n    </PPoints>\n",
          place);
  for (int piece = 0; piece < pieces; piece++) {
    fprintf(file, "    <Piece Source=\"%s_rank%d.vtp\"/>\n", name, piece);
  }
  fputs("  </PPolyData>\n</VTKFile>\n", file);
}

CondnetStatus cn_mesh_write_index(const Mesh *mesh, const char *stem, int pieces,
                                  CondnetError *error) {
  char name[CN_XML_NAME], path[CN_OUTPUT_PATH], temporary[CN_OUTPUT_PATH];
  if (!cn_xml_escape(cn_path_name(stem), name)) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "'%s' cannot be named in XML", stem);
  }
  snprintf(path, sizeof path, "%s.pvtp", stem);
  cn_path_temporary(path, temporary);
  FILE *file = fopen(temporary, "w");
  if (!file) {
    return cn_fail_file(error, "write", path);
  }
  print_index(file, mesh, name, pieces);
  const bool printed = !ferror(file);
  if (fclose(file) == 0 && printed && rename(temporary, path) == 0) {
    return CONDNET_OK;
  }
  const CondnetStatus status = cn_fail_file(error, "write", path);
  unlink(temporary);
  return status;
}
