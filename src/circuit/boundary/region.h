/* What the boundary rule makes of each node and each branch. */
#ifndef CN_CIRCUIT_BOUNDARY_REGION_H
#define CN_CIRCUIT_BOUNDARY_REGION_H

#include "circuit/circuit.h"
#include "geometry/window/window.h"

typedef enum NodeRole { ROLE_OUTSIDE, ROLE_FREE, ROLE_HELD } NodeRole;

/* Bit 2k is the lower face of axis k, and bit 2k + 1 the upper. */
typedef uint8_t Faces;

typedef struct Region {
  BoundaryRule rule;
  int plate_axis;
  Window window;
  bool has_faces;
  double volume;

  /* Of one circuit; NULL in a region that is only placed. */
  const Particles *nodes; /* where the field acts on them: an electrode's lie on its plane */
  uint8_t *role;          /* of the nodes and ghosts */
  Faces *faces;           /* that hold each; NULL without faces */
  Vec4 *place;            /* axis coordinates, exact on a face; NULL without faces */

  Vec4 centre;
  double size;  /* the window's longest edge */
  double slack; /* held points closer than this are one point */

  /* Of the two terminals: plates, walls or electrodes. */
  Vec4 plate_normal;
  double half_length;
  bool reversed;     /* the first electrode is the upper one */
  bool lacks_length; /* the electrodes have one mean place, so half_length is arbitrary */
  double voltage;    /* of the first over the second; NaN if none is given */
} Region;

/* Collective. Places the window and the terminals, by the particles alone. */
Region cn_region_place(Part *part, const CondnetOptions *options, const CondnetFrame *frame,
                       const Box *box, const Particles *particles);

/* Collective. A placed region, with the nodes of a circuit in it. */
Region cn_region_mark(Part *part, const CondnetOptions *options, const Box *box,
                      const Region *placed, const Circuit *circuit);

/* Lane k is how far `offset` runs along field k. Between terminals there is only the one field. */
CN_INLINE Vec4 cn_along_fields(const Region *region, Vec4 offset) {
  if (cn_has_terminals(region->rule)) {
    return cn_dot3(region->plate_normal, offset) * cn_lane_mask(1U << region->plate_axis);
  }
  return offset * cn_lane_mask(7);
}

/* The potentials, negated, that the unit fields give a point. */
CN_INLINE Vec4 cn_applied(const Region *region, Vec4 point) {
  return cn_along_fields(region, point - region->centre);
}

/* Side 0 is the lower terminal. */
CN_INLINE Vec4 cn_applied_at_terminal(const Region *region, int side) {
  return (side ? region->half_length : -region->half_length) *
         cn_lane_mask(1U << region->plate_axis);
}

/* How far along plate_normal a terminal's plane is from a point. */
CN_INLINE double cn_region_to_terminal(const Region *region, Vec4 point, int side) {
  return (side ? region->half_length : -region->half_length) -
         cn_dot3(region->plate_normal, point - region->centre);
}

/* Under the other rules a branch is whole, or is dropped with a node that is outside. */
static inline bool cn_region_cuts(const Region *region) {
  return region->rule == BOUNDARY_BULK || region->rule == BOUNDARY_CUT ||
         region->rule == BOUNDARY_PLATES;
}

/* The stretch of a branch that is in the network. Its conductance is g weight / (end - begin). */
typedef struct Stretch {
  double begin, end; /* shares of the branch; equal if none of it is */
  double weight;     /* halved for each face that it lies in */
  Faces begin_faces, end_faces;
} Stretch;

/* Whether both ends are free, so that the window leaves the branch whole. */
CN_INLINE bool cn_region_spares(const Region *region, Pair pair) {
  return (region->role[pair.first] & region->role[pair.second]) == ROLE_FREE;
}

/* Of the branch from node i to node j. */
Stretch cn_region_cut(const Region *region, LocalIndex i, LocalIndex j);

/* Bit k is set if both faces of axis k are among these. */
static inline unsigned cn_faces_joined(Faces faces) {
  const unsigned both = faces & faces >> 1;
  return (both & 1) | (both >> 1 & 2) | (both >> 2 & 4);
}

#endif
