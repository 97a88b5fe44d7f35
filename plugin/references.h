// The variables, groups and compute of LAMMPS that keywords name. Each is looked up on every use,
// since an input can delete and redefine them. A mistake throws a condnet::InputError on all ranks.
#ifndef CN_PLUGIN_REFERENCES_H
#define CN_PLUGIN_REFERENCES_H

#include <stdexcept>
#include <string>
#include <vector>

#include "host.h"
extern "C" {
#include "snapshot.h"
}

namespace condnet {

struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class References {
 public:
  References(LAMMPS_NS::LAMMPS *lmp, int group, const CondnetOptions *options)
      : lmp_(lmp), group_(group), options_(options) {}

  const char *name(CondnetReference which) const;  // or NULL
  bool has_dynamic_electrode() const;
  // Whether there is a variable or a compute, which may read anything and need tallies.
  bool are_evaluated() const;
  void check() const;
  // Collective.
  void read(HostValues *values);
  size_t memory() const {
    return (scale_.capacity() + radius_.capacity() + temperature_.capacity()) * sizeof(double);
  }

 private:
  int variable(CondnetReference which) const;
  int group_bit(CondnetReference which) const;
  LAMMPS_NS::Compute *pair_compute() const;
  // Sets the column, counted from 1; 0 for a local vector.
  LAMMPS_NS::Compute *force_compute(int *column) const;
  LAMMPS_NS::Compute *find_compute(const char *keyword, const std::string &id) const;
  void invoke(const char *keyword, LAMMPS_NS::Compute *compute) const;
  double read_number(CondnetReference which);
  const double *read_per_atom(CondnetReference which, std::vector<double> *values);
  void read_pairs(HostValues *values) const;
  void read_forces(HostValues *values) const;

  LAMMPS_NS::LAMMPS *lmp_;
  int group_;
  const CondnetOptions *options_;
  std::vector<double> scale_, radius_, temperature_;
  std::string in_progress_;  // what is being evaluated, as the input spells it
};

}  // namespace condnet

#endif
