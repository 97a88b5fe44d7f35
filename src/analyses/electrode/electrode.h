/* The analysis of a battery electrode. */
#ifndef CN_ANALYSES_ELECTRODE_ELECTRODE_H
#define CN_ANALYSES_ELECTRODE_ELECTRODE_H

#include <stdbool.h>
#include <stdint.h>

#include "analyses/conductivity/conductivity.h"
#include "base/keywords.h"
#include "geometry/diagram/diagram.h"
#include "options/options.h"
#include "parallel/ranks.h"

/* ---- Settings ----
 * The keywords of an electrode, and what they make of each type of particle. */

/* A particle's roles are a sum of these. */
enum { CN_ACTIVE = 1, CN_CONDUCTOR = 2, CN_ELECTROLYTE = 4 };

/* A number that was not given is 0. */
typedef struct ElectrodeSettings {
  CondnetOptions options; /* the window, radii, `material` and the solver */
  int axis;
  double conductivity, ionic_conductivity;
  double length_unit, thickness; /* in metres */
  TypeTable active, conductor, electrolyte;
  char into[CN_PATH_TEXT]; /* empty: none */
  const char *as;          /* the electrode's name in BPX; NULL: not given */
} ElectrodeSettings;

/* On the electrode itself, and on the cell's file. */
extern const Keyword cn_electrode_keywords[], cn_cell_keywords[];
/* The names of the keywords of `options` that an electrode takes too, ending with NULL. */
extern const char *const cn_electrode_shares[];

/* As condnet_options_parse. */
CondnetStatus cn_electrode_parse(ElectrodeSettings *settings, int count, const char *const *words,
                                 int *used, CondnetError *error);

/* What no single keyword can tell. */
CondnetStatus cn_electrode_check(const ElectrodeSettings *settings, CondnetError *error);

unsigned cn_electrode_roles(const ElectrodeSettings *settings, int32_t type);

/* ---- Roles ----
 * What each particle of an electrode is: a sum of CN_ACTIVE, CN_CONDUCTOR and CN_ELECTROLYTE. */

/* Collective. Fills in the roles of this rank's particles. Fails, on all ranks, if a role names
 * types that no particle has, or the roles do not make an electrode. */
CondnetStatus cn_roles_assign(const ElectrodeSettings *settings, const CondnetFrame *frame,
                              const Ranks *ranks, uint8_t *roles, CondnetError *error);

/* ---- Grains ----
 * The packing as its power diagram divides it: each particle's volume and surface, and the necks
 * between them. Overlaps count once. */

typedef struct Grain {
  Measures cell;
  bool in_column; /* its centre is in the window, or beyond it along the axis alone */
  bool in_window; /* its centre is */
  uint8_t ends;   /* along the axis: bit 0 if it reaches the lower face, bit 1 the upper */
} Grain;

typedef struct Grains {
  Visitor visitor;
  const Diagram *diagram;
  ScratchArray found; /* of GlobalBranch */

  /* From cn_grains_finish on, for the rest of the frame. */
  const Scene *scene;
  int axis;
  Grain *grain;  /* of each owned particle */
  Circuit necks; /* node i is particle i, and a branch has the area of its neck as g */
} Grains;

void cn_grains_subscribe(Grains *grains, Diagram *diagram);

/* Collective, after the cut. */
void cn_grains_finish(Part *part, Grains *grains, int axis);

/* Collective. Adds `role` to in_network for the owned grains whose cluster of that role wraps the
 * axis or joins its faces. `roles` is of the necks' nodes and ghosts. */
void cn_grains_mark_network(Part *part, const Grains *grains, const uint8_t *roles, unsigned role,
                            uint8_t *in_network);

/* ---- Composition ----
 * What an electrode is made of: volumes and areas, in the unit of the positions. */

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
Composition cn_composition_measure(struct Part *part, const struct Grains *grains,
                                   ElectrodeRoles makeup);

/* ---- Electrode ----
 * An electrode is two circuits of one scene, for the electrons and for the ions, and the volumes
 * and areas of its cells. All three come from one cut of the power diagram. */

typedef struct ElectrodeQuestion {
  int axis;
  bool is_solid_state;
  /* The scene's own options are those of the ions. */
  const CondnetOptions *of_electrons;
  const uint8_t *roles; /* of this part's share of the frame */
} ElectrodeQuestion;

/* The conductivities are along each axis, for a conducting phase of conductivity 1. */
typedef struct ElectrodeAnswer {
  double electrons[3], ions[3];
  Composition composition;
} ElectrodeAnswer;

/* Collective. Leaves the ions' circuit with `conductivity`, and its K in `result`. */
ElectrodeAnswer cn_electrode_analyse(Part *part, Conductivity *conductivity, const Scene *scene,
                                     const ElectrodeQuestion *question, CondnetResult *result);

#endif
