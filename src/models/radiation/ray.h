/* A ray on its way, and what traces it. */
#ifndef CN_MODELS_RADIATION_RAY_H
#define CN_MODELS_RADIATION_RAY_H

#include "models/radiation/internal.h"

/* Lengths are in cell widths. */
typedef struct Ray {
  Vec4f at;           /* from the corner of its cell */
  Vec4f way;          /* a unit vector; the surface's normal until it leaves that */
  Vec4f pace;         /* the distance in which it crosses a cell along each axis, with a sign */
  Vec4f centre;       /* of the particle that it has met */
  Vec4i cell;         /* in the block */
  float reach;        /* the distance to what it meets next in its cell */
  int axis;           /* along which it leaves that */
  LocalIndex slot;    /* of the occupant that it meets there first, or -1 */
  LocalIndex emitter; /* that it has met */
  int budget;         /* the cells that this flight may still cross */
  int flights;        /* that it has ended */

  /* It is absorbed once the share that is left of it falls to the threshold. */
  float left, left_before, threshold;
  uint64_t turn; /* the random bits of its next direction */
  Random random;

  RayPath *path;
  Vec4f arm;    /* from the centre of its emitter to its start */
  Vec4 source;  /* the centre of its emitter */
  Vec4 periods; /* by which it has left the block */

  /* Straight on through the mirrors, it would be at offset + unfold (its place - source). */
  bool is_folded; /* else the rest is not set */
  int copy[3];    /* which mirror image of the enclosure it then is in */
  Vec4 offset, unfold[3];
} Ray;

typedef struct Tracer {
  Part *part;
  const Horizon *horizon;
  const PathSet *paths;
  int budget;       /* of a whole flight */
  bool has_escaped; /* a ray has left the block */

  /* For long flights, once there is one. */
  LocalIndex *by_id;     /* an order that does not depend on the parts */
  double *shadow_before; /* the sum of the bounding spheres' cross-sections, in that order */
} Tracer;

/* What a ray does next. */
typedef enum RayStage { RAY_TURNS, RAY_AIMS, RAY_MEETS, RAY_ENDED } RayStage;

CN_INLINE Vec4f cn_narrowed(Vec4 lanes) { return __builtin_convertvector(lanes, Vec4f); }

/* Where in space a point is that is counted as the ray's `at` is. */
CN_INLINE Vec4 cn_ray_point(const Horizon *horizon, const Ray *ray, Vec4f at) {
  const Enclosure *enclosure = &horizon->enclosure;
  const Vec4 cell = __builtin_convertvector(ray->cell + horizon->block.first, Vec4) +
                    ray->periods * __builtin_convertvector(enclosure->cells, Vec4);
  return cn_enclosure_corner(enclosure, cell) + enclosure->width * cn_widened(at);
}

CN_INLINE Vec4 cn_ray_unfolded(const Ray *ray, Vec4 vector) {
  return vector[0] * ray->unfold[0] + vector[1] * ray->unfold[1] + vector[2] * ray->unfold[2];
}

/* Returns whether the surface absorbs the ray. */
CN_INLINE bool cn_ray_weaken(Ray *ray, float emissivity) {
  ray->flights++;
  ray->left_before = ray->left;
  ray->left *= 1 - emissivity;
  return ray->left <= ray->threshold;
}

/* A product of n factors below 1 changes by no more than n times what each does. */
CN_INLINE void cn_ray_end(const Ray *ray, PathFate fate) {
  const float later = (ray->threshold - ray->left) / (float)ray->flights;
  const float sooner = (ray->left_before - ray->threshold) / ((float)ray->flights - 1 + 1e-9F);
  ray->path->slack = later < sooner ? later : sooner;
  ray->path->fate = (uint8_t)fate;
}

/* detours.c. What is rare in a bed of spheres: ties, shapes, mirrors, walls, and flights too long
 * to follow. */

/* Of occupants that are as near, the same must win on any number of parts. */
LocalIndex cn_break_tie(const Horizon *horizon, LocalIndex best, LocalIndex slot, unsigned lanes);

/* From its centre. Sets the normal. */
void cn_ray_start_on_shape(const Shape *shape, int dim, Ray *ray, Vec4 *point);

/* Those of `lanes` have bounding spheres that the ray meets. */
void cn_ray_meet_shapes(const Horizon *horizon, LocalIndex slot, unsigned lanes, Ray *ray);

void cn_ray_leave_shape(const Horizon *horizon, float radius, Ray *ray);

/* Uniform on the lower wall. Sets the normal. */
void cn_ray_start_on_wall(const Enclosure *enclosure, Ray *ray, Vec4 *point);

/* The ray is at an end of the enclosure, on the axis that it leaves its cell along. */
RayStage cn_ray_meet_end(const Tracer *tracer, Ray *ray);

/* Its budget is used up. */
RayStage cn_ray_finish_flight(Tracer *tracer, Ray *ray);

#endif
