/* The limits come from comparing the networks with the grid: within them the networks were seen to
 * be within 4%. docs/continuum.md has the table. */
#include "models/census/internal.h"

static const double most_size_ratio = 3.5;
static const double least_fines = 0.2;     /* the finest size over the large */
static const double most_minority = 0.001; /* of the volume, on the other side of the fluid */
static const double most_spread = 0.35;    /* of the conductivities' logarithms */
static const double most_overlap = 0.08;   /* of the volume, in two spheres at once */
static const double least_porosity = 0.1;  /* for pores in 3D */
static const double most_hollow = 0.015; /* of the window, further than a radius from any sphere */
static const double most_crowded = 0.05; /* of the spheres, for a suspension to be dilute */
static const double most_beside_wall = 0.15; /* of the window, within a diameter of a wall */
static const double most_jump = 1e-4;        /* over the size, beside poor conductors */
static const double most_order = 0.4;        /* Q4: simple cubic has 0.76, bcc 0.51 and fcc 0.19 */

/* For solids that conduct this many times as well as the fluid, so that the necks decide K. */
static const double high_contrast = 10;
static const double least_packed = 0.3;    /* solid fraction; the necks of chains are far apart */
static const double most_lopsided = 0.055; /* see cn_lopsidedness */

static const double series_leeway = 1.5;

/* The window's faces cut branches between centres, which must then lie all along them. Points at
 * random leave under 0.1% of it further than 1.5 mean spacings from one. */
static bool has_bare_faces(Part *part, const Scene *scene, const Census *census, double leeway) {
  if (!scene->window->has_faces) {
    return false;
  }
  double count = 0;
  for (LocalIndex i = 0; i < scene->particles->count; i++) {
    count += cn_lies_in_window(scene, i) && 2 * scene->particles->sphere[i][3] >= census->dust;
  }
  count = cn_max(cn_reduce_one(part, REDUCE_SUM, count), 1);
  const double spacing = pow(scene->window->volume / count, 1.0 / scene->box->dim);
  return cn_hollow_share(part, scene, census, 1.5 * spacing) > most_hollow * leeway * leeway;
}

static const char *object_to_particles(const Scene *scene, const Census *census, double leeway) {
  if (census->large > most_size_ratio * sqrt(leeway) * census->small ||
      census->finest * leeway < least_fines * census->large) {
    return "the sizes differ widely";
  }
  if (cn_min(census->better, census->poorer) > most_minority * leeway ||
      census->spread > most_spread * leeway) {
    return "the materials differ";
  }
  if (census->poorer > census->better &&
      cn_fluid_jump(scene->options) > most_jump * leeway * census->typical) {
    return "poor conductors have a temperature jump";
  }
  if (census->poorer > census->better && scene->options->emissivity > 0) {
    return "poor conductors radiate";
  }
  return NULL;
}

/* Each limit is widened by the factor `leeway`. */
static const char *object(Part *part, const Scene *scene, Census census, double leeway) {
  const bool has_fluid = scene->options->fluid > 0;
  if (census.all.volume == 0) {
    return has_fluid ? "no particle lies in the window" : NULL;
  }
  const char *const open_space = "there is open space between groups of particles";
  if (census.typical == 0) { /* the medium is uniform */
    return has_bare_faces(part, scene, &census, leeway) ? open_space : NULL;
  }
  const char *objection = object_to_particles(scene, &census, leeway);
  if (objection) {
    return objection;
  }
  const double overlap = cn_overlap_volume(part, scene) / census.volume;
  if (overlap > most_overlap * leeway) {
    return "the spheres overlap deeply";
  }
  if (census.poorer > census.better) {
    if (scene->box->dim == 3 && (1 - census.all.volume * (1 - overlap)) * leeway < least_porosity) {
      return "the pores are about to close";
    }
    if (scene->options->boundary != BOUNDARY_BULK &&
        cn_share_beside_faces(part, scene, &census).walls > most_beside_wall * leeway) {
      return "much of the pores lies beside a wall";
    }
    if (scene->box->dim == 3 && cn_cubic_order(part, scene) > most_order * leeway) {
      return "the pores are those of a cubic crystal";
    }
  }
  if (census.conductivity > high_contrast * scene->options->fluid) {
    /* A plate holds all of a particle that it cuts; in the network it holds only a point. */
    if (scene->options->boundary == BOUNDARY_PLATES &&
        cn_share_beside_faces(part, scene, &census).plates > most_beside_wall * leeway) {
      return "the plates cut through a thin bed";
    }
    const CondnetOptions *options = scene->options;
    const double narrowing =
        options->real_modulus > 0
            ? cn_min(cbrt(options->simulated_modulus / options->real_modulus), 1)
            : 1;
    if (census.all.volume > least_packed &&
        narrowing * cn_lopsidedness(part, scene) > most_lopsided * leeway) {
      return "wide necks lie mostly along one axis";
    }
  }
  /* In a vacuum trimmed cells serve for spheres, but leave chains of discs up to 10% high. */
  const bool minds_hollows = has_fluid || scene->box->dim == 2;
  if (!minds_hollows ||
      cn_hollow_share(part, scene, &census, census.typical / 2) <= most_hollow * leeway * leeway) {
    return NULL;
  }
  if (scene->window->has_faces && census.poorer > census.better) {
    return "the window cuts wide pores";
  }
  /* A dilute suspension must stay one when it is stirred, or a simulation that starts from a
   * lattice would outgrow the network at once. */
  const int dim = scene->box->dim;
  const double crowded_at_random = census.all.volume * (pow(2.25, dim) - pow(2, dim));
  return cn_max(crowded_at_random, cn_crowded_share(part, scene, &census)) >
                     most_crowded * leeway ||
                 (has_fluid && has_bare_faces(part, scene, &census, leeway))
             ? open_space
             : NULL;
}

NetworkVerdict cn_network_judge(Part *part, const Scene *scene, Precedent precedent) {
  if (scene->options->medium != MEDIUM_CONTINUUM) {
    return (NetworkVerdict){.objection = NULL};
  }
  if (scene->options->binder_fraction > 0) {
    return (NetworkVerdict){.objection = "there is a binder"};
  }
  if (scene->options->grid_reason) {
    return (NetworkVerdict){.objection = scene->options->grid_reason};
  }
  if (scene->particles->shape) {
    return (NetworkVerdict){.objection = "there are ellipsoids or fibres"};
  }
  if (precedent == PRECEDENT_GRID) {
    return (NetworkVerdict){.objection = "an earlier frame of the series needed it"};
  }
  const Census census = cn_census_take(part, scene);
  const double leeway = precedent == PRECEDENT_NETWORK ? series_leeway : 1;
  const char *objection = scene->options->fitted ? NULL : object(part, scene, census, leeway);
  return objection ? (NetworkVerdict){.objection = objection}
                   : (NetworkVerdict){NULL, census.poorer > census.better, census.dust};
}
