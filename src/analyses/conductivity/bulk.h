/* `boundary bulk`: K of the inside of an open sample.
 *
 * Held faces short the dead ends and loose clusters near them, so the power of the whole window is
 * too high. Further in, the material behaves as it does in an endless sample, under a mean field F
 * that differs from the applied one. So K is found from F^T K F = mean power, where both means have
 * a weight that fades to 0 before the faces. Near the threshold the shorts reach through the whole
 * sample; then each cut branch first gets the resistance of the medium that would lie beyond it. */
#ifndef CN_ANALYSES_CONDUCTIVITY_BULK_H
#define CN_ANALYSES_CONDUCTIVITY_BULK_H

#include "analyses/conductivity/inner_means.h"

typedef struct Conduction {
  double energy[6]; /* K times the volume */
  double error;     /* proven, and relative */
} Conduction;

/* Collective. Takes a solver that has solved the network with its faces held, and may leave it on
 * other potentials. */
Conduction cn_bulk_measure(Part *part, const OpenSample *sample, const CondnetOptions *options,
                           Solver *solver, WarmStart *warm_start);

#endif
