/* A triangular factor: in turn, each node passes shares of its charge on to later nodes. */
#ifndef CN_SOLVER_SYSTEM_SWEEP_H
#define CN_SOLVER_SYSTEM_SWEEP_H

#include "base/vec4.h"
#include "parallel/part.h"

typedef struct Arc {
  LocalIndex from, to;
  double share;
} Arc;

/* One flat list, so that no loop ends at an unpredictable place. */
typedef struct Sweep {
  LocalIndex count, arc_count;
  Arc *arc;           /* all arcs into a node come before those out of it */
  double *resistance; /* over which a node passes its charge; 0 if it keeps it */
} Sweep;

void cn_sweep_forward(const Sweep *sweep, Vec4 *charge);
/* The energy of the currents of a forward sweep. */
Vec4 cn_sweep_energy(const Sweep *sweep, const Vec4 *charge);
double cn_sweep_largest_resistance(const Sweep *sweep);
/* Turns swept charges into potentials. Node kept[k], one that keeps its charge, gets known[k]. */
void cn_sweep_backward(const Sweep *sweep, Vec4 *charge, const LocalIndex *kept,
                       LocalIndex kept_count, const Vec4 *known);

#endif
