/* Resistance along fibres. A fibre becomes a row of nodes on its axis, its stations: one at its
 * centre, which stands for the particle, and one at each contact. One that does not conduct, or is
 * in an electrode or a larger body, stays whole. */
#include <stdlib.h>

#include "base/array.h"
#include "geometry/particles/particles.h"
#include "models/laws/law.h"
#include "models/model.h"

/* The centre, and the two tips or the two places at the walls. */
enum { OWN_STATIONS = 3 };

/* Contacts nearer than this share of the half length have one station. */
static const double least_step = 1e-9;

/* The conductors are the nodes of the circuit as it was. */
typedef struct Division {
  Part *part;
  const CondnetOptions *options;
  const Box *box;
  const Circuit *old;
  LocalIndex *fibre; /* the particle of each conductor that is divided, or -1 */
  LocalIndex *start; /* each conductor's first station */
  double *along;
} Division;

/* Of a conductor of another part, for its station nearest to a place. */
typedef struct Query {
  double along;
  int64_t conductor;
} Query;

static LocalIndex nearest_station(const double *along, LocalIndex first, LocalIndex last,
                                  double place) {
  while (first < last) {
    const LocalIndex middle = first + (last - first) / 2;
    const bool beyond = place > (along[middle] + along[middle + 1]) / 2;
    first = beyond ? middle + 1 : first;
    last = beyond ? last : middle;
  }
  return first;
}

static LocalIndex station_of(const Division *division, LocalIndex conductor, double place) {
  return nearest_station(division->along, division->start[conductor],
                         division->start[conductor + 1] - 1, place);
}

/* A bond joins the centres. */
static double place_of_end(const Circuit *circuit, LocalIndex branch, int end) {
  const Origin origin = cn_circuit_origin(circuit, branch);
  const Contacts *list = cn_origin_list(circuit, origin);
  return list && list->touch ? list->touch[origin.index].along[end] : 0;
}

/* The point nearest to the wall, or where the axis passes through it. */
static double place_at_wall(const Shape *shape, Vec4 normal, double distance, int dim) {
  const double tip = cn_shape_touch_wall(shape, normal, distance, dim).along[0];
  const double rise = tip * cn_dot3(shape->axis[0], normal);
  return rise > cn_max(distance, 0) ? tip * (cn_max(distance, 0) / rise) : tip;
}

static LocalIndex *choose_fibres(Part *part, const Circuit *circuit) {
  const Particles *particles = circuit->particles;
  LocalIndex *fibre = CN_TAKE(part, LIFE_SCRATCH, circuit->nodes.count, LocalIndex);
  for (LocalIndex i = 0; i < particles->count; i++) {
    const LocalIndex v = cn_circuit_node(circuit, i);
    const bool alone = i == 0 || cn_circuit_node(circuit, i - 1) != v;
    const bool conducts = !particles->scale || particles->scale[i] > 0;
    const bool held = particles->electrode && particles->electrode[i];
    const Shape *shape = &particles->shape[i];
    fibre[v] =
        shape->kind == SHAPE_FIBRE && shape->half[0] > 0 && alone && conducts && !held ? i : -1;
  }
  return fibre;
}

/* A face cuts a fibre up to its tips; nothing else tells them from its last contacts. */
static double outer_place(const Division *division, const CondnetFrame *frame, LocalIndex i,
                          int side) {
  const CondnetOptions *options = division->options;
  const Box *box = division->box;
  const Shape *shape = &division->old->particles->shape[i];
  const double sense = side ? 1 : -1;
  if (options->boundary != BOUNDARY_WALLS) {
    const bool has_faces = box->periodic[0] + box->periodic[1] + box->periodic[2] < box->dim;
    return has_faces && options->boundary != BOUNDARY_ELECTRODES ? sense * shape->half[0] : 0;
  }
  const int axis = options->plate_axis;
  const double at = cn_box_axes(box, division->old->particles->sphere[i])[axis];
  const double plane = cn_varying_value(&options->wall[side], frame->wall[side]);
  const double distance = sense * (plane - at) / box->stretch[axis];
  return distance <= 2 * cn_shape_bound(shape) + options->gap
             ? place_at_wall(shape, sense / box->stretch[axis] * box->gradient[axis], distance,
                             box->dim)
             : 0;
}

