/* A Verlet list. Each particle looks only for smaller ones, so a few large particles do not widen
 * the search of the others. */
#include <string.h>

#include "generators/random/internal.h"

/* Over the mean of a particle's least semi-axis and of everyone's. */
static const double SKIN = 0.2;
/* The radians by which a shape may turn besides. */
static const double FREE_TURN = 0.04;

bool cn_springs_reserve(Springs *springs, Assembly *assembly, int64_t capacity) {
  Spring *spring = CN_SCRATCH(assembly->arena, capacity, Spring);
  Vec4 *normal = CN_SCRATCH(assembly->arena, assembly->has_shapes ? capacity : 1, Vec4);
  if (!spring || !normal) {
    assembly->out_of_memory = true;
    return false;
  }
  if (springs->spring) {
    memcpy(spring, springs->spring, (size_t)springs->count * sizeof *spring);
    cn_arena_set_lifetime(springs->spring, LIFE_IDLE);
    cn_arena_set_lifetime(springs->normal, LIFE_IDLE);
  }
  memset(normal, 0, (assembly->has_shapes ? (size_t)capacity : 1) * sizeof *normal);
  *springs = (Springs){spring, normal, springs->count, capacity};
  return true;
}

static bool has_moved_too_far(const Assembly *assembly) {
  const Vec4 *now = assembly->descent.x;
  const Vec4 *then = assembly->listed_at;
  const int32_t count = assembly->count;
  const double dilation = cn_assembly_dilation(assembly);
  const double shrinkage = cn_max(1 - dilation / then[cn_assembly_last(assembly)][0], 0);
  for (int32_t p = 0; p < count; p++) {
    const Vec4 move = dilation * (now[p] - then[p]);
    double room = assembly->skin[p];
    if (assembly->has_shapes) {
      const Shape *shape = &assembly->shape[p];
      room -= shrinkage * (cn_shape_bound(shape) + room) +
              shape->half[0] * cn_norm(cn_unit(now[count + p]) - cn_unit(then[count + p]));
    } else {
      room -= shrinkage * room * (1 + 2 / SKIN); /* a radius is at most 2 / SKIN skins */
    }
    if (room < 0 || cn_dot3(move, move) > room * room) {
      return true;
    }
  }
  return false;
}

static void set_skins(Assembly *assembly) {
  double mean = 0;
  for (int32_t p = 0; p < assembly->count; p++) {
    mean += cn_shape_thickness(&assembly->shape[p], assembly->dim) / assembly->count;
  }
  for (int32_t p = 0; p < assembly->count; p++) {
    const Shape *shape = &assembly->shape[p];
    const double thickness = (cn_shape_thickness(shape, assembly->dim) + mean) / 2;
    assembly->skin[p] =
        (float)(assembly->has_shapes ? 1.5 * SKIN * thickness + FREE_TURN * shape->half[0]
                                     : SKIN * thickness);
  }
}

static double range_of(const Assembly *assembly, int32_t p) {
  return cn_shape_bound(&assembly->shape[p]) + assembly->skin[p];
}

/* Most long shapes are parted along the normal to both long axes, which is quick to try. */
CN_INLINE bool pass_each_other(const Shape *a, const Shape *b, Vec4 branch, double skin) {
  const Vec4 across = cn_cross(a->axis[0], b->axis[0]);
  const double apart = cn_dot3(across, branch);
  const double widths = a->half[1] + a->radius + b->half[1] + b->radius + skin;
  return apart * apart > widths * widths * cn_dot3(across, across) + 1e-20;
}

