/* The arrays of the three VTK series. A mesh borrows from its arguments: free it with
 * cn_mesh_free before they change. Tensors have nine components, since VTK's order of six
 * (xx yy zz xy yz xz) is not ours. */
#ifndef CN_OUTPUT_MESHES_H
#define CN_OUTPUT_MESHES_H

#include "output/mesh.h"

/* `first_id` and `radius` stand in for what the frame lacks. */
void cn_mesh_of_particles(Mesh *mesh, const CondnetFrame *frame, const CondnetParticles *particles,
                          int64_t first_id, double radius);
void cn_mesh_of_contacts(Mesh *mesh, const CondnetContacts *contacts);
void cn_mesh_of_tensors(Mesh *mesh, const CondnetResult *result, const double strain[3]);

/* Just a frame's particles (id, type, radius) as one .vtp file. */
CondnetStatus cn_vtk_write_frame(const CondnetFrame *frame, const char *path, CondnetError *error);

#endif
