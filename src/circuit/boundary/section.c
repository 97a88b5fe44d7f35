#include "circuit/boundary/boundary.h"

enum { DIRECTIONS = 32, MOST_CELLS = 32 };

/* A bed falls short of its box below these shares, by its outline and by the columns it fills. */
static const double least_outline = 0.95;
static const double least_columns = 0.75;

/* The particles between the terminals, seen along their axis. */
typedef struct Footprint {
  int sides;   /* insulated axes */
  int axis[2]; /* those */
  double area; /* the box's, across them */
  Vec4 *place; /* across them, from the box's corner; then 0 and the radius */
  LocalIndex count;
  double total, ends, diameter, solid_fraction;
} Footprint;

static int *count_links(Part *part, const Scene *scene) {
  const LocalIndex count = scene->particles->count;
  int *links = CN_ZEROED(part, LIFE_SCRATCH, count + scene->particles->ghost_count, int);
  const Branches *lists[2] = {&scene->contacts->branches, &scene->bonds->branches};
  for (int list = 0; list < 2; list++) {
    for (LocalIndex k = 0; k < lists[list]->count; k++) {
      links[lists[list]->pair[k].first]++;
      links[lists[list]->pair[k].second]++;
    }
  }
  return links;
}

/* In a bed that is held together by contacts, a particle without one is a stray. */
static void draw_plan(Part *part, const Scene *scene, const Region *region, Footprint *plan) {
  const Box *box = scene->box;
  const Particles *particles = scene->particles;
  const Window *window = &region->window;
  const int *links = count_links(part, scene);
  plan->place = CN_TAKE(part, LIFE_SCRATCH, particles->count, Vec4);
  double sums[4] = {0};
  for (LocalIndex i = 0; i < particles->count; i++) {
    const Vec4 at = cn_box_axes(box, particles->sphere[i]);
    const double height = at[region->plate_axis];
    if (height >= window->lo[region->plate_axis] && height <= window->hi[region->plate_axis]) {
      const double radius = at[3] + scene->options->gap / 2;
      plan->place[plan->count++] =
          (Vec4){at[plan->axis[0]] - window->lo[plan->axis[0]],
                 at[plan->axis[1]] - window->lo[plan->axis[1]], links[i], radius};
      sums[0]++;
      sums[1] += links[i];
      sums[2] += 2 * radius;
      sums[3] += M_PI * radius * radius * (box->dim == 3 ? 4 * radius / 3 : 1);
    }
  }
  cn_reduce(part, REDUCE_SUM, sums, 4);
  plan->total = sums[0];
  plan->ends = sums[1];
  plan->diameter = sums[2] / cn_max(sums[0], 1);
  plan->solid_fraction = sums[3] / region->volume;
}

static bool is_linked(const Footprint *plan) {
  return plan->total > 0 && plan->ends >= 1.5 * plan->total;
}

/* The area of a convex figure with the support function h: half the sum of h times the side. */
static double area_of_support(const double *support) {
  const double step = 2 * M_PI / DIRECTIONS;
  double area = 0;
  for (int k = 0; k < DIRECTIONS; k++) {
    const double neighbours =
        support[(k + DIRECTIONS - 1) % DIRECTIONS] + support[(k + 1) % DIRECTIONS];
    area += support[k] * (neighbours - 2 * support[k] * cos(step)) / (2 * sin(step));
  }
  return area;
}

/* The shares of the box within the convex hull of the particles, and within that of the squares
 * round them, which is all of it for a block of a crystal. */
