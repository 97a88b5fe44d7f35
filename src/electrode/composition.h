/* What an electrode is made of: volumes and areas, in the unit of the positions. */
#ifndef CN_ELECTRODE_COMPOSITION_H
#define CN_ELECTRODE_COMPOSITION_H

#include <stdbool.h>

#include "condnet.h"

/* Sums over the cells of the particles whose centres are in the window. */
typedef struct Composition {
  int64_t particles;
  double cells, solid, electrolyte, active;
  double connected;      /* active material that both networks reach */
  double free_surface;   /* of all the solid */
  double shared_surface; /* between the active material and the electrolyte, liquid or solid */
  double live_surface; /* the same, between the connected material and the electrolyte's network */
  double radii[3];     /* r^2, r^3 and r^4 of the active spheres */

  bool has_idle_active; /* some active material does not conduct electrons */
  bool has_necks;       /* anywhere in the packing */
  double width;         /* of the window along the axis */
  double column; /* the active material that the window would hold if it were endless along it */
} Composition;

typedef struct Makeup {
  int axis;
  const uint8_t *roles; /* of each particle of the frame */
  unsigned networks;    /* the roles that conduct along the axis */
  bool is_solid_state;  /* otherwise the electrolyte fills the pores */
} Makeup;

/* Of the frame of the evaluator's last run, which was under `law continuum` on one rank. */
CondnetStatus cn_composition_measure(CondnetEvaluator *evaluator, Makeup makeup,
                                     Composition *composition, CondnetError *error);

#endif
