#include <stdlib.h>

#include "base/array.h"
#include "models/radiation/ray.h"

/* More than a search for the thinnest fibre takes. */
enum { MOST_AIMS = 1 << 16 };

LocalIndex cn_break_tie(const Horizon *horizon, LocalIndex best, LocalIndex slot, unsigned lanes) {
  const Emitter *emitter = horizon->emitters.emitter;
  const LocalIndex *index = horizon->occupants.emitter;
  for (; lanes; lanes &= lanes - 1) {
    const LocalIndex other = slot + __builtin_ctz(lanes);
    best = best < 0 || emitter[index[other]].id < emitter[index[best]].id ? other : best;
  }
  return best;
}

void cn_ray_start_on_shape(const Shape *shape, int dim, Ray *ray, Vec4 *point) {
  *point = cn_surface_point(shape, 0, dim, &ray->random);
  ray->way = cn_narrowed(cn_surface_normal(shape, *point));
}

void cn_ray_meet_shapes(const Horizon *horizon, LocalIndex slot, unsigned lanes, Ray *ray) {
  const Occupants *occupants = &horizon->occupants;
  const double width = horizon->enclosure.width;
  Vec4 line[2] = {{0}, cn_unit(cn_widened(ray->way))};
  for (; lanes; lanes &= lanes - 1) {
    const LocalIndex other = slot + __builtin_ctz(lanes);
    line[0] = width * cn_widened(ray->at - cn_occupant_centre(occupants, other));
    const double entry =
        cn_surface_entry(&horizon->emitters.shape[occupants->emitter[other]], line) / width;
    if (entry > 0 && (float)entry <= ray->reach) {
      ray->slot = cn_break_tie(horizon, (float)entry < ray->reach ? -1 : ray->slot, other, 1);
      ray->reach = (float)entry;
    }
  }
}

void cn_ray_leave_shape(const Horizon *horizon, float radius, Ray *ray) {
  const Vec4 point = horizon->enclosure.width * cn_widened(ray->at - ray->centre);
  ray->way = cn_narrowed(cn_surface_normal(&horizon->emitters.shape[ray->emitter], point));
  ray->at += cn_clearance(radius) * ray->way;
}

void cn_ray_start_on_wall(const Enclosure *enclosure, Ray *ray, Vec4 *point) {
  const Box *box = enclosure->box;
  Vec4 axes = enclosure->lo;
  for (int k = 0; k < box->dim; k++) {
    if (enclosure->ending[k] == ENDING_WALLS) {
      ray->way = cn_narrowed(box->gradient[k] / box->stretch[k]);
    } else {
      axes[k] += cn_random_unit(&ray->random) * (enclosure->hi[k] - enclosure->lo[k]);
    }
  }
  *point = cn_enclosure_point(enclosure, axes);
}

static void start_folding(Ray *ray) {
  for (int k = 0; k < 3 && !ray->is_folded; k++) {
    ray->unfold[k] = cn_lane_mask(1U << k);
    ray->copy[k] = 0;
    ray->offset = (Vec4){0};
  }
  ray->is_folded = true;
}

static Vec4 inward_normal(const Box *box, int axis, bool is_upper) {
  return box->gradient[axis] / (is_upper ? -box->stretch[axis] : box->stretch[axis]);
}

static void mirror(const Horizon *horizon, bool is_upper, Ray *ray) {
  const Enclosure *enclosure = &horizon->enclosure;
  const int axis = ray->axis;
  const Vec4 normal = inward_normal(enclosure->box, axis, is_upper);
  start_folding(ray);
  const Vec4 turned = cn_ray_unfolded(ray, normal);
  ray->offset += 2 * cn_dot3(normal, cn_ray_point(horizon, ray, ray->at) - ray->source) * turned;
  for (int k = 0; k < 3; k++) {
    ray->unfold[k] -= 2 * normal[k] * turned;
  }
  ray->way = cn_narrowed(cn_enclosure_mirrored(enclosure, axis, cn_widened(ray->way)));
  ray->copy[axis] += is_upper == (ray->copy[axis] % 2 == 0) ? 1 : -1;
}

static RayStage meet_wall(const Tracer *tracer, bool is_upper, Ray *ray) {
  if (cn_ray_weaken(ray, tracer->paths->emissivity[tracer->paths->sources - 1])) {
    cn_ray_end(ray, is_upper ? FATE_UPPER_WALL : FATE_LOWER_WALL);
    return RAY_ENDED;
  }
  ray->way = cn_narrowed(inward_normal(tracer->horizon->enclosure.box, ray->axis, is_upper));
  return RAY_TURNS;
}

RayStage cn_ray_meet_end(const Tracer *tracer, Ray *ray) {
  const bool is_upper = ray->pace[ray->axis] > 0;
  if (tracer->horizon->enclosure.ending[ray->axis] == ENDING_WALLS) {
    return meet_wall(tracer, is_upper, ray);
  }
  mirror(tracer->horizon, is_upper, ray);
  return RAY_AIMS;
}

typedef struct IdPlace {
  int64_t id;
  LocalIndex index;
} IdPlace;

