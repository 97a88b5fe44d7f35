/* Copies of the particles, of other parts or in periodic images, that may reach this part's. */
#ifndef CN_CONTACTS_COPIES_H
#define CN_CONTACTS_COPIES_H

#include "contacts/images.h"
#include "parallel/route.h"

typedef struct Copy {
  Vec4 sphere; /* shifted to its image */
  int owner;
  LocalIndex index;
  Image image;
} Copy;

typedef struct Copies {
  LocalIndex count;
  Copy *copy; /* by rising owner and index; scratch */
  Images images;
} Copies;

/* Collective. The radius of each sphere is its reach. */
Copies cn_copies_fetch(Part *part, const Box *box, const Vec4 *spheres, LocalIndex count);

#endif