/* Lists every place of every conductor, in no order and with repeats. */
static void list_places(Division *division, const CondnetFrame *frame) {
  Part *part = division->part;
  const Branches *branches = &division->old->branch_set.branches;
  const LocalIndex count = division->old->nodes.count;
  LocalIndex *start = division->start = CN_ZEROED(part, LIFE_SCRATCH, count + 2, LocalIndex);
  cn_local_count(part, OWN_STATIONS * (int64_t)count + 2 * (int64_t)branches->count, "fibre nodes");
  for (LocalIndex k = 0; k < 2 * branches->count; k++) {
    const LocalIndex v = k % 2 ? branches->pair[k / 2].second : branches->pair[k / 2].first;
    if (v < count && division->fibre[v] >= 0) {
      start[v + 2]++;
    }
  }
  for (LocalIndex v = 0; v < count; v++) {
    start[v + 2] += start[v + 1] + (division->fibre[v] >= 0 ? OWN_STATIONS : 1);
  }
  double *along = division->along = CN_TAKE(part, LIFE_SCRATCH, start[count + 1], double);
  for (LocalIndex v = 0; v < count; v++) {
    along[start[v + 1]++] = 0;
    for (int side = 0; side < 2 && division->fibre[v] >= 0; side++) {
      along[start[v + 1]++] = outer_place(division, frame, division->fibre[v], side);
    }
  }
  for (LocalIndex k = 0; k < 2 * branches->count; k++) {
    const LocalIndex v = k % 2 ? branches->pair[k / 2].second : branches->pair[k / 2].first;
    if (v < count && division->fibre[v] >= 0) {
      along[start[v + 1]++] = place_of_end(division->old, k / 2, k % 2);
    }
  }
}

static void sort_and_merge_places(Division *division) {
  const LocalIndex count = division->old->nodes.count;
  double *along = division->along;
  LocalIndex kept = 0;
  for (LocalIndex v = 0; v < count; v++) {
    const LocalIndex first = division->start[v];
    const LocalIndex end = division->start[v + 1];
    const LocalIndex i = division->fibre[v];
    const double step = i < 0 ? 0 : least_step * division->old->particles->shape[i].half[0];
    qsort(along + first, (size_t)(end - first), sizeof *along, cn_compare_doubles);
    division->start[v] = kept;
    for (LocalIndex k = first; k < end; k++) {
      const double place = fabs(along[k]) <= step ? 0 : along[k];
      if (k == first || place - along[kept - 1] > step) {
        along[kept++] = place;
      }
    }
  }
  division->start[count] = kept;
}

/* Only the centre has the particle's size and its id, so only it can name a cluster. */
static Particles make_nodes(const Division *division) {
  const Particles *conductors = &division->old->nodes;
  Particles nodes = {.count = division->start[conductors->count]};
  nodes.sphere = CN_TAKE(division->part, LIFE_FRAME, nodes.count, Vec4);
  nodes.id = CN_TAKE(division->part, LIFE_FRAME, nodes.count, int64_t);
  for (LocalIndex v = 0; v < conductors->count; v++) {
    for (LocalIndex s = division->start[v]; s < division->start[v + 1]; s++) {
      nodes.sphere[s] = conductors->sphere[v];
      nodes.id[s] = conductors->id[v];
      if (division->along[s] != 0) {
        const Vec4 axis = division->old->particles->shape[division->fibre[v]].axis[0];
        nodes.sphere[s] = (nodes.sphere[s] + division->along[s] * axis) * cn_lane_mask(7);
        nodes.id[s] = INT64_MAX;
      }
    }
  }
  return nodes;
}

