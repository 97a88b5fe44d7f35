#include "models/continuum/continuum.h"

Contact cn_face_contact(const Cell *cell, const Sites *sites, const double *of_site,
                        const Face *face) {
  const double r = cell->radius;
  const double scale = of_site[cell->particle];
  if (face->site < 0) {
    return (Contact){cn_geometry_at_wall(r, r - face->height), {r, 0}, {scale, scale}, -1};
  }
  const Site *other = &sites->site[face->site];
  return (Contact){cn_geometry_of_spheres(r, other->sphere[3], face->distance),
                   {r, other->sphere[3]},
                   {scale, of_site[face->site]},
                   -1};
}

typedef struct ContactSpot {
  double area, angle; /* the solid angle from the centre */
} ContactSpot;

static ContactSpot whole_spot(int dim, double radius, double height) {
  if (dim == 2) {
    return (ContactSpot){2 * radius, 2 * atan2(radius, height)};
  }
  const double area = M_PI * radius * radius;
  const double slant = hypot(radius, height);
  return (ContactSpot){area, 2 * area / cn_max(slant * (slant + height), 1e-300)};
}

/* The face holds the same share of the new spot as of the old. */
Aspect cn_face_with_spot(const Cell *cell, int f, const Patch *patch, double spot) {
  const Face *face = &cell->face[f];
  Aspect aspect = {*cell, *face, *patch};
  if (spot < 0 || (spot == 0 && face->neck_squared <= 0)) {
    return aspect;
  }
  const double height = fabs(face->height);
  const ContactSpot before = whole_spot(cell->dim, sqrt(cn_max(face->neck_squared, 0)), height);
  const ContactSpot after = whole_spot(cell->dim, spot, height);
  const bool has_foot = cell->dim == 3 ? patch->has_foot : patch->ends[0] * patch->ends[1] < 0;
  const double share = before.area > 0 ? patch->neck / before.area : has_foot;
  aspect.cell.radius = hypot(height, spot);
  aspect.face.neck_squared = spot * spot;
  aspect.patch.neck = cn_min(share * after.area, patch->area);
  aspect.patch.open_angle = cn_max(patch->open_angle + share * (before.angle - after.angle), 0);
  return aspect;
}
