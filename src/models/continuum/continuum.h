/* What the two networks of the power diagram share. Either stands for the solid and the fluid
 * together, and is exact for a uniform medium, since each branch is normal to its section. */
#ifndef CN_MODELS_CONTINUUM_CONTINUUM_H
#define CN_MODELS_CONTINUUM_CONTINUUM_H

#include "circuit/delivery.h"
#include "models/continuum/collector.h"
#include "models/model.h"

/* Collective. Uses up the resistors and the collector's junctions. The nodes are the particles, if
 * `has_centres`, and then the junctions. */
Circuit cn_continuum_circuit(const Scene *scene, CellCollector *collector, ScratchArray *global_branches, bool has_centres);

/* For a Model. */
CondnetStatus cn_continuum_check(const CondnetOptions *options, CondnetError *error);
void cn_continuum_check_result(Part *part, const Scene *scene, const CondnetResult *result);

#endif