/* Collective. Turns each query, of a conductor or a ghost of one, into a node; makes the ghosts. */
static LocalIndex *answer_queries(const Division *division, Particles *nodes, LocalIndex count,
                                  const Query *query) {
  Part *part = division->part;
  const Particles *conductors = &division->old->nodes;
  Query *foreign = CN_TAKE(part, LIFE_SCRATCH, count, Query);
  int *owner = CN_TAKE(part, LIFE_SCRATCH, count, int);
  LocalIndex asked = 0;
  for (LocalIndex k = 0; k < count; k++) {
    if (query[k].conductor >= conductors->count) {
      const GlobalIndex key = conductors->key[query[k].conductor];
      owner[asked] = cn_key_part(key);
      foreign[asked++] = (Query){query[k].along, cn_key_node(key)};
    }
  }
  const Route route = cn_route_plan(part, LIFE_SCRATCH, asked, owner);
  const Query *received = cn_route_move(part, &route, foreign, sizeof *foreign);
  GlobalIndex *answer = CN_TAKE(part, LIFE_SCRATCH, route.in.items, GlobalIndex);
  for (LocalIndex k = 0; k < route.in.items; k++) {
    answer[k] = cn_key(part->index,
                       station_of(division, (LocalIndex)received[k].conductor, received[k].along));
  }
  GlobalIndex *key = CN_TAKE(part, LIFE_SCRATCH, asked, GlobalIndex);
  GlobalIndex *wanted = CN_TAKE(part, LIFE_SCRATCH, asked, GlobalIndex);
  cn_route_answer(part, &route, answer, key, sizeof *key);
  for (LocalIndex k = 0; k < asked; k++) {
    wanted[k] = key[k];
  }
  cn_ghosts_include(part, nodes, asked, wanted);
  LocalIndex *node = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  for (LocalIndex k = 0; k < count; k++) {
    node[k] = query[k].conductor >= conductors->count
                  ? cn_ghosts_search(nodes, *key++)
                  : station_of(division, (LocalIndex)query[k].conductor, query[k].along);
  }
  return node;
}

/* Collective. The node at the second end of each branch, and then the centre of each particle. */
static LocalIndex *find_nodes(const Division *division, Particles *nodes) {
  const Circuit *old = division->old;
  const Branches *branches = &old->branch_set.branches;
  const LocalIndex particles = old->particles->count + old->particles->ghost_count;
  const LocalIndex count =
      cn_local_count(division->part, (int64_t)branches->count + particles, "fibre nodes");
  Query *query = CN_TAKE(division->part, LIFE_SCRATCH, count, Query);
  for (LocalIndex k = 0; k < branches->count; k++) {
    query[k] = (Query){place_of_end(old, k, 1), branches->pair[k].second};
  }
  for (LocalIndex i = 0; i < particles; i++) {
    query[branches->count + i] = (Query){0, cn_circuit_node(old, i)};
  }
  return answer_queries(division, nodes, count, query);
}

/* The conductance of a unit length. */
static double axial_conductance(const Division *division, LocalIndex i) {
  const CondnetOptions *options = division->options;
  const Particles *particles = division->old->particles;
  const double scale = particles->scale ? particles->scale[i] : 1;
  const double radius = particles->shape[i].radius;
  if (options->axial_resistance > 0) {
    return scale / options->axial_resistance;
  }
  if (radius == 0) {
    cn_raise(division->part, CONDNET_ERROR_DATA,
             "particle %lld is a fibre of radius 0, so `axial conductivity` gives it no "
             "conductance: use `axial resistance R`",
             (long long)particles->id[i]);
  }
  return scale * options->axial_conductivity *
         (division->box->dim == 3 ? M_PI * radius * radius : 2 * radius);
}

/* Lists the old branches and the spans between stations by rising first node. */
static void connect_stations(const Division *division, const LocalIndex *second, Circuit *circuit) {
  Part *part = division->part;
  const Circuit *old = division->old;
  const Branches *branches = &old->branch_set.branches;
  const LocalIndex stations = circuit->nodes.count;
  const LocalIndex spans = stations - old->nodes.count;
  Branches all = {.count = cn_local_count(part, (int64_t)branches->count + spans, "branches")};
  all.pair = CN_TAKE(part, LIFE_FRAME, all.count, Pair);
  all.image = CN_TAKE(part, LIFE_FRAME, all.count, Image);
  all.g = CN_TAKE(part, LIFE_FRAME, all.count, double);
  Origin *origin = CN_TAKE(part, LIFE_FRAME, all.count, Origin);
  LocalIndex *first = CN_TAKE(part, LIFE_SCRATCH, branches->count, LocalIndex);
  LocalIndex *place = CN_ZEROED(part, LIFE_SCRATCH, stations + 1, LocalIndex);
  for (LocalIndex k = 0; k < branches->count; k++) {
    first[k] = station_of(division, branches->pair[k].first, place_of_end(old, k, 0));
    place[first[k] + 1]++;
  }
  for (LocalIndex v = 0; v < old->nodes.count; v++) {
    const LocalIndex i = division->fibre[v];
    const double per_length = i < 0 ? 0 : axial_conductance(division, i);
    for (LocalIndex s = division->start[v]; s < division->start[v + 1]; s++) {
      const bool has_span = s + 1 < division->start[v + 1];
      place[s + 1] += place[s] + has_span;
      if (has_span) {
        const LocalIndex k = place[s]++;
        all.pair[k] = (Pair){s, s + 1};
        all.image[k] = cn_image_home(&old->branch_set.images);
        all.g[k] = cn_conductance_in_range(
            part, per_length / (division->along[s + 1] - division->along[s]));
        circuit->branch_set.all_conduct &= all.g[k] > 0;
        origin[k] = (Origin){CONDNET_KIND_AXIAL, .index = i};
      }
    }
  }
  for (LocalIndex k = 0; k < branches->count; k++) {
    const LocalIndex to = place[first[k]]++;
    all.pair[to] = (Pair){first[k], second[k]};
    all.image[to] = branches->image[k];
    all.g[to] = branches->g[k];
    origin[to] = cn_circuit_origin(old, k);
  }
  circuit->branch_set.branches = all;
  circuit->branch_set.touch = NULL;
  circuit->origin = origin;
}

