/* Which arrays of a small file are written in single precision. */
#ifndef CN_OUTPUT_VTK_PRECISION_H
#define CN_OUTPUT_VTK_PRECISION_H

#include "output/vtk/mesh.h"
#include "parallel/ranks.h"

/* Collective, so that all pieces have the same types. An array stays double if a float cannot hold
 * one of its values. */
void cn_mesh_round(Mesh *mesh, const Ranks *ranks);

#endif
