/* A mesh in VTK's XML format, with appended data. It is written without VTK, since the host
 * may hold another one, and two in a process crash it. */
#include <inttypes.h>
#include <unistd.h>

#include "base/error.h"
#include "base/path.h"
#include "output/files/files.h"
#include "output/vtk/internal.h"

/* The mesh's own arrays follow these. */
enum { PLACE_POINTS, PLACE_CONNECTIVITY, PLACE_OFFSETS, PLACE_ARRAYS };

static FileArray array_at(const Mesh *mesh, int place) {
  const int64_t corners = mesh->lines ? 2 : 1, points = corners * mesh->count;
  const ArrayType indices = points <= INT32_MAX ? ARRAY_INT32 : ARRAY_INT64;
  const ArrayType reals = mesh->single_points ? ARRAY_FLOAT32 : ARRAY_FLOAT64;
  switch (place) {
    case PLACE_POINTS:
      return (FileArray){{"Points", reals, 3, mesh->points, false}, points, 0, 0};
    case PLACE_CONNECTIVITY:
      return (FileArray){{"connectivity", indices, 1, NULL, false}, points, 0, 1};
    case PLACE_OFFSETS: /* where each cell ends */
      return (FileArray){{"offsets", indices, 1, NULL, false}, mesh->count, corners, corners};
    default:
      return (FileArray){mesh->arrays[place - PLACE_ARRAYS], mesh->count, 0, 0};
  }
}

/* An element around the arrays [begin, end). Its length does not depend on their offsets. */
static void describe(FILE *file, const Mesh *mesh, const char *element, int begin, int end,
                     const int64_t *offset) {
  fprintf(file, "      <%s>\n", element);
  for (int place = begin; place < end; place++) {
    const MeshArray array = array_at(mesh, place).array;
    char quoted[32];
    snprintf(quoted, sizeof quoted, "\"%" PRId64 "\"", offset[place]);
    fprintf(file,
            "        <DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\" "
            "format=\"appended\" offset=%-21s/>\n",
            cn_array_type_name(array.type), array.name, array.components, quoted);
  }
  fprintf(file, "      </%s>\n", element);
}

/* VTK parses blocks of 4096 bytes, and stops at the data only if Expat has reported this tag by
 * then. Newer Expats put off an unfinished tag until its length has doubled, which breaks older
 * VTKs, as in ParaView 5.11. It has doubled in time if a block ends 15 to 21 bytes into the tag. */
static void open_appended_data(FILE *file) {
  enum { BLOCK = 4096, INTO_TAG = 18 };
  const int blanks = (int)((BLOCK - (ftello(file) + INTO_TAG) % BLOCK) % BLOCK);
  fprintf(file, "%*s<AppendedData encoding=\"raw\">\n   _", blanks, "");
}

static void print_head(FILE *file, const Mesh *mesh, const int64_t *offset) {
  const char *cells = mesh->lines ? "Lines" : "Verts";
  fprintf(file,
          "<?xml version=\"1.0\"?>\n"
          "<VTKFile type=\"PolyData\" version=\"1.0\" byte_order=\"%s\" header_type=\"UInt64\"%s>\n"
          "  <PolyData>\n    <Piece NumberOfPoints=\"%" PRId64 "\" NumberOf%s=\"%" PRId64 "\">\n",
          __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "LittleEndian" : "BigEndian",
          mesh->compressed ? " compressor=\"vtkZLibDataCompressor\"" : "",
          array_at(mesh, PLACE_POINTS).tuples, cells, mesh->count);
  describe(file, mesh, "Points", PLACE_POINTS, PLACE_CONNECTIVITY, offset);
  describe(file, mesh, cells, PLACE_CONNECTIVITY, PLACE_ARRAYS, offset);
  describe(file, mesh, mesh->lines ? "CellData" : "PointData", PLACE_ARRAYS,
           PLACE_ARRAYS + mesh->array_count, offset);
  fputs("    </Piece>\n  </PolyData>\n", file);
  open_appended_data(file);
}

/* The head is written again once the offsets are known. */
bool cn_mesh_print(FILE *file, const Mesh *mesh) {
  int64_t offset[PLACE_ARRAYS + CN_MESH_ARRAYS] = {0};
  print_head(file, mesh, offset);
  const off_t start = ftello(file);
  for (int place = 0; place < PLACE_ARRAYS + mesh->array_count; place++) {
    const FileArray array = array_at(mesh, place);
    offset[place] = ftello(file) - start;
    if (!cn_append_array(file, &array, mesh->compressed)) {
      return false;
    }
  }
  fputs("\n  </AppendedData>\n</VTKFile>\n", file);
  if (fseeko(file, 0, SEEK_SET) != 0) {
    return false;
  }
  print_head(file, mesh, offset);
  return true;
}

static void print_index(FILE *file, const Mesh *mesh, const char *name, int pieces) {
  const char *place = mesh->lines ? "PCellData" : "PPointData";
  fprintf(file,
          "<?xml version=\"1.0\"?>\n<VTKFile type=\"PPolyData\" version=\"0.1\">\n"
          "  <PPolyData GhostLevel=\"0\">\n    <%s>\n",
          place);
  for (const MeshArray *array = mesh->arrays; array < mesh->arrays + mesh->array_count; array++) {
    fprintf(file, "      <PDataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\"/>\n",
            cn_array_type_name(array->type), array->name, array->components);
  }
  fprintf(file,
          "    </%s>\n    <PPoints>\n"
          "      <PDataArray type=\"%s\" NumberOfComponents=\"3\"/>\n    </PPoints>\n",
          place, cn_array_type_name(array_at(mesh, PLACE_POINTS).array.type));
  for (int piece = 0; piece < pieces; piece++) {
    fprintf(file, "    <Piece Source=\"%s_rank%d.vtp\"/>\n", name, piece);
  }
  fputs("  </PPolyData>\n</VTKFile>\n", file);
}

/* Closes the file, and gives it its name if it is whole. */
static CondnetStatus publish(FILE *file, bool is_whole, const char *temporary, const char *path,
                             CondnetError *error) {
  const bool printed = is_whole && !ferror(file);
  if (fclose(file) == 0 && printed && rename(temporary, path) == 0) {
    return CONDNET_OK;
  }
  const CondnetStatus status = cn_fail_file(error, "write", path);
  unlink(temporary);
  return status;
}

CondnetStatus cn_mesh_write(const Mesh *mesh, const char *path, CondnetError *error) {
  if (mesh->out_of_memory) {
    return cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory for the arrays of '%s'", path);
  }
  char temporary[CN_OUTPUT_PATH];
  cn_path_temporary(path, temporary);
  FILE *file = fopen(temporary, "we");
  if (!file) {
    return cn_fail_file(error, "write", path);
  }
  return publish(file, cn_mesh_print(file, mesh), temporary, path, error);
}

CondnetStatus cn_mesh_write_index(const Mesh *mesh, const char *stem, int pieces,
                                  CondnetError *error) {
  char name[CN_XML_NAME], path[CN_OUTPUT_PATH], temporary[CN_OUTPUT_PATH];
  if (!cn_xml_escape(cn_path_name(stem), name)) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "'%s' cannot be named in XML", stem);
  }
  snprintf(path, sizeof path, "%s.pvtp", stem);
  cn_path_temporary(path, temporary);
  FILE *file = fopen(temporary, "we");
  if (!file) {
    return cn_fail_file(error, "write", path);
  }
  print_index(file, mesh, name, pieces);
  return publish(file, true, temporary, path, error);
}
