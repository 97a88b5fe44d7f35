/* How the branches share the power. Lane k is under the unit field along axis k. */
#ifndef CN_CHECKS_SHARING_H
#define CN_CHECKS_SHARING_H

#include "analyses/conductivity/potentials.h"

/* Sums over the branches that were solved for, on all parts. */
typedef struct Sharing {
  Vec4 power;
  Vec4 squared_drop;
  Vec4 squared_share; /* of the power */
  Vec4 current;       /* the magnitudes, each weighted by its branch's share of the power */
} Sharing;

/* Collective. */
Sharing cn_sharing_measure(Part *part, const Potentials *potentials);

#endif
