#include "models/radiation/internal.h"

/* A flight is followed through this many cells, and four times the enclosure's width in cells. */
enum { LONGEST_FLIGHT = 256 };
/* More than any but a path in a closed hollow takes, or a search for the thinnest fibre. */
enum { MOST_REFLECTIONS = 4096, MOST_AIMS = 1 << 16 };

typedef struct TracedRay {
  Vec4 at, direction;
  int cell[3];
  int budget;     /* the cells that this flight may still cross */
  Vec4 unfold[3]; /* what x, y and z become when the mirrors so far are unfolded */
  int copy[3];    /* which mirror image of the enclosure it then is in */
  RayPath path;
} TracedRay;

/* What ends a straight flight: a particle, an end of an axis, or the budget. */
typedef struct RayHit {
  LocalIndex emitter; /* or -1 */
  Vec4 centre, periods;
  int axis, side; /* the axis is -1 for none */
} RayHit;

CN_INLINE Vec4 unfolded(const TracedRay *ray, Vec4 vector) {
  return vector[0] * ray->unfold[0] + vector[1] * ray->unfold[1] + vector[2] * ray->unfold[2];
}

CN_INLINE void advance(TracedRay *ray, double distance) {
  ray->at += distance * ray->direction;
  ray->path.travel += distance * unfolded(ray, ray->direction);
}

CN_INLINE Vec4 in_cells(const Enclosure *enclosure, Vec4 point) {
  return (cn_box_axes(enclosure->box, point) - enclosure->lo) * enclosure->per_cell;
}

/* Brings the ray into the box, and finds its cell. Returns its place in cells. */
CN_INLINE Vec4 locate(const Enclosure *enclosure, TracedRay *ray) {
  Vec4 place = in_cells(enclosure, ray->at);
  for (int k = 0; k < 3; k++) {
    const double cells = enclosure->cells[k];
    if ((place[k] < 0 || place[k] >= cells) && enclosure->ending[k] == ENDING_PERIODIC) {
      const double periods = floor(place[k] / cells);
      place[k] -= periods * cells;
      ray->at -= periods * enclosure->box->cell[k];
      ray->path.periods[k] += periods;
    }
    ray->cell[k] = (int)cn_max(0, cn_min(place[k], cells - 1));
  }
  return place;
}

static bool is_between_ends(const Enclosure *enclosure, Vec4 point) {
  const Vec4 place = in_cells(enclosure, point);
  for (int k = 0; k < 3; k++) {
    if (enclosure->ending[k] != ENDING_PERIODIC &&
        (place[k] < -1e-9 || place[k] > enclosure->cells[k] + 1e-9)) {
      return false;
    }
  }
  return true;
}

/* Four occupants' bounding spheres, a lane each, as they lie from a point. */
typedef struct FourSpheres {
  Vec4 x, y, z, radius;
  unsigned present; /* bit k: lane k is in the cell */
} FourSpheres;

CN_INLINE FourSpheres four_spheres(const Occupant *occupant, LocalIndex left, Vec4 from) {
  const Vec4 a = occupant[0].sphere;
  const Vec4 b = occupant[1].sphere;
  const Vec4 c = occupant[2].sphere;
  const Vec4 d = occupant[3].sphere;
  return (FourSpheres){(Vec4){a[0], b[0], c[0], d[0]} - from[0],
                       (Vec4){a[1], b[1], c[1], d[1]} - from[1],
                       (Vec4){a[2], b[2], c[2], d[2]} - from[2], (Vec4){a[3], b[3], c[3], d[3]},
                       left < 4 ? (1U << left) - 1 : 15};
}

CN_INLINE unsigned negative_lanes(Vec4 lanes) {
  return cn_signs(__builtin_convertvector(lanes, Vec4f));
}

CN_KERNEL bool is_buried(const Enclosure *enclosure, const Vec4 *point) {
  TracedRay ray;
  ray.at = *point;
  ray.path.periods = (Vec4){0};
  locate(enclosure, &ray);
  const LocalIndex *start = &enclosure->start[cn_enclosure_cell(enclosure, ray.cell)];
  for (LocalIndex k = start[0]; k < start[1]; k += 4) {
    const FourSpheres s = four_spheres(&enclosure->occupant[k], start[1] - k, ray.at);
    const Vec4 excess = s.x * s.x + s.y * s.y + s.z * s.z - CN_BURIED * s.radius * s.radius;
    for (unsigned lanes = negative_lanes(excess) & s.present; lanes; lanes &= lanes - 1) {
      const Occupant *occupant = &enclosure->occupant[k + __builtin_ctz(lanes)];
      const Shape *shape = cn_emitter_shape(&enclosure->emitters, occupant->emitter);
      const Vec4 offset = ray.at - occupant->sphere;
      if (!shape || cn_surface_buries(shape, &offset)) {
        return true;
      }
    }
  }
  return false;
}

bool cn_is_exposed(const Enclosure *enclosure, Vec4 point) {
  return is_between_ends(enclosure, point) && !is_buried(enclosure, &point);
}

