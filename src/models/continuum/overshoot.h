/* A tube beside a pore takes some of the current that the pore turns away, and so may conduct
 * better than either phase. Its cell as a whole may not. */
#ifndef CN_MODELS_CONTINUUM_OVERSHOOT_H
#define CN_MODELS_CONTINUUM_OVERSHOOT_H

#include "models/continuum/collector.h"

/* Shrinks what the collector's tubes have above `most` until the cell's mean conductivity is at most
 * that in every direction. The mean bounds K, by Dirichlet's principle. */
void cn_overshoot_limit(CellCollector *collector, const Cell *cell, double most);

#endif
