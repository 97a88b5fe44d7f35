/* Grey, diffuse radiation between the particles, as more branches of any model's circuit. */
#ifndef CN_MODELS_RADIATION_RADIATION_H
#define CN_MODELS_RADIATION_RADIATION_H

#include "circuit/boundary/boundary.h"

/* Refuses the keywords that radiation has no meaning with. */
CondnetStatus cn_radiation_check(const CondnetOptions *options, CondnetError *error);

/* Collective. Does nothing without the keyword. The nodes keep their numbers and the branches their
 * origins, but neither the ghosts nor the branches keep their numbers. Takes scratch. */
void cn_radiation_add(Part *part, const Scene *scene, Circuit *circuit);

#endif
