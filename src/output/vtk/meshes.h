/* The arrays of the three VTK series. A mesh borrows from its arguments: free it with
 * cn_mesh_free before they change. Tensors have nine components, since VTK's order of six
 * (xx yy zz xy yz xz) is not ours. */
#ifndef CN_OUTPUT_VTK_MESHES_H
#define CN_OUTPUT_VTK_MESHES_H

#include "evaluator/columns.h"
#include "output/vtk/mesh.h"

/* Particles without ids count from `first_id`. `has_shapes` must be the same on every rank. */
void cn_mesh_of_particles(Mesh *mesh, const CondnetOptions *options, const CondnetFrame *frame,
                          const CondnetParticles *particles, int64_t first_id, bool has_shapes);
/* The radius, and what else describes a particle that may be no sphere. */
void cn_mesh_add_shapes(Mesh *mesh, const CondnetOptions *options, const CondnetFrame *frame);
void cn_mesh_of_contacts(Mesh *mesh, const CondnetContacts *contacts);
void cn_mesh_of_tensors(Mesh *mesh, const ResultRow *row);

/* Just a frame's particles (id, type and any radius) as one .vtp file; see cn_mesh_print. */
bool cn_vtk_print_frame(FILE *file, const CondnetFrame *frame);

#endif
