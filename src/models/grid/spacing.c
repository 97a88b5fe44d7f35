#include <stdio.h>

#include "models/grid/internal.h"
#include "parallel/room.h"

/* Cells to a size; the first of each pair is for 2D. */
static const double to_least[2] = {8, 4};
static const double to_typical[2] = {16, 8};
static const double to_typical_if_large[2] = {12, 6};
static const double to_least_if_small[2] = {64, 16};

/* Nodes that take about a second, and about ten. */
static const double few_nodes = 2e5;
static const double many_nodes = 2e6;

/* The estimated error that is sought on up to many_nodes, and the most that is accepted. */
static const double wanted_error = 0.025;
static const double most_error = 0.05;
/* Both are this much more where a binder conducts, since its thin rims converge slowly. */
static const double binder_leeway = 3;
static const double refinement[2] = {2, 1.5};
enum { MOST_REFINEMENTS = 3, LEAST_CELLS = 8 };

/* The peak, as measured. A point without a node costs only an index or two. */
static const double bytes_a_node = 400;
static const double bytes_a_point = 16;

static Lattice fit(const Scene *scene, double spacing) {
  return cn_lattice_fit(scene->box, &scene->window->window, spacing);
}

/* A layer has nodes up to about a spacing beyond its surface. */
static double count_nodes(const Scene *scene, const Census *census, double spacing) {
  const Lattice lattice = fit(scene, spacing);
  const double shell = cn_min(1.3 * census->good.surface * spacing, 2);
  const double open = cn_max(1 - census->insulating.volume, exp(-2 * census->insulating.volume));
  const double base = scene->options->fluid > 0 || scene->options->binder_fraction > 0
                          ? open + 0.6 * census->insulating.surface * spacing
                          : census->good.volume;
  return (double)cn_lattice_size(&lattice) * (cn_min(base, 1) + shell);
}

static double count_bytes(const Scene *scene, const Census *census, double spacing) {
  const Lattice lattice = fit(scene, spacing);
  return bytes_a_node * count_nodes(scene, census, spacing) +
         bytes_a_point * (double)cn_lattice_size(&lattice);
}

/* The finest spacing from `fine` to `coarse` at which a count is at most `most`; else `coarse`. */
static double finest_within(const Scene *scene, const Census *census,
                            double (*count)(const Scene *, const Census *, double), double most,
                            double fine, double coarse) {
  while (fine < coarse && count(scene, census, fine) > most) {
    fine *= 1.02;
  }
  return cn_min(fine, coarse);
}

double cn_spacing_first(const Scene *scene, const Census *census) {
  const int d = scene->box->dim - 2;
  const double across = pow(scene->window->volume, 1.0 / scene->box->dim) / LEAST_CELLS;
  if (census->least == 0 || scene->options->resolution > 0) {
    return census->least == 0 ? across
                              : cn_min(census->least / scene->options->resolution, 2 * across);
  }
  /* The errors shrink with the particles' share of the volume. */
  const double if_large = census->all.volume < 0.2 ? to_least[d] : to_typical_if_large[d];
  const double for_typical =
      finest_within(scene, census, count_nodes, many_nodes, census->typical / to_typical[d],
                    census->typical / if_large);
  const double needed = cn_min(cn_min(for_typical, census->least / to_least[d]), across / 2);
  return finest_within(scene, census, count_nodes, few_nodes, census->least / to_least_if_small[d],
                       needed);
}

/* The parts' indices of 32 bits bound the size too. */
static double find_room(Part *part) {
  return cn_min(cn_room_of_all(part), bytes_a_point * 0x1p30 * part->count * 4);
}

static void require_room(Part *part, const Scene *scene, const Census *census, double spacing,
                         const char *reason) {
  const double room = find_room(part);
  const double bytes = count_bytes(scene, census, spacing);
  if (bytes <= room) {
    return;
  }
  const Lattice lattice = fit(scene, spacing);
  const double fitting = finest_within(scene, census, count_bytes, room, spacing, 1e6 * spacing);
  const double resolution = floor(10 * census->least / fitting) / 10;
  char coarser[64] = "";
  if (resolution >= CN_LEAST_RESOLUTION) {
    snprintf(coarser, sizeof coarser, ", and so would `resolution %g`", resolution);
  }
  cn_raise(part, CONDNET_ERROR_MEMORY,
           "law continuum needs a grid of %.3g cells, %.3g to the size %.3g, since %s. That takes "
           "%.3g GB of memory, and there are %.3g. A `window` of %.2g%% of this volume would fit%s",
           (double)cn_lattice_size(&lattice), census->least / spacing, census->least, reason,
           bytes / 1e9, room / 1e9, 90 * room / bytes, coarser);
}

double cn_spacing_refine(Part *part, const Scene *scene, double error) {
  const Census census = cn_census_take(part, scene);
  const double first = cn_spacing_first(scene, &census);
  if (scene->spacing == 0) {
    require_room(part, scene, &census, first, scene->verdict.objection);
    return first;
  }
  const double factor = refinement[scene->box->dim - 2];
  const double next = scene->spacing / factor;
  const bool is_last = next * pow(factor, MOST_REFINEMENTS + 0.5) < first;
  const bool is_cheap = count_nodes(scene, &census, next) <= many_nodes && !is_last;
  const CondnetOptions *options = scene->options;
  const bool is_of_binder =
      options->binder_fraction > 0 && options->binder_conductivity > options->fluid;
  const double enough = is_cheap && !options->bears_grid_error ? wanted_error : most_error;
  if (options->resolution > 0 || (options->bears_grid_error && !is_cheap) ||
      error <= (is_of_binder ? binder_leeway : 1) * enough) {
    return 0;
  }
  if (is_last) {
    cn_raise(part, CONDNET_ERROR_LIMIT,
             "law continuum: K still has an estimated error of %.2g%% with %.3g cells to the size "
             "%.3g. It hangs on a few narrow places, as where the pores are about to close. "
             "`resolution N` gives K on a grid of your choice, with its estimated error",
             100 * error, census.least / scene->spacing, census.least);
  }
  char reason[80];
  snprintf(reason, sizeof reason, "a coarser one left an estimated error of %.2g%%", 100 * error);
  require_room(part, scene, &census, next, reason);
  return next;
}
