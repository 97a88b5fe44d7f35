/* The lattice of an image for other programs, which take its voxels for cubes. */
#include "analyses/voxels/voxels.h"
#include "models/census/census.h"
#include "models/grid/grid.h"
#include "parallel/room.h"

/* Whole numbers of voxels fill a box only if they are not quite cubes. The spacing shrinks in so
 * many steps, each by this factor, until their edges agree to within `cubic`. */
enum { TRIALS = 40 };
static const double shrinkage = 0.995;
static const double cubic = 1.01;

static double longest_edge(const Lattice *lattice) {
  double longest = 0;
  for (int a = 0; a < lattice->dim; a++) {
    longest = cn_max(longest, cn_norm(lattice->step[a]));
  }
  return longest;
}

static double elongation(const Lattice *lattice) {
  double shortest = INFINITY;
  for (int a = 0; a < lattice->dim; a++) {
    shortest = cn_min(shortest, cn_norm(lattice->step[a]));
  }
  return longest_edge(lattice) / shortest;
}

static Lattice most_cubic(const Scene *scene, double spacing) {
  Window window = scene->window->window;
  window.bounded[0] = window.bounded[1] = window.bounded[2] = false; /* no points for the faces */
  Lattice best = cn_lattice_fit_cubes(scene->box, &window, spacing);
  for (int trial = 0; trial < TRIALS && elongation(&best) > cubic; trial++) {
    spacing *= shrinkage;
    const Lattice finer = cn_lattice_fit_cubes(scene->box, &window, spacing);
    best = elongation(&finer) < elongation(&best) ? finer : best;
  }
  return best;
}

Lattice cn_voxels_fit(Part *part, const Scene *scene, Labels labels, double resolution) {
  CondnetOptions *pores = CN_TAKE(part, LIFE_SCRATCH, 1, CondnetOptions);
  *pores = *scene->options;
  pores->solid = 0;
  pores->fluid = 1;
  Scene porous = *scene;
  porous.options = pores;
  const double least = cn_census_take(part, &porous).least;
  if (least == 0) {
    cn_raise(part, CONDNET_ERROR_DATA,
             "no particle with a volume reaches into the window, so there is nothing to draw");
  }
  const int dim = scene->box->dim;
  const double spacing = least / resolution;
  const Lattice lattice = most_cubic(scene, spacing);
  const double voxels =
      cn_max(scene->window->volume / pow(spacing, dim), (double)cn_lattice_size(&lattice));
  const double slices = part->count * (double)sizeof(LocalIndex) / lattice.count[dim - 1];
  const double bytes = voxels * (labels.bytes + slices);
  const double memory = cn_room_of_all(part);
  if (bytes > memory) {
    cn_raise(
        part, CONDNET_ERROR_LIMIT,
        "with %g voxels to the size %.3g, the image would have %.3g voxels and need %.3g GB, "
        "and there are %.3g GB of memory. A resolution of %.2g would fit, or a smaller window",
        resolution, least, voxels, bytes / 1e9, memory / 1e9,
        0.9 * least * pow(memory / (labels.bytes + slices) / scene->window->volume, 1.0 / dim));
  }
  if (longest_edge(&lattice) > 1.5 * spacing) {
    cn_raise(part, CONDNET_ERROR_LIMIT,
             "the image would be %.3g voxels long, which is too many: give a lower resolution or a "
             "smaller window",
             scene->window->size / spacing);
  }
  return lattice;
}
