/* Growth as a sequence of events. With the common radius as the time, a particle meets a growing
 * neighbour at d/2 and a frozen one at d - r. Freezing only delays meetings, so the earliest event
 * in the queue is true unless its partner has frozen since; then it is worked out again. */
#include <math.h>

#include "generators/internal.h"

typedef struct Event {
  double time;
  int32_t slot, partner; /* partner < 0: it was frozen already */
} Event;

/* The arrays are in the order of the grid's slots. */
typedef struct Growth {
  const PackingBox *box;
  int dim;
  double spacing; /* typical of the points */
  BinGrid grid;
  double bins_per_length[3];
  Vector *position;
  double *radius; /* negative while it grows */
} Growth;

static int floor_divide(int a, int b) { return a >= 0 ? a / b : -((b - 1 - a) / b); }

/* Brings `event` forward to any earlier meeting with the slots of some bins. `from` is the
 * particle's position less the shift to their periodic image. */
static void meet_bins(const Growth *growth, int32_t first, int32_t last, Vector from,
                      Event *event) {
  for (int32_t s = growth->grid.start[first]; s < growth->grid.start[last + 1]; s++) {
    const double square = cn_vector_square(cn_vector_subtract(growth->position[s], from));
    if (s == event->slot && square == 0) {
      continue;
    }
    const double distance = sqrt(square);
    const bool frozen = growth->radius[s] >= 0;
    const double time = frozen ? distance - growth->radius[s] : distance / 2;
    if (time < event->time) {
      event->time = time;
      event->partner = frozen ? -1 : s;
    }
  }
}

/* Looks at every particle and image within `reach`, and at some beyond. */
static void meet_within(const Growth *growth, double reach, Event *event) {
  const BinGrid *grid = &growth->grid;
  const Vector *edge = growth->box->edges.row;
  const Vector centre = growth->position[event->slot];
  const Vector place = cn_grid_coordinates(grid, centre);
  int lo[3] = {0};
  int hi[3] = {0};
  for (int axis = 0; axis < growth->dim; axis++) {
    const double from = place.at[axis] - reach * growth->bins_per_length[axis];
    const double to = place.at[axis] + reach * growth->bins_per_length[axis];
    lo[axis] = growth->box->periodic ? (int)floor(from) : cn_grid_clamp(grid, axis, from);
    hi[axis] = growth->box->periodic ? (int)floor(to) : cn_grid_clamp(grid, axis, to);
  }
  for (int z = lo[2]; z <= hi[2]; z++) {
    const int image_z = floor_divide(z, grid->bins[2]);
    for (int y = lo[1]; y <= hi[1]; y++) {
      const int image_y = floor_divide(y, grid->bins[1]);
      const Vector from =
          cn_vector_step(cn_vector_step(centre, -image_z, edge[2]), -image_y, edge[1]);
      const int32_t row =
          cn_grid_index(grid, 0, y - image_y * grid->bins[1], z - image_z * grid->bins[2]);
      for (int x = lo[0], end = 0; x <= hi[0]; x = end + 1) {
        const int image_x = floor_divide(x, grid->bins[0]);
        const int shift = image_x * grid->bins[0];
        end = hi[0] < shift + grid->bins[0] ? hi[0] : shift + grid->bins[0] - 1;
        meet_bins(growth, row + x - shift, row + end - shift,
                  cn_vector_step(from, -image_x, edge[0]), event);
      }
    }
  }
}

/* No meeting at time t is with a particle beyond 2t. */
static Event next_event(const Growth *growth, int32_t slot) {
  Event event = {INFINITY, slot, -1};
  double reach = growth->spacing;
  meet_within(growth, reach, &event);
  while (2 * event.time > reach) {
    reach = 2 * fmin(event.time, reach);
    meet_within(growth, reach, &event);
  }
  return event;
}

/* Puts `event` in the hole at `at` of a binary heap, or below it. */
static void sift_down(Event *heap, int32_t size, int32_t at, Event event) {
  for (int32_t child = 2 * at + 1; child < size; child = 2 * at + 1) {
    child += child + 1 < size && heap[child + 1].time < heap[child].time;
    if (event.time <= heap[child].time) {
      break;
    }
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = event;
}

static void run_events(Growth *growth, Event *heap, int32_t size) {
  for (int32_t s = 0; s < size; s++) {
    heap[s] = next_event(growth, s);
  }
  for (int32_t at = size / 2 - 1; at >= 0; at--) {
    sift_down(heap, size, at, heap[at]);
  }
  while (size > 0) {
    const Event event = heap[0];
    const double partner_radius = event.partner < 0 ? -1 : growth->radius[event.partner];
    if (partner_radius >= 0 && partner_radius < event.time) {
      sift_down(heap, size, 0, next_event(growth, event.slot));
    } else {
      growth->radius[event.slot] = event.time;
      size--;
      sift_down(heap, size, 0, heap[size]);
    }
  }
}

bool cn_grow_radii(Arena *arena, Packing *packing) {
  const int32_t count = packing->count;
  const double volume = cn_matrix_determinant(&packing->box.edges) / count;
  Growth growth = {.box = &packing->box,
                   .dim = packing->dim,
                   .spacing = 1.2 * (packing->dim == 2 ? sqrt(volume) : cbrt(volume)),
                   .position = CN_SCRATCH(arena, count, Vector),
                   .radius = CN_SCRATCH(arena, count, double)};
  Event *heap = CN_SCRATCH(arena, count, Event);
  BinGrid *grid = &growth.grid;
  if (!growth.position || !growth.radius || !heap || !cn_grid_create(grid, arena, count)) {
    return false;
  }
  cn_grid_divide(grid, &packing->box, packing->dim, growth.spacing);
  cn_grid_fill(grid, packing->position);
  for (int axis = 0; axis < 3; axis++) {
    growth.bins_per_length[axis] = sqrt(cn_vector_square(grid->to_bins.row[axis]));
  }
  for (int32_t s = 0; s < count; s++) {
    growth.position[s] = packing->position[grid->point[s]];
    growth.radius[s] = -1;
  }
  run_events(&growth, heap, count);
  for (int32_t s = 0; s < count; s++) {
    packing->radius[grid->point[s]] = growth.radius[s];
  }
  return true;
}