/* `shift` leads from the second's wrapped place to the image that is meant. */
static void consider(Assembly *assembly, int32_t first, int32_t second, const int shift[3]) {
  const double ranges[2] = {range_of(assembly, first), range_of(assembly, second)};
  const int precedence =
      first != second ? first - second : (shift[2] * 1024 + shift[1]) * 1024 + shift[0];
  if (ranges[1] > ranges[0] || (ranges[1] == ranges[0] && precedence <= 0)) {
    return;
  }
  const Vec4 *place = assembly->descent.x;
  const double *from = assembly->wrapped[first].at;
  const double *to = assembly->wrapped[second].at;
  const Vec4 offset = (Vec4){to[0] - from[0], to[1] - from[1], to[2] - from[2], 0} +
                      assembly->side * (Vec4){shift[0], shift[1], shift[2], 0};
  const double reach = (ranges[0] + ranges[1]) / cn_assembly_dilation(assembly);
  if (cn_dot3(offset, offset) > reach * reach) {
    return;
  }
  const double skin = assembly->skin[first] + assembly->skin[second];
  if (assembly->has_shapes && pass_each_other(&assembly->shape[first], &assembly->shape[second],
                                              cn_assembly_dilation(assembly) * offset, skin)) {
    return;
  }
  const double a = cn_shape_thickness(&assembly->shape[first], assembly->dim);
  const double b = cn_shape_thickness(&assembly->shape[second], assembly->dim);
  /* With this stiffness one stress strains particles of all sizes alike. */
  Spring spring = {first, second, assembly->dim == 3 ? (float)(2 * a * b / (a + b)) : 1,
                   .thickness = (float)(a + b)};
  const Vec4 image = (offset - place[second] + place[first]) / assembly->side;
  for (int axis = 0; axis < 3; axis++) {
    spring.image[axis] = (int16_t)lrint(image[axis]);
  }
  Springs *near = &assembly->near;
  if ((assembly->has_shapes && cn_assembly_meet(assembly, &spring, skin).overlap < -skin) ||
      (near->count == near->capacity && !cn_springs_reserve(near, assembly, 2 * near->count))) {
    return;
  }
  near->normal[assembly->has_shapes ? near->count : 0] = (Vec4){0};
  near->spring[near->count++] = spring;
}

/* Splits a bin's number along an unwrapped axis into whole boxes and the bin in the box. */
static int wrap_bin(int bin, int bins, int *shift) {
  for (*shift = 0; bin < 0 || bin >= bins; bin += bin < 0 ? bins : -bins) {
    *shift += bin < 0 ? -1 : 1;
  }
  return bin;
}

static void search_around(Assembly *assembly, int32_t p) {
  const BinGrid *grid = &assembly->grid;
  const Vector centre = cn_grid_coordinates(grid, assembly->wrapped[p]);
  const double reach = 2 * range_of(assembly, p) / cn_assembly_dilation(assembly) / assembly->side;
  int lo[3] = {0};
  int hi[3] = {0};
  for (int axis = 0; axis < assembly->dim; axis++) {
    lo[axis] = (int)floor(centre.at[axis] - reach * grid->bins[axis]);
    hi[axis] = (int)floor(centre.at[axis] + reach * grid->bins[axis]);
  }
  int shift[3];
  for (int z = lo[2]; z <= hi[2]; z++) {
    for (int y = lo[1]; y <= hi[1]; y++) {
      const int32_t row = cn_grid_index(grid, 0, wrap_bin(y, grid->bins[1], &shift[1]),
                                        wrap_bin(z, grid->bins[2], &shift[2]));
      for (int x = lo[0], run = 0; x <= hi[0]; x += run) {
        const int bin = wrap_bin(x, grid->bins[0], &shift[0]);
        run = hi[0] + 1 - x < grid->bins[0] - bin ? hi[0] + 1 - x : grid->bins[0] - bin;
        for (int32_t slot = grid->start[row + bin]; slot < grid->start[row + bin + run]; slot++) {
          consider(assembly, p, grid->point[slot], shift);
        }
      }
    }
  }
}

void cn_assembly_update_near(Assembly *assembly) {
  const bool is_listed = assembly->listed_at[cn_assembly_last(assembly)][0] > 0;
  if (assembly->out_of_memory || (is_listed && !has_moved_too_far(assembly))) {
    return;
  }
  const double side = assembly->side;
  const Vec4 *place = assembly->descent.x;
  memcpy(assembly->listed_at, place, (size_t)assembly->descent.count * sizeof *place);
  set_skins(assembly);
  for (int32_t p = 0; p < assembly->count; p++) {
    for (int axis = 0; axis < 3; axis++) {
      assembly->wrapped[p].at[axis] = place[p][axis] - side * floor(place[p][axis] / side);
    }
  }
  const PackingBox box = cn_periodic_cube(side, assembly->dim);
  cn_grid_divide(&assembly->grid, &box, assembly->dim,
                 side / pow(assembly->count, 1.0 / assembly->dim));
  cn_grid_fill(&assembly->grid, assembly->wrapped);
  assembly->near.count = 0;
  for (int32_t p = 0; p < assembly->count && !assembly->out_of_memory; p++) {
    search_around(assembly, p);
  }
}