CN_INLINE double entry_into(const Shape *shape, Vec4 sphere, const TracedRay *ray) {
  const Vec4 line[2] = {ray->at - sphere, ray->direction};
  return shape ? cn_surface_entry(shape, line) : cn_sphere_entry(sphere[3], line[0], line[1]);
}

/* The first occupant of the ray's cell that it enters within `*distance`, which is shortened. */
CN_INLINE const Occupant *first_in_cell(const Enclosure *enclosure, const TracedRay *ray,
                                        double *distance) {
  const LocalIndex *start = &enclosure->start[cn_enclosure_cell(enclosure, ray->cell)];
  const Vec4 way = ray->direction;
  const Occupant *first = NULL;
  for (LocalIndex k = start[0]; k < start[1]; k += 4) {
    const FourSpheres s = four_spheres(&enclosure->occupant[k], start[1] - k, ray->at);
    const Vec4 ahead = s.x * way[0] + s.y * way[1] + s.z * way[2];
    const Vec4 miss[3] = {s.x - ahead * way[0], s.y - ahead * way[1], s.z - ahead * way[2]};
    const Vec4 excess =
        miss[0] * miss[0] + miss[1] * miss[1] + miss[2] * miss[2] - s.radius * s.radius;
    /* A shape may lie ahead though its centre does not. */
    const unsigned behind = enclosure->emitters.shape ? 0 : negative_lanes(ahead);
    for (unsigned lanes = negative_lanes(excess) & ~behind & s.present; lanes; lanes &= lanes - 1) {
      const Occupant *occupant = &enclosure->occupant[k + __builtin_ctz(lanes)];
      const double entry = entry_into(cn_emitter_shape(&enclosure->emitters, occupant->emitter),
                                      occupant->sphere, ray);
      if (entry > 0 && entry <= *distance) {
        *distance = entry;
        first = occupant;
      }
    }
  }
  return first;
}

/* Walks from cell to cell, as Amanatides and Woo do. */
CN_INLINE RayHit fly(const Enclosure *enclosure, TracedRay *ray) {
  const Vec4 place = locate(enclosure, ray);
  const Vec4 rate = cn_enclosure_rates(enclosure, ray->direction) * enclosure->per_cell;
  const Vec4 pace = 1 / cn_magnitudes(rate);
  double leaves[3];
  for (int k = 0; k < 3; k++) {
    const double left = rate[k] > 0 ? ray->cell[k] + 1 - place[k] : place[k] - ray->cell[k];
    leaves[k] = rate[k] != 0 ? left * pace[k] : INFINITY;
  }
  for (;;) {
    int k = leaves[1] < leaves[0];
    k = leaves[2] < leaves[k] ? 2 : k;
    double distance = leaves[k];
    const Occupant *first = first_in_cell(enclosure, ray, &distance);
    if (first) {
      advance(ray, distance);
      const Vec4 periods = {first->periods[0], first->periods[1], first->periods[2], 0};
      return (RayHit){first->emitter, first->sphere, periods, .axis = -1};
    }
    const int step = rate[k] > 0 ? 1 : -1;
    ray->cell[k] += step;
    const bool is_out = ray->cell[k] < 0 || ray->cell[k] == enclosure->cells[k];
    if (--ray->budget <= 0 || (is_out && enclosure->ending[k] != ENDING_PERIODIC)) {
      advance(ray, distance);
      return (RayHit){-1, .axis = ray->budget > 0 ? k : -1, .side = step > 0};
    }
    if (is_out) {
      ray->cell[k] -= step * enclosure->cells[k];
      ray->at -= (double)step * enclosure->box->cell[k];
      ray->path.periods[k] += step;
    }
    leaves[k] += pace[k];
  }
}

static LocalIndex pick_by_shadow(const Enclosure *enclosure, Random *random) {
  const Emitters *emitters = &enclosure->emitters;
  const double drawn = cn_random_unit(random) * enclosure->shadow_before[emitters->count];
  LocalIndex first = 0;
  for (LocalIndex left = emitters->count; left > 1; left -= left / 2) {
    first += enclosure->shadow_before[first + left / 2] <= drawn ? left / 2 : 0;
  }
  return emitters->by_id[first];
}

/* Puts the ray on a surface that is drawn by the shadow that it casts, in its nearest image. */
static RayHit land_anywhere(const Enclosure *enclosure, TracedRay *ray, Random *random) {
  const Vec4 from = ray->at;
  Vec4 tangent[2];
  cn_tangents(ray->direction, tangent);
  for (int aim = 0; aim < MOST_AIMS; aim++) {
    const LocalIndex i = pick_by_shadow(enclosure, random);
    const Vec4 sphere = enclosure->emitters.emitter[i].sphere;
    Vec4 aside = cn_random_signed(random) * tangent[0];
    aside += enclosure->box->dim == 3 ? cn_random_signed(random) * tangent[1] : (Vec4){0};
    ray->at = sphere + sphere[3] * (aside - 2 * ray->direction);
    const double entry = entry_into(cn_emitter_shape(&enclosure->emitters, i), sphere, ray);
    if (entry > 0) {
      ray->at += entry * ray->direction;
      ray->path.periods += cn_box_periods(enclosure->box, from - sphere);
      return (RayHit){i, sphere, .axis = -1};
    }
  }
  return (RayHit){-1, .axis = -1};
}

