#include "models/radiation/internal.h"

/* The noise in K falls with the number of all paths, and its bias with that from each particle. */
enum { LEAST_PATHS = 1 << 16, MOST_FOR_LOOSE = 3, LEAST_PATHS_EACH = 8, WALL_PATHS = 1 << 15 };
enum { PILOT_POINTS = 512, MOST_TRIES = 32, MOST_PERIODS = 16, MOST_FOLDS = 64 };

typedef struct PathSampler {
  Part *part;
  const Scene *scene;
  const Enclosure *enclosure;
  Tracer tracer;
  double tries; /* points drawn on a particle of no more than the mean area */
  double unit;  /* of length, in metres */
  Vec4 most_periods;
  SampledExchange exchange;
} PathSampler;

/* Relative to its centre. */
static Vec4 draw_point(const Enclosure *enclosure, LocalIndex i, Random *random) {
  return cn_surface_point(cn_emitter_shape(&enclosure->emitters, i),
                          enclosure->emitters.emitter[i].sphere[3], enclosure->box->dim, random);
}

/* The share of the particles' area that is exposed, roughly. The same on all parts. */
static double exposed_share(const Enclosure *enclosure) {
  const Emitters *emitters = &enclosure->emitters;
  Random random = cn_random_start(0);
  double areas[2] = {0};
  for (int k = 0; k < PILOT_POINTS; k++) {
    const LocalIndex i = emitters->by_id[(LocalIndex)(cn_random_unit(&random) * emitters->count)];
    const Emitter *emitter = &emitters->emitter[i];
    if (emitter->area > 0) {
      const Vec4 point = emitter->sphere + draw_point(enclosure, i, &random);
      areas[cn_is_exposed(enclosure, point)] += emitter->area;
    }
  }
  return areas[0] > 0 ? cn_max(areas[1] / (areas[0] + areas[1]), 1.0 / MOST_TRIES) : 1;
}

static double tries_of(const PathSampler *sampler, const Emitter *emitter) {
  const double size = emitter->area * sampler->enclosure->count / sampler->enclosure->area;
  return emitter->node >= 0 && emitter->area > 0 ? rint(sampler->tries * cn_max(size, 1)) : 0;
}

/* Paths for each area of a black surface that emits as much. */
static double density_of(const PathSampler *sampler, const Emitter *emitter) {
  return tries_of(sampler, emitter) / (emitter->emissivity * emitter->area);
}

/* A branch through very many periods becomes a shorter one of the same direction and g d². */
static void add_branch(PathSampler *sampler, const Emitter *from, const Emitter *to, Vec4 periods,
                       double g) {
  periods += to->periods - from->periods;
  if (from->node == to->node && cn_dot3(periods, periods) == 0) {
    return;
  }
  const Vec4 excess = cn_magnitudes(periods) / sampler->most_periods;
  const double most = cn_max(excess[0], cn_max(excess[1], excess[2]));
  if (most > 1) {
    const Box *box = sampler->scene->box;
    const Vec4 direct = (to->sphere + to->to_node) - (from->sphere + from->to_node) -
                        cn_box_shift(box, to->periods - from->periods);
    const Vec4 branch = direct + cn_box_shift(box, periods);
    periods = cn_box_periods(box, branch / most - direct);
    const Vec4 shorter = direct + cn_box_shift(box, periods);
    g *= cn_dot3(branch, branch) / cn_dot3(shorter, shorter);
  }
  CN_ARRAY_ADD(sampler->part, &sampler->exchange.branches, GlobalBranch) =
      (GlobalBranch){{from->node, to->node}, cn_winding_pack(periods), .g = g};
}

/* The stretch of a line that is in the window, as the boundary rule cuts any branch. */
static Stretch cut_line(const Scene *scene, Vec4 from, Vec4 line) {
  Region region = *scene->window;
  region.place = (Vec4[2]){cn_box_axes(scene->box, from), cn_box_axes(scene->box, from + line)};
  region.role = (uint8_t[2]){ROLE_OUTSIDE, ROLE_OUTSIDE};
  return cn_region_cut(&region, 0, 1);
}

static void add_passing(PathSampler *sampler, Vec4 line, double g, Faces faces) {
  Passing *passing = &sampler->exchange.passing;
  const Vec4 along = cn_along_fields(sampler->scene->window, line);
  Dyads energy = {{0}, {0}};
  cn_dyads_add(&energy, g * along, along);
  cn_dyads_flush(&energy, 1, passing->energy);
  passing->spans |= cn_faces_joined(faces);
  /* Its lines run along the periodic axes too. */
  for (int k = 0; k < 3 && g > 0; k++) {
    passing->spans |= (unsigned)(sampler->scene->box->periodic[k] && along[k] != 0) << k;
  }
}

