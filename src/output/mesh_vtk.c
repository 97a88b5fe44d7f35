/* A mesh through VTK's C interface. */
#include "base/error.h"
#include "output/mesh.h"

#if CONDNET_HAVE_VTK

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <vtkXMLWriterC.h>

#include "output/files.h"
#include "output/vtk_guard.h"

/* From vtkCellType.h, which C cannot include in every release. */
enum { CELL_VERTEX = 1, CELL_LINE = 3 };

typedef struct Job {
  const Mesh *mesh;
  const char *path;
  vtkIdType *cells;
  vtkXMLWriterC *writer;
  bool written;
  int cause; /* errno */
} Job;

/* For each cell its number of points, then those points. */
static vtkIdType *list_cells(int64_t count, int corners) {
  vtkIdType *cells = calloc((size_t)count + 1, (size_t)(corners + 1) * sizeof *cells);
  vtkIdType *next = cells;
  for (int64_t i = 0; cells && i < count; i++) {
    *next++ = corners;
    for (int k = 0; k < corners; k++) {
      *next++ = corners * (vtkIdType)i + k;
    }
  }
  return cells;
}

/* VTK only reads the arrays, although its interface is not const. */
static void run_writer(void *context) {
  static const int types[] = {VTK_TYPE_FLOAT64, VTK_TYPE_INT64, VTK_TYPE_INT32, VTK_TYPE_UINT8};
  Job *job = context;
  const Mesh *mesh = job->mesh;
  const vtkIdType count = (vtkIdType)mesh->count, corners = mesh->lines ? 2 : 1;
  vtkXMLWriterC *writer = job->writer = vtkXMLWriterC_New();
  vtkXMLWriterC_SetDataObjectType(writer, VTK_POLY_DATA);
  vtkXMLWriterC_SetFileName(writer, job->path);
  vtkXMLWriterC_SetPoints(writer, VTK_TYPE_FLOAT64, (void *)mesh->points, corners * count);
  /* Against its documentation VTK reads ncells * cellsSize entries, and it counts the cells in them
   * itself. So ncells = 1 is right for what it does, and for what it says. */
  if (count > 0) {
    vtkXMLWriterC_SetCellsWithType(writer, mesh->lines ? CELL_LINE : CELL_VERTEX, 1, job->cells,
                                   (corners + 1) * count);
  }
  for (const MeshArray *array = mesh->arrays; array < mesh->arrays + mesh->array_count; array++) {
    (mesh->lines ? vtkXMLWriterC_SetCellData : vtkXMLWriterC_SetPointData)(
        writer, array->name, types[array->type], (void *)array->data, count, array->components, "");
  }
  errno = 0;
  job->written = vtkXMLWriterC_Write(writer);
  job->cause = errno;
}

/* VTK reports success after some failed writes, but then the closing tag is missing. */
static bool is_complete(int descriptor) {
  char tail[24] = "";
  const off_t start = lseek(descriptor, 0, SEEK_END) - (off_t)(sizeof tail - 1);
  return start > 0 && pread(descriptor, tail, sizeof tail - 1, start) > 0 &&
         strstr(tail, "</VTKFile>\n");
}

/* False with errno set. */
static bool write_file(const Mesh *mesh, const char *path, int descriptor) {
  Job job = {.mesh = mesh, .path = path, .cells = list_cells(mesh->count, mesh->lines ? 2 : 1)};
  const bool had_memory = job.cells && cn_vtk_guarded(run_writer, &job);
  vtkXMLWriterC_Delete(job.writer);
  free(job.cells);
  const bool complete = had_memory && job.written && is_complete(descriptor);
  errno = had_memory ? job.cause : ENOMEM;
  return complete && cn_file_confirm(descriptor);
}

CondnetStatus cn_mesh_write(const Mesh *mesh, const char *path, CondnetError *error) {
  if (mesh->out_of_memory) {
    return cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory for the arrays of '%s'", path);
  }
  if (mesh->count > VTK_ID_MAX / 9) {
    return cn_fail(error, CONDNET_ERROR_LIMIT, "'%s' is too large for this VTK's indices", path);
  }
  char temporary[CN_OUTPUT_PATH];
  cn_path_temporary(path, temporary);
  const int descriptor = open(temporary, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (descriptor < 0) {
    return cn_fail_file(error, "write", path);
  }
  CondnetStatus status = CONDNET_OK;
  if (!write_file(mesh, temporary, descriptor) || rename(temporary, path) != 0) {
    status = cn_fail_file(error, "write", path);
    unlink(temporary);
  }
  close(descriptor);
  return status;
}

#else

CondnetStatus cn_mesh_write(const Mesh *mesh, const char *path, CondnetError *error) {
  (void)mesh;
  return cn_fail(error, CONDNET_ERROR_UNSUPPORTED,
                 "'%s' needs the VTK library, which this build lacks: install it (Debian: "
                 "libvtk9-dev, or paraview-dev beside ParaView) and build again",
                 path);
}

#endif