/* In a dilute box the rest of a long flight is exponential, whatever came before. */
static RayHit finish_flight(const Tracer *tracer, TracedRay *ray, Random *random) {
  const Enclosure *enclosure = tracer->enclosure;
  const double distance = -tracer->free_path * log(1 - cn_random_unit(random));
  const Vec4 at = cn_box_axes(enclosure->box, ray->at);
  const Vec4 rate = cn_enclosure_rates(enclosure, ray->direction);
  for (int k = 0; k < 3; k++) {
    const double to_end = ((rate[k] > 0 ? enclosure->hi[k] : enclosure->lo[k]) - at[k]) / rate[k];
    if (enclosure->ending[k] == ENDING_WALLS && rate[k] != 0 && to_end < distance) {
      advance(ray, to_end);
      ray->at = cn_box_wrap(enclosure->box, ray->at);
      Vec4 within = cn_box_axes(enclosure->box, ray->at);
      within = cn_least(cn_most(within, enclosure->lo), enclosure->hi);
      ray->at = cn_enclosure_point(enclosure, within);
      return (RayHit){-1, .axis = k, .side = rate[k] > 0};
    }
  }
  advance(ray, distance);
  return land_anywhere(enclosure, ray, random);
}

CN_INLINE Vec4 inward_normal(const Box *box, const RayHit *hit) {
  return box->gradient[hit->axis] /
         (hit->side ? -box->stretch[hit->axis] : box->stretch[hit->axis]);
}

static void mirror(const Enclosure *enclosure, const RayHit *hit, TracedRay *ray) {
  const Vec4 normal = inward_normal(enclosure->box, hit);
  const Vec4 turned = unfolded(ray, normal);
  for (int k = 0; k < 3; k++) {
    ray->unfold[k] -= 2 * normal[k] * turned;
  }
  ray->direction -= 2 * cn_dot3(ray->direction, normal) * normal;
  if (enclosure->ending[hit->axis] == ENDING_OPEN) {
    ray->copy[hit->axis] += hit->side == (ray->copy[hit->axis] % 2 == 0) ? 1 : -1;
  }
}

/* To the next particle or wall. */
CN_INLINE RayHit fly_to_surface(const Tracer *tracer, TracedRay *ray, Random *random) {
  const Enclosure *enclosure = tracer->enclosure;
  const int *cells = enclosure->cells;
  ray->budget = LONGEST_FLIGHT + 4 * (int)cn_max(cells[0], cn_max(cells[1], cells[2]));
  for (;;) {
    const RayHit hit = fly(enclosure, ray);
    if (hit.axis < 0 || enclosure->ending[hit.axis] == ENDING_WALLS) {
      return hit.emitter < 0 && hit.axis < 0 ? finish_flight(tracer, ray, random) : hit;
    }
    mirror(enclosure, &hit, ray);
  }
}

CN_KERNEL RayPath trace(const Tracer *tracer, const Vec4 start[2], Random *random) {
  Vec4 normal = start[1];
  const Enclosure *enclosure = tracer->enclosure;
  TracedRay ray = {start[0], .unfold = {cn_lane_mask(1), cn_lane_mask(2), cn_lane_mask(4)}};
  for (int reflection = 0; reflection < MOST_REFLECTIONS; reflection++) {
    ray.direction = cn_diffuse_direction(normal, enclosure->box->dim, random);
    const RayHit hit = fly_to_surface(tracer, &ray, random);
    const double drawn = cn_random_unit(random);
    if (hit.emitter >= 0) {
      const Emitter *emitter = &enclosure->emitters.emitter[hit.emitter];
      if (drawn < emitter->emissivity) {
        return (RayPath){FATE_PARTICLE, hit.emitter, ray.path.periods + hit.periods,
                         ray.path.travel + unfolded(&ray, hit.centre + emitter->to_node - ray.at),
                         ray.copy[0] || ray.copy[1] || ray.copy[2]};
      }
      normal = cn_surface_normal(cn_emitter_shape(&enclosure->emitters, hit.emitter),
                                 ray.at - hit.centre);
    } else if (hit.axis < 0) {
      break;
    } else if (drawn < tracer->wall_emissivity) {
      return (RayPath){.fate = hit.side ? FATE_UPPER_WALL : FATE_LOWER_WALL};
    } else {
      normal = inward_normal(enclosure->box, &hit);
    }
  }
  return (RayPath){.fate = FATE_LOST};
}

RayPath cn_path_trace(const Tracer *tracer, Vec4 point, Vec4 normal, Random *random) {
  return trace(tracer, (Vec4[2]){point, normal}, random);
}
