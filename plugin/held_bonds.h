// A negative bond type stands for a bond that is turned off, and also for one that a constraint
// holds. This tells them apart.
#ifndef CN_PLUGIN_HELD_BONDS_H
#define CN_PLUGIN_HELD_BONDS_H

#include "versions.h"

namespace condnet {

class HeldBonds {
 public:
  explicit HeldBonds(LAMMPS_NS::LAMMPS *lmp);

  // Of an owned atom's bond: positive if the bond is there, and 0 otherwise.
  int type_of(int index, int bond) const;
  // Collective. Throws a InputError if type_of may take a bond that is off for a held one.
  void check() const;

 private:
  LAMMPS_NS::LAMMPS *lmp_;
  Fixes shakes_, ilves_;
};

}  // namespace condnet

#endif