/* Collective. A station belongs to the particles of its conductor. */
static NodeMap map_stations(const Division *division, const Particles *nodes,
                            const LocalIndex *centres) {
  Part *part = division->part;
  const Circuit *old = division->old;
  const Particles *particles = old->particles;
  const LocalIndex total = particles->count + particles->ghost_count;
  const LocalIndex entries =
      cn_local_count(part, (int64_t)nodes->count + particles->count, "fibre nodes");
  LocalIndex *start = CN_ZEROED(part, LIFE_FRAME, nodes->count + 1, LocalIndex);
  LocalIndex *particle = CN_TAKE(part, LIFE_FRAME, entries, LocalIndex);
  Vec4 *offset = CN_TAKE(part, LIFE_FRAME, nodes->count + nodes->ghost_count, Vec4);
  for (LocalIndex v = 0, entry = 0; v < old->nodes.count; v++) {
    const LocalIndex first = cn_circuit_particle(old, v);
    for (LocalIndex s = division->start[v]; s < division->start[v + 1]; s++) {
      for (LocalIndex i = first; i < particles->count && cn_circuit_node(old, i) == v; i++) {
        particle[entry++] = i;
      }
      start[s + 1] = entry;
      offset[s] = division->along[s] * particles->shape[first].axis[0];
    }
  }
  cn_halo_update(part, &nodes->halo, offset, nodes->count, sizeof *offset);
  LocalIndex *centre = CN_TAKE(part, LIFE_FRAME, total, LocalIndex);
  for (LocalIndex i = 0; i < total; i++) {
    centre[i] = centres[i];
  }
  return (NodeMap){start, particle, .centre = centre, .periods = old->map.periods,
                   .offset = offset};
}

/* Collective. A fibre touches a wall by the station nearest to it. */
static Walls touch_walls(const Division *division, const Scene *scene) {
  const Region *window = scene->window;
  const Particles *particles = scene->particles;
  const Walls walls = cn_walls_touch(division->part, scene, division->old);
  for (LocalIndex k = 0; k < walls.count; k++) {
    WallContact *contact = &walls.contact[k];
    const LocalIndex i = contact->particle;
    const double sense = contact->side ? 1 : -1;
    const double to_wall = cn_region_to_terminal(window, particles->sphere[i], contact->side);
    contact->node = station_of(division, contact->node,
                               place_at_wall(&particles->shape[i], sense * window->plate_normal,
                                             sense * to_wall, scene->box->dim));
  }
  return walls;
}

static Circuit build(Part *part, const Scene *scene, void *state) {
  (void)state;
  const Circuit old = cn_circuit_of_contacts(part, scene);
  Division division = {part, scene->options, scene->box, &old, .fibre = choose_fibres(part, &old)};
  list_places(&division, scene->frame);
  sort_and_merge_places(&division);
  Circuit circuit = old;
  circuit.is_transient = true;
  circuit.nodes = make_nodes(&division);
  const LocalIndex *found = find_nodes(&division, &circuit.nodes);
  connect_stations(&division, found, &circuit);
  circuit.map = map_stations(&division, &circuit.nodes, found + old.branch_set.branches.count);
  circuit.walls = touch_walls(&division, scene);
  return circuit;
}

static bool suits(Part *part, const Scene *scene) {
  (void)part;
  return scene->particles->shape && cn_has_axial(scene->options);
}

const Model cn_model_fibres = {"fibres", MEDIUM_CONTACTS, FEATURE_ALL, .suits = suits,
                               .build = build};
