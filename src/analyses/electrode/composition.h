/* What an electrode is made of: volumes and areas, in the unit of the positions. */
#ifndef CN_ANALYSES_ELECTRODE_COMPOSITION_H
#define CN_ANALYSES_ELECTRODE_COMPOSITION_H

#include <stdbool.h>
#include <stdint.h>

struct Grains;
struct Part;

/* Sums over the cells of the particles whose centres are in the window. Only doubles, so that
 * one reduction sums them. */
typedef struct Composition {
  double particles;
  double cells, solid, electrolyte, active;
  double connected;      /* active material that both networks reach */
  double free_surface;   /* of all the solid */
  double shared_surface; /* between the active material and the electrolyte, liquid or solid */
  double live_surface; /* the same, between the connected material and the electrolyte's network */
  double radii[3];     /* r^2, r^3 and r^4 of the active spheres */

  double idle_active; /* particles of active material that do not conduct electrons */
  double necks;       /* not 0 if there is one anywhere in the packing */
  double width;       /* of the window along the axis */
  double column; /* the active material that the window would hold if it were endless along it */
} Composition;

typedef struct ElectrodeRoles {
  const uint8_t *roles; /* of each owned particle */
  unsigned networks;    /* the roles that conduct along the axis */
  bool is_solid_state;  /* otherwise the electrolyte fills the pores */
} ElectrodeRoles;

/* Collective. Takes scratch. */
Composition cn_composition_measure(struct Part *part, const struct Grains *grains, ElectrodeRoles makeup);

#endif
