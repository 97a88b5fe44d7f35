/* Within radiation: surfaces -> emitters -> their enclosure -> paths -> the exchange. */
#ifndef CN_MODELS_RADIATION_INTERNAL_H
#define CN_MODELS_RADIATION_INTERNAL_H

#include "base/random.h"
#include "circuit/boundary/boundary.h"
#include "parallel/scratch_array.h"

/* surface.c. A particle's surface as rays meet it. Points are counted from its centre, and a NULL
 * shape is the sphere of the given radius. In 2D every z is 0, and an area is a perimeter. */

double cn_surface_area(const Shape *shape, double radius, int dim);

/* Uniform over the area. */
Vec4 cn_surface_point(const Shape *shape, double radius, int dim, Random *random);

/* A point is inside by more than rounding within this share of the radius squared. */
#define CN_BURIED (1 - 1e-6)

/* These three need a shape, and take pointers as kernels must. A line is a point and a unit
 * direction, and its entry is the distance to where it goes in; not above 0 if it does not do so
 * ahead. */
bool cn_surface_buries(const Shape *shape, const Vec4 *point);
double cn_surface_entry(const Shape *shape, const Vec4 line[2]);
/* Replaces a point of the surface by an outward vector of any length. */
void cn_surface_gradient(const Shape *shape, Vec4 *point);

CN_INLINE Vec4 cn_surface_normal(const Shape *shape, Vec4 point) {
  Vec4 outward = point;
  if (shape) {
    cn_surface_gradient(shape, &outward);
  }
  return cn_unit(outward) * cn_lane_mask(7);
}

CN_INLINE double cn_sphere_entry(double radius, Vec4 from, Vec4 direction) {
  const double nearest = -cn_dot3(from, direction);
  const Vec4 miss = from + nearest * direction;
  const double depth = radius * radius - cn_dot3(miss, miss);
  return depth > 0 ? nearest - sqrt(depth) : 0;
}

/* Uniform on the unit sphere, by Marsaglia's method, or on the unit circle. */
CN_INLINE Vec4 cn_random_direction(int dim, Random *random) {
  for (;;) {
    const double x = cn_random_signed(random);
    const double y = cn_random_signed(random);
    const double square = x * x + y * y;
    if (square < 1 && square > 0) {
      const double factor = dim == 3 ? 2 * sqrt(1 - square) : 1 / sqrt(square);
      return (Vec4){factor * x, factor * y, dim == 3 ? 1 - 2 * square : 0, 0};
    }
  }
}

/* By Lambert's cosine law. That of a long cylinder, seen along its axis, is the same law in 2D. */
CN_INLINE Vec4 cn_diffuse_direction(Vec4 normal, int dim, Random *random) {
  if (dim == 2) {
    const double sine = cn_random_signed(random);
    return sqrt(1 - sine * sine) * normal + sine * (Vec4){-normal[1], normal[0], 0, 0};
  }
  return cn_unit((1 + 1e-12) * normal + cn_random_direction(dim, random));
}

/* emitters.c. The particles as radiation knows them. A ray may reach any, so every part has them
 * all. */

/* Below this a path would take too many reflections, and K hardly falls any further. */
#define CN_LEAST_EMISSIVITY 0.005

typedef struct Emitter {
  Vec4 sphere;      /* in the box */
  Vec4 to_node;     /* from its centre to the image of its node that it is tied to */
  Vec4 periods;     /* from the node to that image */
  GlobalIndex node; /* see cn_key; -1 if it has none */
  int64_t id;
  double area;       /* 0 if it is left out */
  double emissivity; /* lowered for its own resistance; 0 if it only reflects */
  double temperature;
} Emitter;

typedef struct Emitters {
  LocalIndex count;
  Emitter *emitter;
  const Shape *shape; /* NULL if all are spheres */
  LocalIndex *by_id;  /* an order that does not depend on the parts */
} Emitters;

CN_INLINE const Shape *cn_emitter_shape(const Emitters *emitters, LocalIndex i) {
  return emitters->shape ? &emitters->shape[i] : NULL;
}

