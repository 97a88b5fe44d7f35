/* One array in the appended data of a VTK XML file: raw, or in zlib blocks. */
#ifndef CN_OUTPUT_VTK_APPENDED_H
#define CN_OUTPUT_VTK_APPENDED_H

#include <stdio.h>

#include "output/vtk/mesh.h"

/* One that has a `step` counts: first, first + step, ... */
typedef struct FileArray {
  MeshArray array;
  int64_t tuples, first, step;
} FileArray;

const char *cn_array_type_name(ArrayType type);

/* At the end of a file that can seek. False on failure, with errno set. */
bool cn_append_array(FILE *file, const FileArray *array, bool compressed);

#endif