static void outline(Part *part, const Footprint *plan, double share[2]) {
  double support[2][DIRECTIONS];
  const bool skips_strays = is_linked(plan);
  for (int k = 0; k < DIRECTIONS; k++) {
    const double c = cos(2 * M_PI * k / DIRECTIONS), s = sin(2 * M_PI * k / DIRECTIONS);
    double round = -INFINITY, square = -INFINITY;
    for (LocalIndex i = 0; i < plan->count && (plan->sides == 2 || k % (DIRECTIONS / 2) == 0);
         i++) {
      const Vec4 place = plan->place[i];
      const double centre = skips_strays && place[2] == 0 ? -INFINITY : c * place[0] + s * place[1];
      round = cn_max(round, centre + place[3]);
      square = cn_max(square, centre + place[3] * (fabs(c) + fabs(s)));
    }
    support[0][k] = round;
    support[1][k] = square;
  }
  cn_reduce(part, REDUCE_MAX, (double *)support, 2 * DIRECTIONS);
  for (int k = 0; k < 2; k++) {
    share[k] =
        plan->sides == 2 ? area_of_support(support[k]) : support[k][0] + support[k][DIRECTIONS / 2];
    share[k] /= plan->area;
  }
}

/* The share of columns, two diameters wide, that hold their due: this sees a hollow core. */
static double filled_columns(Part *part, const Footprint *plan, const Window *window) {
  int cells[2] = {1, 1};
  double width[2] = {1, 1};
  for (int k = 0; k < plan->sides; k++) {
    width[k] = window->hi[plan->axis[k]] - window->lo[plan->axis[k]];
    cells[k] = (int)cn_min(cn_max(width[k] / (2 * plan->diameter), 1), MOST_CELLS);
  }
  const int size = cells[0] * cells[1];
  double *weight = CN_ZEROED(part, LIFE_SCRATCH, size, double);
  for (LocalIndex i = 0; i < plan->count; i++) {
    int cell[2];
    for (int k = 0; k < 2; k++) {
      cell[k] = (int)cn_min(cn_max(plan->place[i][k] / width[k] * cells[k], 0), cells[k] - 1);
    }
    weight[cell[0] + cells[0] * cell[1]]++;
  }
  cn_reduce(part, REDUCE_SUM, weight, size);
  int filled = 0;
  for (int k = 0; k < size; k++) {
    filled += weight[k] > 0.1 * plan->total / size;
  }
  return plan->total > 8 * size ? (double)filled / size : 1;
}

/* The share of the box that the bed covers; 1 unless that is plainly less. A loose cloud is no bed,
 * and N points at random leave about 3 ln N / N of a box outside their hull. */
static double covered_share(Part *part, const CondnetOptions *options, const Box *box,
                            const Footprint *plan, const Window *window) {
  if (!is_linked(plan) && !(cn_crosses_voids(options) && plan->total > 0)) {
    return 1;
  }
  double share[2];
  outline(part, plan, share);
  const bool is_packed = plan->solid_fraction > (box->dim == 3 ? 0.3 : 0.5) * cn_min(share[1], 1);
  const bool is_telling =
      is_packed || (is_linked(plan) && -plan->total * log(share[1]) > 10 * log(plan->total));
  const double by_outline = share[1] < least_outline && is_telling && share[0] > 0 ? share[0] : 1;
  const double by_columns = is_packed ? filled_columns(part, plan, window) : 1;
  return by_columns < least_columns * by_outline ? by_columns : by_outline;
}

bool cn_section_fit(Part *part, const Scene *scene, bool is_start, Region *region) {
  const CondnetOptions *options = scene->options;
  const Box *box = scene->box;
  const Window *window = &region->window;
  Footprint plan = {.area = 1};
  for (int k = 0; k < box->dim; k++) {
    if (!window->bounded[k] && !box->periodic[k]) {
      plan.axis[plan.sides++] = k;
      plan.area *= window->hi[k] - window->lo[k];
    }
  }
  if (plan.sides == 0 || !isnan(options->section) || options->window == WINDOW_BOX) {
    return false;
  }
  draw_plan(part, scene, region, &plan);
  const double share = covered_share(part, options, box, &plan, window);
  if (share < 1 && is_start && region->rule != BOUNDARY_ELECTRODES) {
    cn_raise(part, CONDNET_ERROR_USAGE,
             "the bed covers about %.0f%% of the box's cross-section, which K is divided by. Give "
             "the container's with `section AREA` (the bed's own is about %.4g), or keep the box's "
             "with `window box`",
             100 * share, share * region->volume / (2 * region->half_length));
  }
  region->volume *= share;
  return share < 1;
}
