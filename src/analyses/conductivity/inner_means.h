/* Means over the inside of an open sample, under a taper. */
#ifndef CN_ANALYSES_CONDUCTIVITY_INNER_MEANS_H
#define CN_ANALYSES_CONDUCTIVITY_INNER_MEANS_H

#include "analyses/conductivity/potentials.h"
#include "analyses/conductivity/taper.h"

typedef struct OpenSample {
  const Box *box;
  const Particles *nodes;
  const Region *region;
  const Network *network; /* before pruning */
  const Topology *topology;
} OpenSample;

typedef struct InnerMeans {
  double power[6]; /* the sum of weight g drop drop */
  Vec4 field[3];   /* row l is the mean field under the applied field l */
  /* Potentials whose error has the energy e move the mean slope along axis a by at most
   * sqrt(e leverage[a]). */
  Vec4 leverage;
} InnerMeans;

typedef struct InnerWeight {
  double mean;     /* over the material, by its branches */
  double branches; /* the sum of their weights */
} InnerWeight;

/* Both are collective. */
InnerWeight cn_inner_weight(Part *part, const OpenSample *sample, const Taper *taper);
InnerMeans cn_inner_means(Part *part, const OpenSample *sample, const Solver *solver,
                          const Taper *taper);

#endif
