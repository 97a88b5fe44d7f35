#include <string.h>

#include "analyses/conductivity/internal.h"
#include "models/census/census.h"
#include "models/grid/grid.h"

/* The error is of second order in the spacing at smooth surfaces, and of first at sharp rims. */
static const double order = 1.5;

/* K is the finer grid's, plus a gain times its difference from the coarser's. */
static const double most_gain = 2;

/* Two spacings that happen to agree prove no more than this. */
static const double least_error = 0.005;

/* Nor does the extrapolation see the scatter of the lines that sample a cell. They place a surface
 * to about this share of the spacing. */
static const double placing = 1.0 / 13;

/* An axis that conducts less than this share of the best has its error measured against that. */
static const double least_share = 0.01;

static const int axes[6][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}};

typedef struct GridLevel {
  double spacing;
  Conduction conduction;
} GridLevel;

/* The last level's memory goes first. `kept` may be NULL. */
static GridLevel solve_at(Part *part, Conductivity *conductivity, const Scene *scene,
                          double spacing, KeptGrid *kept) {
  cn_conductivity_forget(part, conductivity);
  cn_arena_release(&part->arena, LIFE_FRAME);
  Scene spaced = *scene;
  spaced.spacing = spacing;
  const Circuit *circuit = cn_model_build(part, &spaced);
  const Lattice *lattice = &circuit->grid->lattice;
  if (kept) {
    conductivity->warm_start = cn_kept_grid_use(part, kept, circuit);
  }
  CondnetOptions tighter = *scene->options;
  tighter.tol /= 1 + 2 * most_gain;
  spaced.options = &tighter;
  GridLevel level = {lattice->spacing, cn_conductivity_solve(part, conductivity, &spaced, circuit)};
  if (kept) {
    cn_kept_grid_fill(part, kept, conductivity);
  }
  if (scene->box->skewed && !cn_has_terminals(scene->window->rule)) {
    cn_lattice_straighten(lattice, level.conduction.energy);
    cn_lattice_straighten(lattice, conductivity->fabric.moments.affine_energy);
  }
  return level;
}

/* Richardson's extrapolation, which may at most halve the geometric mean of two diagonal entries.
 * Returns the largest change in an entry, over that mean. */
static double extrapolate(const GridLevel *coarse, const GridLevel *fine, Conduction *limit) {
  const double *near = fine->conduction.energy;
  const double gain = 1 / cn_max(pow(coarse->spacing / fine->spacing, order) - 1, 1 / most_gain);
  *limit = fine->conduction;
  limit->error += gain * (fine->conduction.error + coarse->conduction.error);
  const double floor = least_share * cn_max(cn_max(near[0], near[1]), near[2]);
  double error = least_error;
  for (int k = 0; k < 6; k++) {
    const double change = gain * (near[k] - coarse->conduction.energy[k]);
    const double first = near[axes[k][0]];
    const double second = near[axes[k][1]];
    limit->energy[k] = near[k] + cn_clamp(change, sqrt(first) * sqrt(second) / 2);
    if (first > 0 && second > 0) {
      error =
          cn_max(error, fabs(change) / (sqrt(cn_max(first, floor)) * sqrt(cn_max(second, floor))));
    }
  }
  return error;
}

/* The extrapolation may not take K past the best phase. */
static void keep_below_best(Part *part, const Scene *scene, double energy[6]) {
  const CondnetOptions *options = scene->options;
  double best =
      cn_max(options->fluid, options->binder_fraction > 0 ? options->binder_conductivity : 0);
  for (LocalIndex i = 0; i < scene->particles->count; i++) {
    best = cn_max(best, cn_particle_conductivity(scene, i));
  }
  const double most = cn_reduce_one(part, REDUCE_MAX, best) * scene->window->volume;
  for (int k = 0; k < 3 && scene->options->emissivity == 0 && isnan(scene->options->section); k++) {
    energy[k] = cn_min(energy[k], most);
  }
}

void cn_conductivity_refine(Part *part, Conductivity *conductivity, const Scene *scene,
                            bool goes_on, CondnetResult *result) {
  const Model *model = scene->model;
  Scene spaced = *scene;
  double next = model->refine(part, &spaced, INFINITY);
  cn_arena_release(&part->arena, LIFE_SOLVE);
  cn_arena_relabel(&part->arena, LIFE_FRAME, LIFE_SCENE);
  part->arena.is_frugal = true;
  KeptGrid *kept = conductivity->grid;
  const KeptGrid *end = kept + (goes_on ? CN_KEPT_GRIDS : 0);
  GridLevel fine = solve_at(part, conductivity, scene, 2 * next, kept < end ? kept++ : NULL);
  Conduction conduction;
  double error;
  do {
    const GridLevel coarse = fine;
    spaced.spacing = next;
    fine = solve_at(part, conductivity, scene, next, kept < end ? kept++ : NULL);
    error = extrapolate(&coarse, &fine, &conduction);
    next = model->refine(part, &spaced, error);
  } while (next > 0);
  while (kept < end) {
    cn_kept_grid_drop(part, kept++);
  }
  cn_faces_require_harmless(part, scene, conduction.of_faces);
  keep_below_best(part, scene, conduction.energy);
  cn_arena_relabel(&part->arena, LIFE_SCENE, LIFE_FRAME);
  cn_conductivity_report(conductivity, scene, conduction, result);
  const double size = cn_census_take(part, scene).typical;
  result->grid_error = cn_max(error, size > 0 ? placing * fine.spacing / size : 0);
  result->grid_spacing = fine.spacing;
  result->grid_cells = conductivity->circuit->grid->cells;
  result->why_grid = scene->verdict.objection;
}
