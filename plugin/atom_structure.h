// The shapes, bonds and rigid bodies of the atoms, which LAMMPS's C interface does not give.
#ifndef CN_PLUGIN_ATOM_STRUCTURE_H
#define CN_PLUGIN_ATOM_STRUCTURE_H

#include <memory>
#include <vector>

#include "host.h"
extern "C" {
#include "snapshot.h"
}

namespace condnet {

class AtomStructure {
 public:
  AtomStructure(LAMMPS_NS::LAMMPS *lmp, int groupbit) : lmp_(lmp), groupbit_(groupbit) {}

  // Collective. `needs` is by condnet_options_needs. May throw a InputError.
  void read(HostValues *values, int needs);
  size_t memory() const;

 private:
  using OwnCompute = std::unique_ptr<LAMMPS_NS::Compute>;

  const double *properties(OwnCompute *compute, std::vector<const char *> names) const;
  void read_bonds(HostValues *values, bool are_needed);
  void number_bodies(LAMMPS_NS::Fix *fix, int64_t offset);
  void read_rigid_bodies(HostValues *values);
  bool on_any_rank(bool holds) const;

  LAMMPS_NS::LAMMPS *lmp_;
  int groupbit_;
  OwnCompute ellipsoids_, lines_;
  std::vector<int64_t> rigid_body_, bond_ids_;
  std::vector<int32_t> bond_types_;
};

}  // namespace condnet

#endif
