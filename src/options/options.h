/* The settings behind the keywords. Plain data: a struct assignment copies them. */
#ifndef CN_OPTIONS_OPTIONS_H
#define CN_OPTIONS_OPTIONS_H

#include <stdbool.h>

#include "condnet.h"

enum { CN_PATH_TEXT = 4096, CN_NAME_TEXT = 256, CN_MAX_MATERIALS = 256 };

typedef enum BoundaryRule { BOUNDARY_CUT, BOUNDARY_LINEAR, BOUNDARY_PLATES } BoundaryRule;
typedef enum WindowRule { WINDOW_AUTO, WINDOW_HISTOGRAM, WINDOW_BOX } WindowRule;
typedef enum SolverChoice {
  SOLVER_AUTO,
  SOLVER_KLU,
  SOLVER_CHOLMOD,
  SOLVER_CG,
  SOLVER_AMG
} SolverChoice;
typedef enum PerAtomRule { PERATOM_AUTO, PERATOM_YES, PERATOM_NO } PerAtomRule;

typedef struct Material {
  int32_t type;
  double scale;
} Material;

struct CondnetOptions {
  const struct Law *law;
  double law_values[2];
  double bulk; /* 0: none */
  double gap;
  double radius; /* NaN: not given */
  int material_count;
  Material materials[CN_MAX_MATERIALS];
  char material_variable[CN_NAME_TEXT]; /* `material v_name`, without "v_"; LAMMPS only */

  BoundaryRule boundary;
  int plate_axis;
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
  bool append;
  bool warn_on_error;  /* `on_error warn` */
  PerAtomRule peratom; /* LAMMPS only */
};

/* What no single keyword can tell: contradictions, and back ends that this build lacks.
 * With dim 2 or 3 also what does not suit that dimension; 0 leaves it open. */
CondnetStatus cn_options_check(const CondnetOptions *options, int dim, CondnetError *error);

/* The keywords, ending with NULL. */
const char *const *cn_options_keywords(void);

#endif
