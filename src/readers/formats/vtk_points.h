/* The points or the lines of a VTK file as a table, fetched from the program condnet-vtk-reader. */
#ifndef CN_READERS_FORMATS_VTK_POINTS_H
#define CN_READERS_FORMATS_VTK_POINTS_H

#include <stdbool.h>

#include "condnet.h"

/* The columns x, y and z, and then one for each point array ("NAME:0" for the first component of
 * an array with several; those of a shape have all). For lines, a row is one segment: the
 * coordinates of its two ends, and then the cell arrays. */
typedef struct VtkPoints {
  int64_t rows;
  int columns;
  double time, cycle; /* NaN if the file has none */
  char *bytes;        /* the columns, as they came */
} VtkPoints;

/* Reads the file at `path`, or else the `size` bytes. `type` is that of an XML file, and empty for
 * a legacy one. After a failure there is nothing to free. */
CondnetStatus cn_vtk_points_read(VtkPoints *points, bool of_lines, const char *type,
                                 const char *path, const char *bytes, size_t size,
                                 CondnetError *error);
void cn_vtk_points_free(VtkPoints *points);

const char *cn_vtk_points_name(const VtkPoints *points, int column);
/* The line at which VTK has misread the column's array, and the message; 0 if it has not. */
int64_t cn_vtk_points_fault(const VtkPoints *points, int column, CondnetError *fault);
double cn_vtk_points_real(const VtkPoints *points, int column, int64_t row);
/* False if it is not a whole number. */
bool cn_vtk_points_whole(const VtkPoints *points, int column, int64_t row, int64_t *value);

#endif