/* What black surfaces exchange for each kelvin and area, in W/(m² K). */
CN_INLINE double cn_black_exchange(double first, double second) {
  const double stefan_boltzmann = 5.670374419e-8;
  return stefan_boltzmann * (first * first + second * second) * (first + second);
}

/* Collective. Scratch. */
Emitters cn_emitters_gather(Part *part, const Scene *scene, const Circuit *circuit);

/* enclosure.c. The space in which rays fly, cut into cells that list the surfaces in them. It is
 * the box along periodic axes, and lies between two planes along each other. */

/* How an axis ends. */
typedef enum Ending {
  ENDING_PERIODIC,
  ENDING_INSULATED, /* mirrors, through which no heat goes */
  ENDING_OPEN,      /* mirrors just outside the window, whose images continue the sample */
  ENDING_WALLS
} Ending;

/* A periodic image of an emitter. */
typedef struct Occupant {
  Vec4 sphere;
  LocalIndex emitter;
  int16_t periods[3];
} Occupant;

typedef struct Enclosure {
  const Box *box;
  Emitters emitters;
  Ending ending[3];
  Vec4 lo, hi;   /* in axis coordinates */
  Vec4 per_cell; /* cells for each length of those */
  int cells[3];
  LocalIndex *start;  /* of each cell's occupants */
  Occupant *occupant; /* three more follow the last, for whole vectors */
  double volume;

  /* Of the emitters that reach into it. */
  double count, area;
  double *shadow_before; /* the sum of the bounding spheres' cross-sections, in the order by id */
} Enclosure;

/* Scratch. Sets the area of the emitters that lie outside to 0. */
Enclosure cn_enclosure_build(Part *part, const Scene *scene, Emitters emitters);

/* From axis coordinates. */
CN_INLINE Vec4 cn_enclosure_point(const Enclosure *enclosure, Vec4 axes) {
  const Box *box = enclosure->box;
  const Vec4 offset = axes - box->origin;
  return box->origin + offset[0] * box->basis[0] + offset[1] * box->basis[1] +
         offset[2] * box->basis[2];
}

CN_INLINE LocalIndex cn_enclosure_cell(const Enclosure *enclosure, const int cell[3]) {
  return cell[0] + enclosure->cells[0] * (cell[1] + enclosure->cells[1] * cell[2]);
}

/* How fast each axis coordinate grows along a vector. */
CN_INLINE Vec4 cn_enclosure_rates(const Enclosure *enclosure, Vec4 vector) {
  const Vec4 *gradient = enclosure->box->gradient;
  return enclosure->box->skewed ? (Vec4){cn_dot3(gradient[0], vector), cn_dot3(gradient[1], vector),
                                         cn_dot3(gradient[2], vector), 0}
                                : vector;
}

/* path.c. The path of one bundle of radiation, from its emission through any reflections to its
 * end. */

typedef struct Tracer {
  const Enclosure *enclosure;
  double wall_emissivity;
  double free_path; /* the mean one */
} Tracer;

typedef enum PathFate { FATE_LOST, FATE_PARTICLE, FATE_LOWER_WALL, FATE_UPPER_WALL } PathFate;

typedef struct RayPath {
  PathFate fate;
  LocalIndex emitter; /* that absorbs it */
  Vec4 periods;       /* to the image of that one which does */
  Vec4 travel;        /* from the start to that one's node, straight on through any mirrors */
  bool is_beyond;     /* it ends in a mirror image beyond an open end */
} RayPath;

/* Whether a point is within the enclosure, and inside no particle. */
bool cn_is_exposed(const Enclosure *enclosure, Vec4 point);

/* From an exposed point of a surface with this normal. */
RayPath cn_path_trace(const Tracer *tracer, Vec4 point, Vec4 normal, Random *random);

/* exchange.c. Radiative exchange, sampled: each path is one conductance between its two ends. */

typedef struct SampledExchange {
  ScratchArray branches; /* between nodes */
  ScratchArray held; /* WallContacts, from this part's nodes to walls and to faces of the window */
  Passing passing;   /* this part's share */
} SampledExchange;

/* Each part emits from the particles whose nodes it owns. Scratch. */
SampledExchange cn_exchange_sample(Part *part, const Scene *scene, const Enclosure *enclosure);

#endif
