/* The steps from a caller's frame to a layout. */
#ifndef CN_GEOMETRY_PARTICLES_INTERNAL_H
#define CN_GEOMETRY_PARTICLES_INTERNAL_H

#include "base/vec4.h"
#include "geometry/particles/particles.h"

/* ---- Skew ----
 * cn_box_axes for a loop over many points. It gives the same bits, by columns instead of rows. */

typedef struct Skew {
  bool is_skewed;
  Vec4 origin, column[3];
} Skew;

CN_INLINE Skew cn_skew_of(const Box *box) {
  Skew skew = {box->skewed, .origin = box->origin};
  for (int k = 0; k < 9; k++) {
    skew.column[k / 3][k % 3] = box->gradient[k % 3][k / 3];
  }
  return skew;
}

/* The fourth lane means nothing. */
CN_INLINE Vec4 cn_skew_axes(const Skew *skew, Vec4 point) {
  if (!skew->is_skewed) {
    return point;
  }
  const Vec4 offset = point - skew->origin;
  return skew->origin +
         (offset[0] * skew->column[0] + offset[1] * skew->column[1] + offset[2] * skew->column[2]);
}

/* ---- Electrodes ----
 * Which particles of a share are in the electrodes. */

/* Collective. For a share that has its spheres. Scratch. Raises if an electrode is empty, or if a
 * particle is in both. */
uint8_t *cn_electrodes_read(Part *part, const CondnetOptions *options, const CondnetFrame *frame,
                            const Box *box, const Share *share);

/* ---- Molecules ----
 * Molecules in a share of the frame, whose atoms may be anywhere among the parts. */

/* Collective. The members for a share that has its spheres. Scratch. */
BodyMember *cn_molecules_read(Part *part, const CondnetOptions *options, const CondnetFrame *frame,
                              const Box *box, const Share *share);

/* Collective. For each particle, the sphere with the smallest id in its molecule. Scratch. */
Vec4 *cn_molecules_anchors(Part *part, const Share *share);

/* ---- Partition ----
 * Which part owns each particle. */

/* The points with normal . x > offset are beyond it. */
typedef struct Plane {
  Vec4 normal;
  double offset;
} Plane;

/* Collective. Recursive bisection of a sample gives compact regions of about equal counts, and
 * parts 2k and 2k + 1 are neighbours, as are such pairs of pairs, and so on. Scratch.
 *
 * Sets `halving` to a plane that halves this part's region so that most of its far half's border
 * faces the near halves of other parts. With one part nothing is beyond it. */
int *cn_partition(Part *part, const Box *box, LocalIndex count, const Vec4 *sphere, Plane *halving);

/* ---- Shapes ----
 * The shapes of a share's particles. */

/* Raises for a degenerate shape. Scratch. */
Shape *cn_shapes_read(Part *part, const CondnetOptions *options, const CondnetFrame *frame,
                      const Share *share);

/* Collective. Whether any part has a shape that is no sphere. */
bool cn_shapes_are_needed(Part *part, const Share *share);

/* ---- Z order ----
 * An order in which neighbours in space are neighbours in memory. */

/* The spheres along a Z-order curve through cells of a few hundred, so that any long run of them is
 * a compact lump. Those beyond the plane come after all others. Scratch.
 *
 * Within a cell they go in fronts along its diagonal. A sweep of relaxation then runs one way,
 * which saves iterations; and spheres that follow each other seldom touch, so the processor need
 * not wait for one to start the next. */
LocalIndex *cn_z_order(Part *part, const Vec4 *spheres, LocalIndex count, int dim,
                       const Plane *plane);

/* Collective. Undoes the stretch within each molecule. `periods` lead from each of the share's
 * spheres to its place in the molecule, and still do afterwards. */
void cn_molecules_keep_form(Part *part, Vec4 stretch, const Box *box, const Share *share,
                            const BodyMember *member, Vec4 *periods);

#endif
