#include "analyses/electrode/electrode.h"
#include "geometry/shapes/shapes.h"

/* In all, and for one particle. */
static const double POINTS = 3e5, FEWEST_POINTS = 24, MOST_POINTS = 2048;

typedef struct Overlap {
  Vec4 branch;
  LocalIndex other;
} Overlap;

static void list_overlaps(Part *part, const Scene *scene, Apportioner *self) {
  const Branches *contacts = &scene->contacts->branches;
  const LocalIndex owned = scene->particles->count;
  LocalIndex *start = self->start = CN_ZEROED(part, LIFE_SCRATCH, owned + 2, LocalIndex);
  self->overlap = CN_TAKE(part, LIFE_SCRATCH,
                          cn_local_count(part, 2 * (int64_t)contacts->count, "contacts"), Overlap);
  for (LocalIndex k = 0; k < contacts->count; k++) {
    start[contacts->pair[k].first + 2]++;
    if (contacts->pair[k].second < owned) {
      start[contacts->pair[k].second + 2]++;
    }
  }
  for (LocalIndex i = 0; i < owned; i++) {
    start[i + 2] += start[i + 1];
  }
  for (LocalIndex k = 0; k < contacts->count; k++) {
    const Pair pair = contacts->pair[k];
    const Vec4 branch = cn_branch(contacts, scene->particles->sphere, scene->contacts->shift, k);
    self->overlap[start[pair.first + 1]++] = (Overlap){branch, pair.second};
    if (pair.second < owned) {
      self->overlap[start[pair.second + 1]++] = (Overlap){-branch, pair.first};
    }
  }
}

Apportioner cn_apportioner_make(Part *part, const Grains *grains, const Coating *coating) {
  const Scene *scene = grains->scene;
  Apportioner self = {grains, coating,
                      .blocks = cn_blocks_of(scene->box, coating, &coating->window)};
  const double thickness =
      (coating->extent[1] - coating->extent[0]) / scene->box->stretch[coating->axis];
  self.slices = (int)cn_max(cn_min(round(2 * thickness / coating->diameter), CN_MOST_SLICES), 1);
  self.density = POINTS / coating->window.volume;
  list_overlaps(part, scene, &self);
  return self;
}

/* Whether a point of particle i, in which it has this power, belongs to it. */
CN_INLINE bool owns(const Apportioner *self, LocalIndex i, Vec4 offset, double power) {
  const Particles *particles = self->grains->scene->particles;
  for (LocalIndex k = self->start[i]; k < self->start[i + 1]; k++) {
    const LocalIndex other = self->overlap[k].other;
    const Vec4 from_other = offset - self->overlap[k].branch;
    const double r = particles->sphere[other][3];
    const double outer = cn_dot3(from_other, from_other) - r * r;
    if (outer < 0 &&
        (particles->shape ? cn_shape_power(&particles->shape[other], from_other) : outer) < power) {
      return false;
    }
  }
  return true;
}

/* Where a point lies. */
typedef struct Location {
  bool has_cell; /* it is not behind a wall of the power diagram */
  bool in_column, in_window;
  int block, slice;
} Location;

CN_INLINE Location locate(const Apportioner *self, Vec4 point) {
  const Coating *coating = self->coating;
  const Window *window = self->blocks.window;
  const int axis = coating->axis;
  const Vec4 at = cn_box_axes(self->blocks.box, point);
  const Vec4 place = cn_blocks_place(&self->blocks, point);
  Location where = {true, true, true, .block = cn_block_at(&self->blocks, place)};
  for (int k = 0; k < 3; k++) {
    if (window->bounded[k]) {
      const bool inside = place[k] >= 0 && place[k] < 1;
      where.has_cell &= at[k] >= self->grains->wall[k][0] && at[k] <= self->grains->wall[k][1];
      where.in_column &= inside || k == axis;
      where.in_window &= inside;
    }
  }
  double height = (at[axis] - coating->extent[0]) / (coating->extent[1] - coating->extent[0]);
  height -= window->bounded[axis] ? 0 : floor(height);
  where.slice = where.in_column && height >= 0 && height < 1 ? (int)(height * self->slices) : -1;
  return where;
}

static void add_volume(Location where, double volume, Portions *portions) {
  portions->whole += volume;
  portions->volume[where.block] += where.in_window ? volume : 0;
  portions->column[where.block] += where.in_column ? volume : 0;
  if (where.slice >= 0) {
    portions->slice[where.slice] += volume;
  }
}

static void scale(double *values, int count, double factor) {
  for (int k = 0; k < count; k++) {
    values[k] *= factor;
  }
}

/* What no point has found lies at the centre. */
static void scale_to_cell(const Apportioner *self, LocalIndex i, double surface,
                          Portions *portions) {
  const Measures *cell = &self->grains->cell[i];
  const Location centre = locate(self, self->grains->scene->particles->sphere[i]);
  if (portions->whole == 0) {
    add_volume(centre, 1, portions);
  }
  if (surface == 0) {
    surface = 1;
    portions->surface[centre.block] = centre.in_window;
  }
  const double factor = cell->solid / portions->whole;
  portions->whole = cell->solid;
  scale(portions->volume, CN_MOST_BLOCKS, factor);
  scale(portions->column, CN_MOST_BLOCKS, factor);
  scale(portions->slice, self->slices, factor);
  scale(portions->surface, CN_MOST_BLOCKS, cell->surface / surface);
}

void cn_portions_find(const Apportioner *self, LocalIndex i, Portions *portions) {
  const Particles *particles = self->grains->scene->particles;
  *portions = (Portions){0};
  Shape shape = cn_particle_shape(particles, i);
  for (int k = 0; k < 3 && shape.kind == SHAPE_SPHERE; k++) {
    shape.axis[k] = cn_lane_mask(1U << (self->coating->axis + k) % 3);
  }
  const double volume = cn_shape_volume(&shape, 3);
  const int count = (int)cn_min(cn_max(volume * self->density, FEWEST_POINTS), MOST_POINTS);
  double surface = 0;
  for (int k = 0; k < count && volume > 0; k++) {
    double unit[3];
    cn_even_point((uint64_t)particles->id[i], k, count, unit);
    const Vec4 inner = cn_shape_inner_point(&shape, unit);
    Location where = locate(self, particles->sphere[i] + inner);
    if (where.has_cell && owns(self, i, inner, cn_shape_power(&shape, inner))) {
      add_volume(where, volume / count, portions);
    }
    const SurfaceElement outer = cn_shape_surface_point(&shape, unit);
    where = locate(self, particles->sphere[i] + outer.offset);
    if (where.has_cell && owns(self, i, outer.offset, 0)) {
      surface += outer.area / count;
      portions->surface[where.block] += where.in_window ? outer.area / count : 0;
    }
  }
  if (self->grains->cell) {
    scale_to_cell(self, i, surface, portions);
  }
}
