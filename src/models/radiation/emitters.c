#include <stdlib.h>

#include "models/radiation/internal.h"

/* The most by which the emissivities for a particle's longest and shortest ways may differ. */
static const double widest_bracket = 1.1;

/* A node that a particle could be tied to. */
typedef struct NodeTie {
  Vec4 at;
  GlobalIndex node, particle;
} NodeTie;

static void keep_nearer(const Box *box, Vec4 centre, const NodeTie *tie, Emitter *emitter) {
  const Vec4 periods = cn_box_periods(box, centre - tie->at);
  const Vec4 to_node = tie->at + cn_box_shift(box, periods) - centre;
  /* Of two nodes that are as near, the same must win on any number of parts. */
  const Vec4 aside = 1e-6 * centre[3] * (Vec4){1, M_1_PI, M_1_PI * M_1_PI, 0};
  if (emitter->node < 0 || cn_norm(to_node - aside) < cn_norm(emitter->to_node - aside)) {
    *emitter = (Emitter){.to_node = to_node, .periods = periods, .node = tie->node};
  }
}

/* Collective. Ties each particle to the nearest of the nodes that belong to it. */
static void tie_to_nearest(Part *part, const Box *box, const Circuit *circuit, Emitter *emitter) {
  const Particles *particles = circuit->particles;
  const NodeMap *map = &circuit->map;
  ScratchArray ties = {0};
  ScratchArray owners = {0};
  for (LocalIndex v = 0; v < circuit->nodes.count; v++) {
    for (LocalIndex entry = map->start[v]; entry < map->start[v + 1]; entry++) {
      const LocalIndex i = map->particle[entry];
      NodeTie tie = {circuit->nodes.sphere[v], .node = cn_key(part->index, v)};
      if (i < particles->count) {
        keep_nearer(box, particles->sphere[i], &tie, &emitter[i]);
      } else {
        tie.particle = map->original[i - particles->count];
        CN_ARRAY_ADD(part, &ties, NodeTie) = tie;
        CN_ARRAY_ADD(part, &owners, int) = cn_key_part(tie.particle);
      }
    }
  }
  const Route route = cn_route_plan(part, LIFE_SCRATCH, ties.count, owners.items);
  const NodeTie *tie = cn_route_copy(part, &route, LIFE_SCRATCH, ties.items, sizeof *tie);
  for (LocalIndex k = 0; k < route.in.items; k++) {
    const LocalIndex i = cn_key_node(tie[k].particle);
    keep_nearer(box, particles->sphere[i], &tie[k], &emitter[i]);
  }
}

/* Collective. */
static void tie_to_nodes(Part *part, const Box *box, const Circuit *circuit, Emitter *emitter) {
  const Particles *particles = circuit->particles;
  bool lacks_centre = false;
  for (LocalIndex i = 0; i < particles->count; i++) {
    const LocalIndex v = cn_circuit_node(circuit, i);
    emitter[i] = (Emitter){.node = v < 0 ? -1 : cn_key(part->index, v)};
    lacks_centre |= v < 0;
    if (v >= 0) {
      emitter[i].periods = circuit->map.periods ? circuit->map.periods[i] : (Vec4){0};
      emitter[i].to_node =
          circuit->nodes.sphere[v] + cn_box_shift(box, emitter[i].periods) - particles->sphere[i];
    }
  }
  if (cn_reduce_one(part, REDUCE_MAX, lacks_centre) > 0) {
    tie_to_nearest(part, box, circuit, emitter);
  }
}

/* Infinite under a law that knows none. */
static double solid_conductivity(const CondnetOptions *options) {
  if (options->medium == MEDIUM_CONTINUUM) {
    return options->solid;
  }
  return options->bulk > 0                ? options->bulk
         : options->law->has_conductivity ? options->law_values[0]
                                          : INFINITY;
}

/* Heat that enters a sphere on one side and leaves on the other meets the resistance r / KS for
 * each area, in series with the surface's (1 - e) / (e h). So 1 / e grows by h r / KS. For a shape
 * that reaches a from its node along the flow, a² A / (dim V) takes the place of r. */
static double lowered_emissivity(Part *part, const Scene *scene, LocalIndex i,
                                 const Emitter *emitter) {
  const CondnetOptions *options = scene->options;
  const Particles *particles = scene->particles;
  const int dim = scene->box->dim;
  const Shape *shape = particles->shape ? &particles->shape[i] : NULL;
  const double scale = particles->scale ? particles->scale[i] : 1;
  const double solid = scale > 0 ? scale * solid_conductivity(options) : 0;
  const double radius = particles->sphere[i][3];
  const double least = shape ? cn_shape_thickness(shape, dim) : radius;
  const double arm = particles->member ? cn_dot3(emitter->to_node, emitter->to_node) : 0;
  const double squares[2] = {least * least, radius * radius + dim * arm};
  const double biot = cn_black_exchange(emitter->temperature, emitter->temperature) *
                      scene->options->metres / solid *
                      (shape ? emitter->area / (dim * cn_shape_volume(shape, dim)) : 1 / radius);
  double bracket[2];
  for (int k = 0; k < 2; k++) {
    bracket[k] = cn_max(1 / (1 / options->emissivity + biot * squares[k]), CN_LEAST_EMISSIVITY);
  }
  if (bracket[0] > widest_bracket * bracket[1]) {
    cn_raise(part, CONDNET_ERROR_DATA,
             "radiation: particle %lld is %s, and conducts too poorly to be near one temperature "
             "at %g K. A particle's own resistance is known only for single spheres",
             (long long)particles->id[i], arm > 0 ? "in a body" : "no sphere",
             emitter->temperature);
  }
  return (bracket[0] + bracket[1]) / 2;
}

