/* The frame's bonds that conduct. */
#ifndef CN_MODELS_CONTACTS_BONDS_H
#define CN_MODELS_CONTACTS_BONDS_H

#include "models/contacts/contacts.h"

/* Collective. May add ghosts, and then renumbers those of the neighbours. Raises for an unknown id
 * or type, and for a bond that is as long as half the box. */
Contacts cn_bonds_find(Part *part, const CondnetOptions *options, const CondnetFrame *frame,
                       const Box *box, Particles *particles, Neighbors *neighbors,
                       Listing *listing);

#endif
