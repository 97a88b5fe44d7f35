/* What a sphere covers of each face of its cell, and so its volume and free surface in the cell. */
#ifndef CN_GEOMETRY_DIAGRAM_PATCH_H
#define CN_GEOMETRY_DIAGRAM_PATCH_H

#include "geometry/diagram/cell.h"

/* The foot of a face is the point of its plane nearest to the centre. In 2D, areas are lengths. */
typedef struct Patch {
  double area;
  double neck;       /* the area inside the sphere */
  double open_angle; /* the solid angle of the rest, from the centre */
  double near;       /* in 3D, the squared distance from the foot to the outline */
  bool has_foot;
  double ends[2]; /* in 2D, from the foot, rising */
  double turn[2]; /* in 3D, a complex number with half the solid angle of the face as argument */
} Patch;

typedef struct Measures {
  double volume, solid;
  double surface; /* between the solid and the fluid */
} Measures;

/* Fills one patch for each face. */
Measures cn_patches_measure(const Cell *cell, Patch *patch);

#endif
