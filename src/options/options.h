/* The settings behind the keywords. Plain data: a struct assignment copies them. */
#ifndef CN_OPTIONS_OPTIONS_H
#define CN_OPTIONS_OPTIONS_H

#include <stdbool.h>

#include "condnet.h"
#include "options/types.h"
#include "solver/choice.h"

enum { CN_PATH_TEXT = 4096, CN_NAME_TEXT = 256 };

typedef enum BoundaryRule {
  BOUNDARY_CUT,
  BOUNDARY_BULK,
  BOUNDARY_LINEAR,
  BOUNDARY_PLATES, /* from here on, two terminals on one axis */
  BOUNDARY_WALLS,
  BOUNDARY_ELECTRODES
} BoundaryRule;

static inline bool cn_has_terminals(BoundaryRule rule) { return rule >= BOUNDARY_PLATES; }

/* What conducts: the contacts, by a contact law, or the solid and the fluid that fill space. */
typedef enum Medium { MEDIUM_CONTACTS, MEDIUM_CONTINUUM } Medium;

typedef enum WindowRule { WINDOW_AUTO, WINDOW_HISTOGRAM, WINDOW_BOX } WindowRule;
typedef enum Switch { SWITCH_AUTO, SWITCH_YES, SWITCH_NO } Switch;

/* A number, or a variable of the host whose value comes with each frame. */
typedef struct Varying {
  double value;
  char variable[CN_NAME_TEXT]; /* without "v_"; empty for a number */
} Varying;

static inline double cn_varying_value(const Varying *varying, double in_frame) {
  return varying->variable[0] ? in_frame : varying->value;
}

/* The particles of an electrode: a group of the host, or those of some types in a block. */
typedef struct Selection {
  char text[CN_NAME_TEXT]; /* as it was written */
  bool names_group;
  bool has_rule; /* a whole number is both: a group if the frame has them, and else a type */
  TypeRange types;
  double lo[3], hi[3];
} Selection;

struct CondnetOptions {
  Medium medium;
  const struct Law *law; /* of the contacts; in a continuum, which only counts them, the default */
  double law_values[3];
  double solid, fluid; /* the conductivities of a continuum; else 0 */
  double bulk;         /* 0: none */
  double given_gap;    /* NaN: not given */
  double jump;         /* the temperature jump distance in the gas; 0: none */
  double radius;       /* NaN: not given */
  TypeTable materials, pairs, type_radii, bonds;
  char material_variable[CN_NAME_TEXT]; /* `material v_name`, without "v_"; LAMMPS only */
  char radius_variable[CN_NAME_TEXT];   /* likewise */
  char contacts_compute[CN_NAME_TEXT];  /* `contacts c_ID`, without "c_"; LAMMPS only */
  bool bodies_given;                    /* as `molecule` or `none` */
  bool bonds_given;                     /* `bonds` has no rules unless one of them conducts */
  bool trusts_list, trusts_radii, trusts_sample;

  /* What holds for the frame at hand. The evaluator sets them; see evaluator/defaults.h. */
  bool bodies;     /* each molecule is one conductor */
  double gap;      /* surfaces up to this far apart are in contact */
  double rounding; /* the part of `gap` that only makes up for a file's digits */

  const struct FittedConstants *fitted; /* no keyword: NULL, except while tests/fit tries others */

  TypeTable shapes;  /* the value is a ShapeKind */
  TypeTable lengths; /* of fibres */
  double axis[3];    /* of fibres that carry none; 0 if not given */
  /* At most one is not 0: a fibre's resistance per length, or the conductivity of its section. */
  double axial_resistance, axial_conductivity;

  BoundaryRule boundary;
  int plate_axis; /* of the walls and electrodes too */
  Varying wall[2];
  Selection electrode[2];
  bool voltage_given;
  Varying voltage;
  double section; /* NaN: the box's */
  WindowRule window;
  bool window_given[3];
  double window_lo[3], window_hi[3];

  SolverChoice solver;
  double tol;

  double field[3];
  bool field_given;       /* if not, the field between plates is along their axis */
  char csv[CN_PATH_TEXT]; /* empty: none */
  char vtk[CN_PATH_TEXT];
  int64_t vtk_every; /* every Nth evaluation, from the first */
  bool vtk_small;    /* `vtk_size small` */
  Switch append;
  bool warn_on_error;  /* `on_error warn` */
  Switch peratom, local; /* LAMMPS only */
};

/* What no single keyword can tell: contradictions, and back ends that this build lacks.
 * With dim 2 or 3 also what does not suit that dimension; 0 leaves it open. */
CondnetStatus cn_options_check(const CondnetOptions *options, int dim, CondnetError *error);

static inline bool cn_has_axial(const CondnetOptions *options) {
  return options->axial_resistance > 0 || options->axial_conductivity > 0;
}

/* The radius that counts for particle i of the frame; NaN if it has none. */
static inline double cn_radius_of(const CondnetOptions *options, const CondnetFrame *frame,
                                  int64_t i) {
  const double own = frame->radius ? frame->radius[i] : options->radius;
  return cn_types_value(&options->type_radii, frame->type ? frame->type[i] : 1, own);
}

#endif
