// A dump shows the state after every fix has ended the step, and fix deform moves atoms then. So
// that K is of that state, fix condnet waits for such movers, wherever it stands in the input.
#ifndef CN_PLUGIN_STEP_ORDER_H
#define CN_PLUGIN_STEP_ORDER_H

#include "host.h"

// Moves each fix condnet behind the last mover; the other fixes keep their order. LAMMPS makes its
// list anew for each run, so call it from setup. Returns whether `self` may have passed a fix that
// reads it.
bool wait_for_movers(LAMMPS_NS::Modify *modify, const LAMMPS_NS::Fix *self);

#endif
