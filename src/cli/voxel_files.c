/* The files of condnet voxels. */
#include <fcntl.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "analyses/voxels/voxels.h"
#include "cli/commands.h"
#include "output/vtk/vtk.h"

#if CONDNET_HAVE_TIFF
#include <tiffio.h>
#endif

enum { IS_LITTLE_ENDIAN = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ };

/* Version 1.0 of NumPy's format: the magic, the length of the rest of the head, and a dictionary.
 */
static bool print_npy(FILE *file, const Voxels *voxels) {
  enum { MAGIC = 10, HEAD = 128 };
  char layers[16] = "", text[HEAD];
  if (voxels->dim == 3) {
    snprintf(layers, sizeof layers, "%d, ", voxels->count[2]);
  }
  snprintf(text, sizeof text, "{'descr': '%cu%d', 'fortran_order': False, 'shape': (%s%d, %d)}",
           IS_LITTLE_ENDIAN ? '<' : '>', voxels->label_bytes, layers, voxels->count[1],
           voxels->count[0]);
  fprintf(file, "\x93NUMPY%c%c%c%c%-*s\n", 1, 0, HEAD - MAGIC, 0, HEAD - MAGIC - 1, text);
  return fwrite(voxels->label, (size_t)voxels->size * voxels->label_bytes, 1, file) == 1;
}

static bool print_vti(FILE *file, const Voxels *voxels) {
  Mesh mesh;
  cn_mesh_of_voxels(&mesh, voxels);
  return cn_mesh_print(file, &mesh);
}

#if CONDNET_HAVE_TIFF
static bool write_page(TIFF *tiff, const Voxels *voxels, int page) {
  const uint32_t width = (uint32_t)voxels->count[0], height = (uint32_t)voxels->count[1];
  const size_t row_bytes = (size_t)width * voxels->label_bytes;
  bool good = TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, width) &&
              TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, height) &&
              TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 8 * voxels->label_bytes) &&
              TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, 1) &&
              TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT) &&
              TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) &&
              TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK) &&
              TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, TIFFDefaultStripSize(tiff, 0)) &&
              TIFFSetField(tiff, TIFFTAG_SOFTWARE, "condnet");
  char *rows = (char *)voxels->label + (size_t)page * height * row_bytes;
  for (uint32_t row = 0; row < height && good; row++) {
    good = TIFFWriteScanline(tiff, rows + row * row_bytes, row, 0) == 1;
  }
  return good && TIFFWriteDirectory(tiff);
}

/* A page for each z, uncompressed, which every reader takes. Near 4 GB it must be a BigTIFF. */
static bool print_tiff(FILE *file, const Voxels *voxels) {
  const double bytes = (double)voxels->size * voxels->label_bytes + 256.0 * voxels->count[2];
  TIFFSetErrorHandler(NULL);
  const int twin = fcntl(fileno(file), F_DUPFD_CLOEXEC, 0);
  TIFF *tiff = twin < 0 ? NULL : TIFFFdOpen(twin, "voxels", bytes < 4e9 ? "w" : "w8");
  bool good = tiff != NULL;
  for (int page = 0; page < voxels->count[2] && good; page++) {
    good = write_page(tiff, voxels, page);
  }
  if (tiff) {
    TIFFClose(tiff);
  } else if (twin >= 0) {
    close(twin);
  }
  return good;
}
#else
#define print_tiff NULL
#endif

static const FileKind TIFF_KIND = {"a TIFF image as condnet writes it",
                                   .start = IS_LITTLE_ENDIAN ? "II" : "MM"};
static const FileKind VTI_KIND = {"an image as condnet voxels writes it", "<", "Name=\"phase\"",
                                  .lacks = "Name=\"potential\""};
static const FileKind NPY_KIND = {"a NumPy array", .start = "\x93NUMPY"};

static const VoxelFormat FORMATS[] = {{".tif", &TIFF_KIND, print_tiff},
                                      {".tiff", &TIFF_KIND, print_tiff},
                                      {".vti", &VTI_KIND, print_vti},
                                      {".npy", &NPY_KIND, print_npy},
                                      {0}};

CondnetStatus cli_voxel_format(const char *path, const VoxelFormat **format, CondnetError *error) {
  const char *extension = strrchr(path, '.');
  for (*format = FORMATS; extension && (*format)->extension; ++*format) {
    if (strcasecmp(extension, (*format)->extension) == 0) {
      return (*format)->print
                 ? CONDNET_OK
                 : cn_fail(error, CONDNET_ERROR_UNSUPPORTED,
                           "this build has no libtiff, so it cannot write '%.800s': write .npy or "
                           ".vti, or install libtiff-dev and build again",
                           path);
    }
  }
  return cn_fail(error, CONDNET_ERROR_USAGE, "-o '%.800s': the name must end in .tif, .vti or .npy",
                 path);
}
