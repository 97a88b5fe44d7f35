#include "models/radiation/internal.h"

/* Where the particles crowd into few cells, there are more cells, up to these limits. */
enum { MOST_CROWDING = 32, MOST_CELLS_EACH = 64, SPARE_CELLS = 1 << 18 };

static Ending ending_of(const Scene *scene, int axis) {
  const Region *region = scene->window;
  if (scene->box->periodic[axis]) {
    return ENDING_PERIODIC;
  }
  if (region->rule == BOUNDARY_WALLS && axis == region->plate_axis) {
    return ENDING_WALLS;
  }
  return region->window.bounded[axis] && cn_region_cuts(region) ? ENDING_OPEN : ENDING_INSULATED;
}

/* An open end is a diameter outside the window, if the particles go so far: no ray then takes a
 * short cut through the empty space above a bed. Electrodes lie among the particles. An insulated
 * side goes through the outermost centres, since its mirror would double the loose layer beyond
 * them. */
static void place_ends(const Scene *scene, Enclosure *enclosure) {
  const Emitters *emitters = &enclosure->emitters;
  const Region *region = scene->window;
  Vec4 least = (Vec4){0} + INFINITY;
  Vec4 most = -least;
  double diameter = 0;
  for (LocalIndex k = 0; k < emitters->count; k++) {
    const Vec4 sphere = emitters->emitter[emitters->by_id[k]].sphere;
    least = cn_least(least, cn_box_axes(scene->box, sphere));
    most = cn_most(most, cn_box_axes(scene->box, sphere));
    diameter += 2 * sphere[3] / emitters->count;
  }
  enclosure->volume = scene->box->jacobian;
  for (int k = 0; k < scene->box->dim; k++) {
    double lo = region->window.lo[k];
    double hi = region->window.hi[k];
    const double margin = diameter * scene->box->stretch[k];
    enclosure->ending[k] = ending_of(scene, k);
    if (enclosure->ending[k] == ENDING_OPEN) {
      lo = cn_min(lo, cn_max(lo - margin, least[k]));
      hi = cn_max(hi, cn_min(hi + margin, most[k]));
    } else if (region->rule == BOUNDARY_ELECTRODES && k == region->plate_axis) {
      lo = least[k] - margin / 2;
      hi = most[k] + margin / 2;
    } else if (enclosure->ending[k] == ENDING_INSULATED && most[k] - least[k] > margin) {
      lo = cn_min(cn_max(lo, least[k]), lo + margin / 2);
      hi = cn_max(cn_min(hi, most[k]), hi - margin / 2);
    }
    enclosure->lo[k] = lo;
    enclosure->hi[k] = hi;
    enclosure->volume *= hi - lo;
  }
}

/* Half the sides of a box round the emitter, in axis coordinates. */
static Vec4 half_sides(const Enclosure *enclosure, LocalIndex i) {
  const Box *box = enclosure->box;
  const Shape *shape = cn_emitter_shape(&enclosure->emitters, i);
  Vec4 half = {0};
  for (int k = 0; k < box->dim; k++) {
    half[k] = box->stretch[k] * (shape ? cn_shape_reach(shape, box->gradient[k] / box->stretch[k])
                                       : enclosure->emitters.emitter[i].sphere[3]);
  }
  return half;
}

static void admit_emitters(Part *part, Enclosure *enclosure) {
  const Emitters *emitters = &enclosure->emitters;
  const int dim = enclosure->box->dim;
  double *before = CN_ZEROED(part, LIFE_SCRATCH, emitters->count + 1, double);
  for (LocalIndex k = 0; k < emitters->count; k++) {
    Emitter *emitter = &emitters->emitter[emitters->by_id[k]];
    const Vec4 at = cn_box_axes(enclosure->box, emitter->sphere);
    const Vec4 beyond =
        cn_most(enclosure->lo - at, at - enclosure->hi) - half_sides(enclosure, emitters->by_id[k]);
    for (int axis = 0; axis < dim; axis++) {
      emitter->area = beyond[axis] < 0 ? emitter->area : 0;
    }
    enclosure->count += emitter->area > 0;
    enclosure->area += emitter->area;
    const double radius = emitter->area > 0 ? emitter->sphere[3] : 0;
    before[k + 1] = before[k] + (dim == 3 ? radius * radius : radius);
  }
  enclosure->shadow_before = before;
}

/* About as many cells as asked for, as near to cubes as the enclosure lets them be. */
static LocalIndex divide(Part *part, Enclosure *enclosure, double wanted) {
  const int dim = enclosure->box->dim;
  const Vec4 length = enclosure->hi - enclosure->lo;
  double side = pow(enclosure->volume / wanted, 1.0 / dim);
  for (;;) {
    Vec4 cells = {1, 1, 1, 1};
    for (int k = 0; k < dim; k++) {
      cells[k] = cn_max(1, round(length[k] / enclosure->box->stretch[k] / side));
    }
    const double count = cells[0] * cells[1] * cells[2];
    if (count <= 2 * wanted) {
      const LocalIndex total = cn_local_count(part, (int64_t)count, "cells for rays");
      for (int k = 0; k < 3; k++) {
        enclosure->cells[k] = (int)cells[k];
        enclosure->per_cell[k] = k < dim ? cells[k] / length[k] : 0;
      }
      return total;
    }
    side *= 1.25;
  }
}