static void add_held(PathSampler *sampler, const Emitter *from, WallContact contact) {
  contact.node = cn_key_node(from->node);
  contact.is_radiation = true;
  CN_ARRAY_ADD(sampler->part, &sampler->exchange.held, WallContact) = contact;
}

/* A branch from a node to a point outside the window that has none. */
static void add_leaving(PathSampler *sampler, const Emitter *from, Vec4 line, double g) {
  const Stretch stretch = cut_line(sampler->scene, from->sphere + from->to_node, line);
  const double share = stretch.end - stretch.begin;
  if (share > 0 && stretch.begin > 0) {
    add_passing(sampler, line, g * share, stretch.begin_faces | stretch.end_faces);
  } else if (share > 0 && stretch.end_faces) {
    const int face = __builtin_ctz(stretch.end_faces);
    add_held(sampler, from,
             (WallContact){.side = face % 2,
                           .axis = face / 2,
                           .g = g / share,
                           .reach = share * line,
                           .share = (float)share});
  }
}

/* Between its two ends a line may cross whole mirror images of the window. Each stands for a line
 * from one image to another that crosses the window itself. */
static void add_crossings(PathSampler *sampler, Vec4 at, Vec4 line, double g) {
  const Enclosure *enclosure = sampler->enclosure;
  const Box *box = enclosure->box;
  double left = 1;
  for (int fold = 0; fold < MOST_FOLDS; fold++) {
    const Vec4 place = cn_box_axes(box, at);
    const Vec4 rate = cn_enclosure_rates(enclosure, line);
    double share = left;
    int axis = -1;
    for (int k = 0; k < 3; k++) {
      const double to_end =
          ((rate[k] > 0 ? enclosure->hi[k] : enclosure->lo[k]) - place[k]) / rate[k];
      if (enclosure->ending[k] == ENDING_OPEN && rate[k] != 0 && to_end < share) {
        share = cn_max(to_end, 0);
        axis = k;
      }
    }
    if (axis < 0) {
      return;
    }
    if (fold > 0) {
      const Stretch stretch = cut_line(sampler->scene, at, share * line);
      const double weight = fold + 1 < MOST_FOLDS ? share : left; /* the last stands for the rest */
      add_passing(sampler, line, g * weight * (stretch.end - stretch.begin),
                  stretch.begin_faces | stretch.end_faces);
    }
    at += share * line;
    left -= share;
    line -= 2 * rate[axis] / (box->stretch[axis] * box->stretch[axis]) * box->gradient[axis];
  }
}

/* A path could have been drawn from either end that emits, so its weight is one over the sum of
 * their densities. */
static void add_path(PathSampler *sampler, const Emitter *from, Vec4 start, const RayPath *path) {
  const double density = density_of(sampler, from);
  if (path->fate != FATE_PARTICLE) {
    const double h = cn_black_exchange(from->temperature, from->temperature) * sampler->unit;
    add_held(sampler, from, (WallContact){.side = path->fate == FATE_UPPER_WALL, .g = h / density});
    return;
  }
  const Emitter *to = &sampler->enclosure->emitters.emitter[path->emitter];
  const double h = cn_black_exchange(from->temperature, to->temperature) * sampler->unit;
  const double g = h / (density + density_of(sampler, to));
  if (!path->is_beyond && to->node >= 0) {
    add_branch(sampler, from, to, path->periods, g);
    return;
  }
  const Vec4 line = start - from->to_node + path->travel;
  add_leaving(sampler, from, line, h / density);
  add_crossings(sampler, from->sphere + from->to_node, line, g);
}

/* Each path has a seed of its own, so a small move changes only the paths that it touches. */
static Random seed_of(int64_t id, int64_t path) {
  return cn_random_start((int64_t)(cn_random_start(id).state + (uint64_t)path));
}

