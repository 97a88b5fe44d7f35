/* The encoding of a VTK XML file. */
#ifndef CN_OUTPUT_VTK_INTERNAL_H
#define CN_OUTPUT_VTK_INTERNAL_H

#include <stdbool.h>
#include <stdio.h>

#include "output/vtk/vtk.h"
#include "parallel/ranks.h"

/* ---- Appended ----
 * One array in the appended data of a VTK XML file: raw, or in zlib blocks. */

/* One that has a `step` counts: first, first + step, ... */
typedef struct FileArray {
  MeshArray array;
  int64_t tuples, first, step;
} FileArray;

const char *cn_array_type_name(ArrayType type);

/* At the end of a file that can seek. False on failure, with errno set. */
bool cn_append_array(FILE *file, const FileArray *array, bool compressed);

/* ---- Precision ----
 * Which arrays of a small file are written in single precision. */

/* Collective, so that all pieces have the same types. An array stays double if a float cannot hold
 * one of its values. */
void cn_mesh_round(Mesh *mesh, const Ranks *ranks);

/* ---- Xml ----
 * File names inside XML attributes. */

/* The longest file name, and the same with every byte escaped. */
enum { CN_FILE_NAME = 255, CN_XML_NAME = 6 * CN_FILE_NAME + 1 };

/* False if the name is too long, or is not text that XML can hold. */
bool cn_xml_escape(const char *name, char escaped[CN_XML_NAME]);

#endif
