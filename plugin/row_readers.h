// LAMMPS does not tell a fix when its per-atom array is read. But computes and variables are only
// evaluated for an output or a fix, so between outputs the fixes decide whether it can be.
#ifndef CN_PLUGIN_ROW_READERS_H
#define CN_PLUGIN_ROW_READERS_H

#include "host.h"

// False if every other fix only moves atoms, walls or the box.
bool other_fixes_may_read(const LAMMPS_NS::Modify *modify, const LAMMPS_NS::Fix *self);

#endif