/* Reflections magnify rounding, and a place differs by that with the frames that came before. */
static Vec4 without_last_digits(Vec4 sphere) {
  const double step = ldexp(1, ilogb(sphere[3]) - 24);
  for (int k = 0; k < 3; k++) {
    sphere[k] = rint(sphere[k] / step) * step;
  }
  return sphere;
}

static bool is_in_window(const Scene *scene, Vec4 point) {
  const Window *window = &scene->window->window;
  const Vec4 at = cn_box_axes(scene->box, point);
  bool inside = true;
  for (int k = 0; k < scene->box->dim; k++) {
    inside &= !window->bounded[k] || (at[k] >= window->lo[k] && at[k] <= window->hi[k]);
  }
  return inside;
}

static void describe(Part *part, const Scene *scene, LocalIndex i, Emitter *emitter) {
  const Particles *particles = scene->particles;
  const Box *box = scene->box;
  const Shape *shape = particles->shape ? &particles->shape[i] : NULL;
  const Vec4 sphere = particles->sphere[i];
  emitter->id = particles->id[i];
  emitter->sphere = cn_box_wrap(box, sphere);
  if (!((shape ? cn_shape_thickness(shape, box->dim) : sphere[3]) > 0)) {
    cn_raise(part, CONDNET_ERROR_DATA,
             "radiation: particle %lld has no thickness, so no ray can meet it: give it a radius",
             (long long)emitter->id);
  }
  if (scene->window->rule == BOUNDARY_WALLS &&
      cn_is_behind_wall(box, scene->window, sphere + emitter->to_node * cn_lane_mask(7))) {
    return;
  }
  emitter->periods += cn_box_periods(box, emitter->sphere - sphere);
  emitter->sphere = without_last_digits(emitter->sphere);
  emitter->area = cn_surface_area(shape, sphere[3], box->dim);
  emitter->temperature = cn_temperature_of(scene->options, particles, i);
  if (emitter->node >= 0 || !is_in_window(scene, sphere)) {
    emitter->emissivity = lowered_emissivity(part, scene, i, emitter);
  }
}

/* Collective. The items of all parts, by rising part. */
static void *gather_all(Part *part, void *items, LocalIndex count, size_t size) {
  if (part->count == 1) {
    return items;
  }
  const LocalIndex sent = cn_local_count(part, (int64_t)count * part->count, "radiating particles");
  int *destination = CN_TAKE(part, LIFE_SCRATCH, sent, int);
  LocalIndex *index = CN_TAKE(part, LIFE_SCRATCH, sent, LocalIndex);
  for (LocalIndex k = 0; k < sent; k++) {
    destination[k] = k / count;
    index[k] = k % count;
  }
  Route route = cn_route_plan(part, LIFE_SCRATCH, sent, destination);
  route.item = index;
  return cn_route_copy(part, &route, LIFE_SCRATCH, items, size);
}

typedef struct IdPlace {
  int64_t id;
  LocalIndex index;
} IdPlace;

static int by_id(const void *left, const void *right) {
  const int64_t a = ((const IdPlace *)left)->id;
  const int64_t b = ((const IdPlace *)right)->id;
  return (a > b) - (a < b);
}

static LocalIndex *order_by_id(Part *part, const Emitter *emitter, LocalIndex count) {
  IdPlace *named = CN_TAKE(part, LIFE_SCRATCH, count, IdPlace);
  for (LocalIndex i = 0; i < count; i++) {
    named[i] = (IdPlace){emitter[i].id, i};
  }
  qsort(named, (size_t)count, sizeof *named, by_id);
  LocalIndex *order = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  for (LocalIndex i = 0; i < count; i++) {
    order[i] = named[i].index;
  }
  cn_give(part, named);
  return order;
}

Emitters cn_emitters_gather(Part *part, const Scene *scene, const Circuit *circuit) {
  const Particles *particles = scene->particles;
  Emitter *own = CN_TAKE(part, LIFE_SCRATCH, particles->count, Emitter);
  tie_to_nodes(part, scene->box, circuit, own);
  for (LocalIndex i = 0; i < particles->count; i++) {
    describe(part, scene, i, &own[i]);
  }
  const int64_t count = (int64_t)cn_reduce_one(part, REDUCE_SUM, particles->count);
  Emitters all = {.count = cn_local_count(part, count, "radiating particles")};
  all.emitter = gather_all(part, own, particles->count, sizeof *own);
  if (particles->shape) {
    all.shape = gather_all(part, particles->shape, particles->count, sizeof(Shape));
  }
  all.by_id = order_by_id(part, all.emitter, all.count);
  return all;
}
