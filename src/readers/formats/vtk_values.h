/* The values of VTK text. VTK's XML reader takes as many as it needs from the start of an array,
 * and as much of the last as is a number; it passes over the rest in silence. */
#ifndef CN_READERS_FORMATS_VTK_VALUES_H
#define CN_READERS_FORMATS_VTK_VALUES_H

#include <stdbool.h>

#include "condnet.h"

/* What the result is made from, beside the points. */
typedef struct VtkUse {
  bool of_lines;
  int count;
  const char *const *names; /* of columns, as in vtk_points.h */
} VtkUse;

/* Refuses XML in which an array that is used has too many values, or one that is no number. */
CondnetStatus cn_vtk_check_values(const char *xml, const VtkUse *use, CondnetError *error);

/* For a file that VTK refused: puts the first value that is no number, if any, into `error`. */
void cn_vtk_blame_value(const char *text, bool is_xml, CondnetError *error);

#endif
