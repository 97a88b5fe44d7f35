/* The flux tube along an edge of the power diagram in 3D. Its section is the polygon between the
 * centres round the edge: a triangle, or part of one beside a wall. */
#ifndef CN_MODELS_CONTINUUM_THROATS_H
#define CN_MODELS_CONTINUUM_THROATS_H

#include "geometry/diagram/cell.h"
#include "models/continuum/fitted.h"

typedef struct Throat {
  double area, length;
  LocalIndex site[3]; /* round it; negative for a wall */
  double share[3];    /* of the section, beside each */

  /* With B the share of the section's conductance that the spheres take away, the mean along the
   * edge of B^2 / (1 - B), with two corrections. Infinite if they close it. */
  double constriction;
} Throat;

/* `contrast` is KS / KF, which `scale` multiplies at each site. No particle conducts better than
 * the fluid. */
Throat cn_throat_measure(const Cell *cell, const Edge *edge, const Sites *sites,
                         const double *scale, double contrast, const ThroatConstants *fitted);

/* A throat's resistivity over the fluid's is 1, plus its constriction, plus this times the solid
 * fraction. `loss` is 1 - KS / KF. */
double cn_throat_solid_term(double loss, double fraction, const ThroatConstants *fitted);

#endif
