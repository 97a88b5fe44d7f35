/* What the boundary rule makes of each particle and each branch. */
#ifndef CN_NETWORK_REGION_H
#define CN_NETWORK_REGION_H

#include "network/window.h"
#include "parallel/graph.h"
#include "particles/particles.h"

typedef enum Role { ROLE_OUTSIDE, ROLE_FREE, ROLE_HELD } Role;

/* Bit 2k is the lower face of axis k, and bit 2k + 1 the upper. */
typedef uint8_t Faces;

typedef struct Region {
  BoundaryRule rule;
  int plate_axis;
  Window window;
  bool has_faces;
  double volume;
  uint8_t *role; /* of the particles and ghosts */
  Faces *faces;  /* that hold each; NULL without faces */
  Vec4 *place;   /* axis coordinates, exact on a face; NULL without faces */
  Vec4 centre;
  Vec4 plate_normal;
  double size;  /* the window's longest edge */
  double slack; /* held points closer than this are one point */
} Region;

/* Collective. */
Region cn_region_mark(Part *part, const CondnetOptions *options, const Box *box,
                      const Particles *particles);

/* Lane k is how far `offset` runs along field k. Between plates there is only the one field. */
CN_INLINE Vec4 cn_along_fields(const Region *region, Vec4 offset) {
  if (region->rule == BOUNDARY_PLATES) {
    return cn_dot3(region->plate_normal, offset) * cn_lane_mask(1U << region->plate_axis);
  }
  return offset * cn_lane_mask(7);
}

/* The potentials, negated, that the unit fields give a point. */
CN_INLINE Vec4 cn_applied(const Region *region, Vec4 point) {
  return cn_along_fields(region, point - region->centre);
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

/* Of the branch from particle i to particle j. */
Stretch cn_region_cut(const Region *region, LocalIndex i, LocalIndex j);

/* Bit k is set if both faces of axis k are among these. */
static inline unsigned cn_faces_joined(Faces faces) {
  const unsigned both = faces & faces >> 1;
  return (both & 1) | (both >> 1 & 2) | (both >> 2 & 4);
}

#endif
