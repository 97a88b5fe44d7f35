/* The conductivity of the flux tube from a particle's centre to each face of its cell. */
#ifndef CN_MODELS_CONTINUUM_TUBES_H
#define CN_MODELS_CONTINUUM_TUBES_H

#include "geometry/diagram/patch.h"
#include "models/continuum/fitted.h"
#include "models/terms/term.h"

typedef struct Phases {
  double solid, fluid;
  const Terms *terms;
  const FittedConstants *fitted;
  const double *scale; /* the `material` factor of each site */
} Phases;

typedef struct Tube {
  double conductivity; /* a tube conducts this times its face's area over its height */
  double parallel;     /* the conductance beside the whole branch that it is half of */

  /* Working values. */
  ContactPaths paths;
  double excess;               /* KS - KF */
  double solid;                /* the integral of f over the face */
  double least;                /* the conductivity if the poorer phase filled it */
  double carried[2], depth[2]; /* for the neck and for the gap */
} Tube;

/* `phases.solid` is that of the cell's own particle. */
void cn_tubes_conduct(const Cell *cell, const Sites *sites, const Patch *patch, Measures measures,
                      Phases phases, Tube *tube);

/* A centre outside its cell counts as on the face, and its neighbour's tube as all the way. */
static inline double cn_tube_height(const Face *face) {
  return cn_max(cn_min(face->height, face->distance), 0);
}

/* Where unlike solids share a wide neck, current also goes round the poorer one without passing its
 * centre. This factor on their branch makes a random mosaic right to second order. */
static inline double cn_tube_bypass(const Patch *patch, double solid, double other) {
  if (solid == other || patch->neck == 0) {
    return 1;
  }
  const double contrast = (solid - other) / (solid + other);
  return 1 + patch->neck / patch->area * contrast * contrast / 2;
}

#endif
