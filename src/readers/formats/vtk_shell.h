/* VTK's readers, which have no C interface. */
#ifndef CN_READERS_FORMATS_VTK_SHELL_H
#define CN_READERS_FORMATS_VTK_SHELL_H

#include <stdbool.h>

#include "condnet.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The points of a data set as a table: the columns x, y and z, and then one for each point array
 * ("NAME:0" for the first component of an array with several). */
typedef struct VtkPoints VtkPoints;

/* Reads the file at `path`, or else the `size` bytes. `type` is that of an XML file, and empty for
 * a legacy one. Whatever VTK complains of is an error, and is not printed. */
CondnetStatus cn_vtk_points_read(VtkPoints **points, const char *type, const char *path,
                                 const char *bytes, size_t size, CondnetError *error);
void cn_vtk_points_free(VtkPoints *points);

int64_t cn_vtk_points_rows(const VtkPoints *points);
int cn_vtk_points_columns(const VtkPoints *points);
const char *cn_vtk_points_name(const VtkPoints *points, int column);
double cn_vtk_points_real(const VtkPoints *points, int column, int64_t row);
/* False if it is not a whole number. */
bool cn_vtk_points_whole(const VtkPoints *points, int column, int64_t row, int64_t *value);
/* The first `count` values of an array of the field data; false if there are not as many. */
bool cn_vtk_points_field(const VtkPoints *points, const char *name, double *values, int count);

#ifdef __cplusplus
}
#endif

#endif