static void sum_shadows(Tracer *tracer) {
  const Emitters *emitters = &tracer->horizon->emitters;
  const bool is_3d = tracer->horizon->enclosure.box->dim == 3;
  IdPlace *named = CN_TAKE(tracer->part, LIFE_SCRATCH, emitters->count, IdPlace);
  for (LocalIndex i = 0; i < emitters->count; i++) {
    named[i] = (IdPlace){emitters->emitter[i].id, i};
  }
  qsort(named, (size_t)emitters->count, sizeof *named, cn_compare_integers);
  tracer->by_id = CN_TAKE(tracer->part, LIFE_SCRATCH, emitters->count, LocalIndex);
  double *before = CN_ZEROED(tracer->part, LIFE_SCRATCH, emitters->count + 1, double);
  for (LocalIndex k = 0; k < emitters->count; k++) {
    const Emitter *emitter = &emitters->emitter[named[k].index];
    const double radius = emitter->area > 0 ? emitter->sphere[3] : 0;
    tracer->by_id[k] = named[k].index;
    before[k + 1] = before[k] + (is_3d ? radius * radius : radius);
  }
  tracer->shadow_before = before;
  cn_give(tracer->part, named);
}

static LocalIndex pick_by_shadow(Tracer *tracer, Random *random) {
  if (!tracer->by_id) {
    sum_shadows(tracer);
  }
  const LocalIndex count = tracer->horizon->emitters.count;
  const double drawn = cn_random_unit(random) * tracer->shadow_before[count];
  LocalIndex first = 0;
  for (LocalIndex left = count; left > 1; left -= left / 2) {
    first += tracer->shadow_before[first + left / 2] <= drawn ? left / 2 : 0;
  }
  return tracer->by_id[first];
}

/* To a point in the box, or to its image that is nearest to where the flight would have ended. */
static void jump(const Horizon *horizon, Vec4 end, Vec4 point, Ray *ray) {
  const CellAddress address = cn_horizon_locate(horizon, point);
  ray->at = address.at;
  ray->cell = address.cell;
  ray->periods = address.periods + cn_box_periods(horizon->enclosure.box, end - point);
  start_folding(ray);
  ray->offset += cn_ray_unfolded(ray, end - cn_ray_point(horizon, ray, ray->at));
}

/* Puts the ray on a surface that is drawn by the shadow that it casts. */
static RayStage land_anywhere(Tracer *tracer, Vec4 end, Ray *ray) {
  const Horizon *horizon = tracer->horizon;
  const Vec4 way = cn_unit(cn_widened(ray->way));
  Vec4 tangent[2];
  cn_tangents(way, tangent);
  for (int aim = 0; aim < MOST_AIMS; aim++) {
    ray->emitter = pick_by_shadow(tracer, &ray->random);
    const Vec4 sphere = horizon->emitters.emitter[ray->emitter].sphere;
    const Shape *shape = cn_emitter_shape(&horizon->emitters, ray->emitter);
    Vec4 aside = cn_random_signed(&ray->random) * tangent[0];
    if (horizon->enclosure.box->dim == 3) {
      aside += cn_random_signed(&ray->random) * tangent[1];
    }
    const Vec4 line[2] = {sphere[3] * (aside - 2 * way), way};
    const double entry =
        shape ? cn_surface_entry(shape, line) : cn_sphere_entry(sphere[3], line[0], way);
    if (entry > 0) {
      const Vec4 point = line[0] + entry * way;
      jump(horizon, end, sphere + point, ray);
      ray->centre = ray->at - cn_narrowed(point / horizon->enclosure.width);
      ray->reach = 0;
      ray->slot = -1;
      return RAY_MEETS;
    }
  }
  ray->path->fate = FATE_LOST;
  return RAY_ENDED;
}

/* In a dilute box the rest of a long flight is exponential, whatever came before. */
RayStage cn_ray_finish_flight(Tracer *tracer, Ray *ray) {
  const Horizon *horizon = tracer->horizon;
  const Enclosure *enclosure = &horizon->enclosure;
  if (!cn_horizon_is_whole(horizon)) {
    tracer->has_escaped = true;
    return RAY_ENDED;
  }
  const double distance = -tracer->paths->free_path * log(1 - cn_random_unit(&ray->random));
  const Vec4 from = cn_ray_point(horizon, ray, ray->at);
  const Vec4 way = cn_widened(ray->way);
  const Vec4 at = cn_box_axes(enclosure->box, from);
  const Vec4 rate = cn_enclosure_rates(enclosure, way);
  for (int k = 0; k < 3; k++) {
    const double to_end = ((rate[k] > 0 ? enclosure->hi[k] : enclosure->lo[k]) - at[k]) / rate[k];
    if (enclosure->ending[k] == ENDING_WALLS && rate[k] != 0 && to_end < distance) {
      const Vec4 end = from + to_end * way;
      Vec4 within = cn_box_axes(enclosure->box, cn_box_wrap(enclosure->box, end));
      within = cn_least(cn_most(within, enclosure->lo), enclosure->hi);
      jump(horizon, end, cn_enclosure_point(enclosure, within), ray);
      ray->axis = k;
      return meet_wall(tracer, rate[k] > 0, ray);
    }
  }
  return land_anywhere(tracer, from + distance * way, ray);
}