/* The mean number of centres in the cell of a centre. */
static double crowding(Part *part, const Enclosure *enclosure, LocalIndex cells) {
  LocalIndex *held = CN_ZEROED(part, LIFE_SCRATCH, cells, LocalIndex);
  double squares = 0;
  for (LocalIndex i = 0; i < enclosure->emitters.count; i++) {
    const Emitter *emitter = &enclosure->emitters.emitter[i];
    const Vec4 at =
        (cn_box_axes(enclosure->box, emitter->sphere) - enclosure->lo) * enclosure->per_cell;
    int cell[3];
    for (int k = 0; k < 3; k++) {
      cell[k] = (int)cn_max(0, cn_min(at[k], enclosure->cells[k] - 1));
    }
    squares += emitter->area > 0 ? 2.0 * held[cn_enclosure_cell(enclosure, cell)]++ + 1 : 0;
  }
  cn_give(part, held);
  return squares / cn_max(enclosure->count, 1);
}

static LocalIndex choose_cells(Part *part, Enclosure *enclosure) {
  double wanted = cn_max(enclosure->count, 1);
  LocalIndex cells = divide(part, enclosure, wanted);
  while (4 * wanted <= MOST_CELLS_EACH * enclosure->count + SPARE_CELLS &&
         crowding(part, enclosure, cells) > MOST_CROWDING) {
    wanted *= 4;
    cells = divide(part, enclosure, wanted);
  }
  return cells;
}

/* Whether emitter i may reach into a cell. `gap` leads from its centre to the cell's, in cells. */
static bool may_reach(const Enclosure *enclosure, LocalIndex i, Vec4 gap, Vec4 side) {
  const Box *box = enclosure->box;
  const Shape *shape = cn_emitter_shape(&enclosure->emitters, i);
  if (!shape) {
    const Vec4 outside = cn_most(cn_magnitudes(gap) - 0.5, (Vec4){0}) * side;
    const double radius = enclosure->emitters.emitter[i].sphere[3];
    return box->skewed || cn_dot3(outside, outside) <= radius * radius;
  }
  Vec4 beyond = {0};
  Vec4 offset = {0};
  for (int k = 0; k < box->dim; k++) {
    const Vec4 edge = cn_shape_own(shape, side[k] * box->basis[k]);
    offset += gap[k] * edge;
    beyond -= cn_magnitudes(edge) / 2;
  }
  beyond += cn_magnitudes(offset) - cn_shape_halves(shape) - shape->radius;
  return beyond[0] <= 0 && beyond[1] <= 0 && beyond[2] <= 0;
}

/* Enters emitter i in a cell that is counted on through the periods; or only counts it there. */
static void occupy(Enclosure *enclosure, LocalIndex i, const int unwrapped[3]) {
  Occupant occupant = {enclosure->emitters.emitter[i].sphere, .emitter = i};
  int cell[3];
  for (int k = 0; k < 3; k++) {
    const int cells = enclosure->cells[k];
    cell[k] = unwrapped[k];
    if (cell[k] < 0 || cell[k] >= cells) {
      cell[k] = (cell[k] % cells + cells) % cells;
      occupant.periods[k] = (int16_t)((cell[k] - unwrapped[k]) / cells);
      occupant.sphere += (double)occupant.periods[k] * enclosure->box->cell[k];
    }
  }
  LocalIndex *start = &enclosure->start[cn_enclosure_cell(enclosure, cell)];
  if (enclosure->occupant) {
    enclosure->occupant[start[1]++] = occupant;
  } else {
    start[2]++;
  }
}

static void occupy_all(Enclosure *enclosure) {
  const Vec4 cells = {enclosure->cells[0], enclosure->cells[1], enclosure->cells[2], 1};
  const Vec4 side = (enclosure->hi - enclosure->lo) / cells;
  for (LocalIndex i = 0; i < enclosure->emitters.count; i++) {
    const Emitter *emitter = &enclosure->emitters.emitter[i];
    if (emitter->area == 0) {
      continue;
    }
    const Vec4 at =
        (cn_box_axes(enclosure->box, emitter->sphere) - enclosure->lo) * enclosure->per_cell;
    const Vec4 half = half_sides(enclosure, i) * enclosure->per_cell;
    int first[3];
    int last[3];
    for (int k = 0; k < 3; k++) {
      const double beyond = enclosure->ending[k] == ENDING_PERIODIC ? INFINITY : 0;
      first[k] = (int)floor(cn_max(at[k] - half[k], -beyond));
      last[k] = (int)floor(cn_min(at[k] + half[k], cells[k] - 1 + beyond));
    }
    for (int z = first[2]; z <= last[2]; z++) {
      for (int y = first[1]; y <= last[1]; y++) {
        for (int x = first[0]; x <= last[0]; x++) {
          if (may_reach(enclosure, i, (Vec4){x, y, z, 0} + 0.5 - at, side)) {
            occupy(enclosure, i, (int[3]){x, y, z});
          }
        }
      }
    }
  }
}

Enclosure cn_enclosure_build(Part *part, const Scene *scene, Emitters emitters) {
  Enclosure enclosure = {.box = scene->box, .emitters = emitters};
  place_ends(scene, &enclosure);
  admit_emitters(part, &enclosure);
  const LocalIndex cells = choose_cells(part, &enclosure);
  LocalIndex *start = enclosure.start = CN_ZEROED(part, LIFE_SCRATCH, cells + 2, LocalIndex);
  occupy_all(&enclosure);
  for (LocalIndex c = 0; c < cells; c++) {
    start[c + 2] = cn_local_count(part, (int64_t)start[c + 1] + start[c + 2], "surfaces in cells");
  }
  enclosure.occupant = CN_ZEROED(part, LIFE_SCRATCH, start[cells + 1] + 3, Occupant);
  occupy_all(&enclosure);
  return enclosure;
}