static void emit_from_particle(PathSampler *sampler, LocalIndex i) {
  const Enclosure *enclosure = sampler->enclosure;
  const Emitter *emitter = &enclosure->emitters.emitter[i];
  const int64_t tries = (int64_t)tries_of(sampler, emitter);
  for (int64_t k = 0; k < tries; k++) {
    Random random = seed_of(emitter->id, k);
    const Vec4 start = draw_point(enclosure, i, &random);
    if (cn_is_exposed(enclosure, emitter->sphere + start)) {
      const Vec4 normal = cn_surface_normal(cn_emitter_shape(&enclosure->emitters, i), start);
      const RayPath path =
          cn_path_trace(&sampler->tracer, emitter->sphere + start, normal, &random);
      if (path.fate != FATE_LOST) {
        add_path(sampler, emitter, start, &path);
      }
    }
  }
}

static double mean_temperature(const Enclosure *enclosure) {
  const Emitters *emitters = &enclosure->emitters;
  double sum = 0;
  for (LocalIndex k = 0; k < emitters->count; k++) {
    const Emitter *emitter = &emitters->emitter[emitters->by_id[k]];
    sum += emitter->area * emitter->temperature;
  }
  return sum / enclosure->area;
}

/* The particles have drawn their own exchange with the walls. This is that from wall to wall. */
static void emit_from_wall(PathSampler *sampler) {
  const Enclosure *enclosure = sampler->enclosure;
  const Region *region = sampler->scene->window;
  double arrived = 0;
  for (int k = sampler->part->index; k < WALL_PATHS; k += sampler->part->count) {
    Random random = seed_of(INT64_MIN, k);
    Vec4 axes = enclosure->lo;
    for (int axis = 0; axis < enclosure->box->dim; axis++) {
      const double share = axis == region->plate_axis ? 0 : cn_random_unit(&random);
      axes[axis] += share * (enclosure->hi[axis] - enclosure->lo[axis]);
    }
    const Vec4 point = cn_enclosure_point(enclosure, axes);
    arrived += cn_is_exposed(enclosure, point) &&
               cn_path_trace(&sampler->tracer, point, region->plate_normal, &random).fate ==
                   FATE_UPPER_WALL;
  }
  if (arrived > 0) {
    const double temperature = mean_temperature(enclosure);
    const double length = 2 * region->half_length;
    const double emitted = cn_black_exchange(temperature, temperature) * sampler->unit *
                           sampler->tracer.wall_emissivity * enclosure->volume / length;
    add_passing(sampler, length * region->plate_normal, emitted * arrived / WALL_PATHS,
                (Faces)(3U << 2 * region->plate_axis));
  }
}

/* As far along each periodic axis, and few enough images for their numbering. */
static Vec4 most_periods(const Box *box) {
  double product = 1;
  int axes = 0;
  for (int k = 0; k < 3; k++) {
    product *= box->periodic[k] ? box->hi[k] - box->lo[k] : 1;
    axes += box->periodic[k];
  }
  Vec4 most = {1, 1, 1, 1};
  for (int k = 0; k < 3; k++) {
    if (box->periodic[k]) {
      most[k] = cn_max(1, MOST_PERIODS * pow(product, 1.0 / axes) / (box->hi[k] - box->lo[k]));
    }
  }
  return most;
}

SampledExchange cn_exchange_sample(Part *part, const Scene *scene, const Enclosure *enclosure) {
  if (enclosure->count == 0) {
    return (SampledExchange){0};
  }
  const double exposed = exposed_share(enclosure);
  const bool is_3d = scene->box->dim == 3;
  const double free_path = (is_3d ? 4 : M_PI) * enclosure->volume / (exposed * enclosure->area);
  const double mean_area = enclosure->area / enclosure->count;
  const double radius = is_3d ? sqrt(mean_area / (4 * M_PI)) : mean_area / (2 * M_PI);
  /* The paths of a loose packing differ more in length, and so are noisier. */
  const double paths = LEAST_PATHS * cn_max(1, cn_min(free_path / radius, MOST_FOR_LOOSE));
  PathSampler sampler = {part,
                         scene,
                         enclosure,
                         {enclosure, scene->options->emissivity, free_path},
                         cn_max(LEAST_PATHS_EACH, paths / enclosure->count) / exposed,
                         scene->options->metres,
                         .most_periods = most_periods(scene->box)};
  for (LocalIndex i = 0; i < enclosure->emitters.count; i++) {
    const GlobalIndex node = enclosure->emitters.emitter[i].node;
    if (node >= 0 && cn_key_part(node) == part->index) {
      emit_from_particle(&sampler, i);
    }
  }
  if (scene->window->rule == BOUNDARY_WALLS) {
    emit_from_wall(&sampler);
  }
  return sampler.exchange;
}
