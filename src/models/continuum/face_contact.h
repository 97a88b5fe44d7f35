/* A face of the power diagram as a contact, on which the terms act. */
#ifndef CN_MODELS_CONTINUUM_FACE_CONTACT_H
#define CN_MODELS_CONTINUUM_FACE_CONTACT_H

#include "geometry/diagram/patch.h"
#include "models/terms/term.h"

/* `of_site` holds the `material` factors. */
Contact cn_face_contact(const Cell *cell, const Sites *sites, const double *of_site,
                        const Face *face);

/* One face and the sphere under it. */
typedef struct Aspect {
  Cell cell;
  Face face;
  Patch patch;
} Aspect;

/* Face f over the sphere that meets it in a circle of radius `spot`, so that the gap closes on that
 * rim. A negative spot changes nothing, nor does one of 0 where the surfaces are apart. */
Aspect cn_face_with_spot(const Cell *cell, int f, const Patch *patch, double spot);

#endif
