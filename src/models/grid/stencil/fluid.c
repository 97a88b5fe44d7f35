/* What the poor solids round a point leave of the fluid's conductance. */
#include "models/grid/stencil/internal.h"

enum { FACE_LINES = 4 };

/* Of the face that an edge crosses. A wall lies in it, and is left out. */
static Blockage sample_face(const Sampling *sampling, int axis) {
  const Stencil *stencil = sampling->stencil;
  const Lattice *lattice = stencil->lattice;
  const Solid *solid[CN_MOST_NEAR];
  int count = 0;
  for (int k = 0; k < stencil->count; k++) {
    solid[count] = stencil->solid[k];
    count += !cn_solid_is_wall(stencil->solid[k]) &&
             !(sampling->are_alike && stencil->clearance[k] > lattice->to_corner);
  }
  if (count == 0) {
    return (Blockage){0};
  }
  if (sampling->are_alike && stencil->clearance[stencil->deepest] < -lattice->to_corner &&
      !cn_sampled_is_wall(sampling, stencil->deepest)) {
    return (Blockage){1, stencil->solid[0]->conductivity};
  }
  /* Lines that cross the surface steeply find its place best. */
  const Vec4 middle = sampling->place + lattice->step[axis] / 2;
  int along = (axis + 1) % lattice->dim;
  int across = (axis + 2) % 3;
  const int lines = lattice->dim == 3 ? FACE_LINES : 1;
  if (lines > 1) {
    const Vec4 slope = cn_magnitudes(
        cn_lattice_steps(lattice, cn_solid_normal(stencil->solid[stencil->deepest], middle)));
    across = slope[across] > slope[along] ? along : across;
    along = 3 - axis - across;
  }
  if (sampling->are_alike) {
    const Vec4 side = lines > 1 ? lattice->step[across] : (Vec4){0};
    const double share = cn_solids_cover(solid, count, middle, lattice->step[along], side);
    return (Blockage){share, share * stencil->solid[0]->conductivity};
  }
  Blockage blockage = {0};
  for (int line = 0; line < lines; line++) {
    Span span[CN_MOST_SPANS];
    const Vec4 origin = middle + ((line + 0.5) / lines - 0.5) * lattice->step[across];
    const int spans = cn_solids_trace(solid, count, origin, lattice->step[along], -0.5, 0.5, span);
    for (int k = 0; k < spans; k++) {
      const double own = solid[span[k].owner]->conductivity;
      const double share = own <= sampling->fluid ? (span[k].end - span[k].begin) / lines : 0;
      blockage.share += share;
      blockage.conducted += share * own;
    }
  }
  return blockage;
}

/* Round an insulator the open share of each face is right to second order. As the solid nears the
 * fluid, the share of the cell takes over: it ties the open layer's nodes in the solid to their
 * neighbours, as their links need. */
void cn_stencil_conduct_fluid(Sampling *sampling, int axis, bool has_poor, double of_cell) {
  const Blockage in_face = has_poor ? sample_face(sampling, axis) : (Blockage){0};
  const Blockage in_cell = sampling->in_cell[axis];
  const double share = in_face.share + of_cell * (in_cell.share - in_face.share);
  const double conducted = in_face.conducted + of_cell * (in_cell.conducted - in_face.conducted);
  const double base =
      cn_min(share > 0 ? conducted / share : sampling->poor_end[axis], sampling->fluid);
  Layer *layer = sampling->stencil->layer;
  const double length =
      cn_sampled_is_wall(sampling, sampling->stencil->owner) ? 0.5 : sampling->edge[axis][1];
  layer[LAYER_BASE].g[axis] = base * sampling->throttled[axis] / length;
  layer[LAYER_OPEN].g[axis] =
      share < 1 - 1e-9 ? (sampling->fluid - base) * (1 - share) / length : 0;
}
