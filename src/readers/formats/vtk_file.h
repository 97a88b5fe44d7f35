/* The bytes of a VTK file, in the form that VTK's readers take. */
#ifndef CN_READERS_FORMATS_VTK_FILE_H
#define CN_READERS_FORMATS_VTK_FILE_H

#include "readers/parser/frame_parser.h"

typedef struct VtkFile {
  char type[CN_QUOTE_TEXT]; /* in <VTKFile type="...">; empty for a legacy file */
  const char *path;         /* NULL unless VTK can open the file itself */
  HeapArray bytes;               /* a '\0' follows them; none if VTK opens the file */
} VtkFile;

/* True for a file that VTK takes as it is. It may hold binary data. */
bool cn_vtk_recognise_bytes(const unsigned char *bytes, size_t size);
/* True for the first line of VTK text, however an editor has saved it. */
bool cn_vtk_recognise_text(const char *line);
bool cn_vtk_recognise_legacy(const char *line);

/* Free file->bytes after a failure too. */
CondnetStatus cn_vtk_file_load(FrameParser *parser, VtkFile *file, CondnetError *error);

#endif
