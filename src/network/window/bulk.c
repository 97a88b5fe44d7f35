/* The bulk is where the smoothed density is above half its typical value. A dense packing is even
 * on the scale of a particle, a suspension or an aggregate only on a larger one. So the smoothing
 * widens until the density is even, and the windows of neighbouring scales are blended. */
#include "network/window/inscribe.h"
#include "network/window/rules.h"

enum {
  MOST_CELLS_3D = 24,
  MOST_CELLS_2D = 96,
  FEWEST_CELLS = 8,
  RESOLVING_CELLS = 6,
  MOST_SCALES = 8
};

static const double SCALE_STEP = 1.6;
/* Below this roughness, chance makes no hole in the bulk. */
static const double EVEN = 0.035;
/* A block with less of the body than this lies in one strut of a porous sample. */
static const double TELLING_SHARE = 0.06;

/* True if no free axis can be coarser. */
static bool lay_out(const Survey *survey, const Window *window, double scale, Density *density) {
  const int dim = survey->sample->dim;
  const double most_cells = dim == 3 ? MOST_CELLS_3D : MOST_CELLS_2D;
  bool coarsest = true;
  *density = cn_density_start(survey, window);
  for (int k = 0; k < dim; k++) {
    const double range = survey->free[k] ? survey->width[k] : window->hi[k] - window->lo[k];
    const double finest = cn_max(survey->diameter, range / most_cells);
    const double spacing = cn_min(scale * finest, cn_max(survey->diameter, range / FEWEST_CELLS));
    coarsest = coarsest && spacing < scale * finest;
    if (survey->free[k]) {
      cn_density_span(density, survey, k, spacing);
    } else {
      /* Cells of two diameters hide the seam where the faces of a given window are joined. */
      cn_density_wrap(density, k, window->lo[k], window->hi[k],
                      cn_max(spacing, 2 * survey->diameter));
    }
  }
  return coarsest;
}

/* Places the faces at one scale, and returns the trust that they deserve, from 0 to 1. */
static double place(Part *part, const Survey *survey, Density *density, bool coarsest,
                    Window *window) {
  cn_density_fill(part, survey, density);
  const double typical = cn_density_typical(density);
  const double roughness = coarsest || typical == 0 ? 0 : cn_density_roughness(density, typical);
  double trust = 1 - cn_ramp(roughness, EVEN, 1.5 * EVEN);
  if (trust > 0) {
    cn_density_flatten(part, density);
    double margin[3];
    for (int k = 0; k < 3; k++) {
      margin[k] = survey->free[k]
                      ? cn_max(CN_WINDOW_MARGIN * survey->diameter / density->spacing[k], 0.5)
                      : 0;
    }
    GridBlock block = {{0}, {0}};
    const double share = cn_inscribe(part, density, typical / 2, margin, &block);
    trust *= cn_ramp(share, TELLING_SHARE / 2, TELLING_SHARE);
    for (int k = 0; k < 3; k++) {
      if (survey->free[k]) {
        window->lo[k] = density->origin[k] + block.lo[k] * density->spacing[k];
        window->hi[k] = density->origin[k] + block.hi[k] * density->spacing[k];
      }
    }
  }
  cn_give(part, density->value);
  return trust;
}

bool cn_window_in_bulk(Part *part, const Survey *survey, Window *window) {
  Window found[MOST_SCALES];
  double trust[MOST_SCALES];
  int scales = 0;
  bool done = false;
  bool resolved = true;
  double scale = 1;
  while (!done) {
    Density density;
    const bool coarsest = lay_out(survey, window, scale, &density) || scales == MOST_SCALES - 1;
    found[scales] = *window;
    trust[scales] = place(part, survey, &density, coarsest, &found[scales]);
    done = trust[scales++] == 1 || coarsest;
    scale *= SCALE_STEP;
    for (int k = 0; k < 3; k++) {
      const double width = found[0].hi[k] - found[0].lo[k];
      resolved = resolved && trust[0] == 1 &&
                 (!survey->free[k] || width > RESOLVING_CELLS * density.spacing[k]);
    }
  }
  if (trust[scales - 1] == 1) {
    *window = found[--scales];
  } else {
    cn_window_by_profile(part, survey, window);
  }
  while (scales-- > 0) {
    for (int k = 0; k < 3 && trust[scales] > 0; k++) {
      window->lo[k] += trust[scales] * (found[scales].lo[k] - window->lo[k]);
      window->hi[k] += trust[scales] * (found[scales].hi[k] - window->hi[k]);
    }
  }
  return resolved;
}
