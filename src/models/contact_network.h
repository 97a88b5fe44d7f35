/* The parts of a circuit of contacts, for the models that build on it. All are collective. */
#ifndef CN_MODELS_CONTACT_NETWORK_H
#define CN_MODELS_CONTACT_NETWORK_H

#include "models/model.h"

/* A particle or a body is a node, and a contact or a bond a branch. It has no walls yet. */
Circuit cn_circuit_of_contacts(Part *part, const Scene *scene);

/* None unless the boundary is `walls`. A particle touches by its centre's node. Warns of particles
 * behind the walls. */
Walls cn_walls_touch(Part *part, const Scene *scene, const Circuit *circuit);

#endif
