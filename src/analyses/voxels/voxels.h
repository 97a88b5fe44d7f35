/* The phase at each point of a lattice, as an image whose axes are in the order x, y, z. */
#ifndef CN_ANALYSES_VOXELS_VOXELS_H
#define CN_ANALYSES_VOXELS_VOXELS_H

#include "geometry/scene.h"

/* Shared by the threads of a rank; its arrays are LIFE_DETAIL. */
typedef struct Voxels {
  int dim;
  int count[3]; /* in 2D there is one layer */
  Vec4 corner, step[3];
  bool periodic[3];
  int shift[3][3]; /* a period along axis k also moves by shift[k][l] voxels along l */

  /* Rank r holds the slices from border[r] to border[r + 1] - 1 across this axis. */
  int across, rank;
  int *border;

  /* Of this rank, with x running fastest. */
  int64_t size;
  void *label;         /* 0 in the fluid, and else the particle's type plus type_offset */
  double *potential;   /* NULL if none was given */
  int label_bytes;     /* 1, 2 or 4 */
  int64_t type_offset; /* 0 unless a type is below 1 */
} Voxels;

typedef struct Labels {
  int32_t *type; /* of the owned particles; scratch */
  int64_t offset;
  int bytes;
} Labels;

/* Collective. `type` is of the part's share, or NULL if all are 1. */
Labels cn_labels_choose(Part *part, const Scene *scene, const int32_t *type);

/* Collective. A lattice of near cubes over the window, with `resolution` of them to the smallest
 * size that matters. Raises if its image would not fit in memory. */
struct Lattice cn_voxels_fit(Part *part, const Scene *scene, Labels labels, double resolution);

/* Collective. A voxel has the phase at its centre. `potential` is of the part's points, or NULL on
 * all parts. */
void cn_voxels_fill(Part *part, const Scene *scene, const struct Lattice *lattice, Labels labels,
                    const double *potential, Voxels *voxels);

static inline int64_t cn_voxels_label(const Voxels *voxels, int64_t i) {
  return voxels->label_bytes == 1   ? ((const uint8_t *)voxels->label)[i]
         : voxels->label_bytes == 2 ? ((const uint16_t *)voxels->label)[i]
                                    : ((const uint32_t *)voxels->label)[i];
}

#endif
