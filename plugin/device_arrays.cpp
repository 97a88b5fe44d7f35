#include "device_arrays.h"

// LAMMPS installs neither header, so only a build in or beside its source tree has them.
#if __has_include(<atom_masks.h>)
#include <atom_masks.h>
#endif
#ifdef LMP_KOKKOS
#include <atom_kokkos.h>
#endif

uint64_t condnet::arrays_read([[maybe_unused]] const LAMMPS_NS::Atom *atom,
                              [[maybe_unused]] bool through_host) {
#ifdef RADIUS_MASK
  if (!through_host && !atom->ellipsoid_flag) {  // whose shapes come through a compute
    const uint64_t molecules = atom->molecule_flag ? MOLECULE_MASK : 0;
    const uint64_t bonds = atom->nbondtypes > 0 ? BOND_MASK : 0;
    return X_MASK | TAG_MASK | TYPE_MASK | MASK_MASK | RADIUS_MASK | IMAGE_MASK | molecules | bonds;
  }
#endif
  return UINT64_MAX;
}

void condnet::sync_arrays([[maybe_unused]] LAMMPS_NS::LAMMPS *lmp, [[maybe_unused]] uint64_t mask) {
#ifdef LMP_KOKKOS
  if (lmp->kokkos) {
    lmp->atomKK->sync(LAMMPS_NS::Host, mask);
  }
#endif
}
