/* Bonds so long that the periodic image which they join is in doubt. Both checks are collective. */
#ifndef CN_MODELS_CONTACTS_LONG_BONDS_H
#define CN_MODELS_CONTACTS_LONG_BONDS_H

#include "models/contacts/contacts.h"
#include "geometry/search/listing.h"

/* Raises for one that is half the box long even between nearest images. */
void cn_refuse_long_bonds(Part *part, const Box *box, const Particles *particles,
                          const Contacts *bonds);

/* Raises, or warns, for one that the image flags show to be stretched past half the box. */
void cn_refuse_stretched_bonds(Part *part, const Box *box, const Particles *particles,
                               const Listing *listing);

#endif
