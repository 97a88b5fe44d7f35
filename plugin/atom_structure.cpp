#include "atom_structure.h"

#include <algorithm>

#include "held_bonds.h"

using namespace LAMMPS_NS;

namespace condnet {

bool AtomStructure::on_any_rank(bool holds) const {
  int own = holds, any = 0;
  MPI_Allreduce(&own, &any, 1, MPI_INT, MPI_MAX, lmp_->world);
  return any;
}

// LAMMPS installs no header for the shapes' own arrays, so they are read through a compute
// property/atom. It is in none of LAMMPS's lists, where an input could meet it.
const double *AtomStructure::properties(OwnCompute *compute,
                                        std::vector<const char *> names) const {
  if (!*compute) {
    names.insert(names.begin(), {"condnet_shapes", "all", "property/atom"});
    const auto make = compute_factory(lmp_->modify, "property/atom", 0);
    compute->reset(make(lmp_, static_cast<int>(names.size()), const_cast<char **>(names.data())));
  }
  static const double none = 0;
  if (lmp_->atom->nlocal == 0) {
    return &none;
  }
  (*compute)->init();
  (*compute)->compute_peratom();
  return (*compute)->array_atom[0];
}

void AtomStructure::read_bonds(HostValues *values, bool are_needed) {
  Atom *atom = lmp_->atom;
  const HeldBonds held(lmp_);
  const auto is_outside = [&](int index) { return index >= 0 && !(atom->mask[index] & groupbit_); };
  bool bonded = false;
  bond_ids_.clear();
  bond_types_.clear();
  for (int i = 0; i < atom->nlocal && (are_needed || !bonded); i++) {
    for (int b = 0; !is_outside(i) && b < atom->num_bond[i]; b++) {
      const tagint partner = atom->bond_atom[i][b];
      const int type = held.type_of(i, b);
      bonded = bonded || (type > 0 && !is_outside(atom->map(partner)));
      if (are_needed && type > 0 && (lmp_->force->newton_bond || atom->tag[i] < partner)) {
        bond_ids_.insert(bond_ids_.end(), {atom->tag[i], partner});
        bond_types_.push_back(type);
      }
    }
  }
  if (are_needed) {
    held.check();
  }
  // Bonds that are yet to form count, so that a doubt about them comes before the run.
  for (const Fix *fix : all_fixes(lmp_->modify, 0)) {
    bonded |= starts_with(fix->style, "bond/create") || starts_with(fix->style, "bond/react");
  }
  values->is_bonded = on_any_rank(bonded);
  values->bond_count = static_cast<int64_t>(bond_types_.size());
  values->bond_ids = bond_ids_.data();
  values->bond_type = bond_types_.data();
}

// fix rigid numbers its bodies through all ranks. fix rigid/small names each by one atom's ID, and
// shows that only as the first word that it packs for an atom that changes rank.
void AtomStructure::number_bodies(Fix *fix, int64_t offset) {
  const Atom *atom = lmp_->atom;
  const bool is_small = std::strstr(fix->style, "/small");
  int rank = 0;
  const int *body = is_small ? nullptr : static_cast<int *>(fix->extract("body", rank));
  std::vector<double> packed(fix->maxexchange + 1024);  // as much as LAMMPS allows an atom
  for (int i = 0; i < atom->nlocal; i++) {
    if (!(atom->mask[i] & fix->groupbit) || !(atom->mask[i] & groupbit_)) {
      continue;
    }
    int64_t number = body ? body[i] + 1 : atom->molecule_flag ? atom->molecule[i] : 0;
    if (is_small) {
      fix->pack_exchange(i, packed.data());
      number = ubuf(packed[0]).i;
    }
    rigid_body_[i] = number > 0 ? number + offset : rigid_body_[i];
  }
}

void AtomStructure::read_rigid_bodies(HostValues *values) {
  int64_t rigid_fixes = 0;
  for (Fix *fix : all_fixes(lmp_->modify, 0)) {
    if (fix->rigid_flag) {
      if (rigid_fixes == 0) {
        rigid_body_.assign(lmp_->atom->nlocal + 1, 0);
      }
      number_bodies(fix, rigid_fixes++ << 48);
    }
  }
  if (rigid_fixes > 0) {
    const auto is_body = [](int64_t number) { return number > 0; };
    values->is_rigid = on_any_rank(std::any_of(rigid_body_.begin(), rigid_body_.end(), is_body));
    values->rigid_body = values->is_rigid ? rigid_body_.data() : nullptr;
  }
}

void AtomStructure::read(HostValues *values, int needs) {
  const Atom *atom = lmp_->atom;
  if (atom->ellipsoid_flag) {
    values->ellipsoids = properties(
        &ellipsoids_, {"shapex", "shapey", "shapez", "quatw", "quati", "quatj", "quatk"});
    values->has_superellipsoids = has_superellipsoids(atom, 0);
  }
  if (atom->line_flag) {
    values->lines = properties(&lines_, {"end1x", "end1y", "end2x", "end2y"});
  }
  if (atom->molecular == Atom::TEMPLATE) {
    values->is_bonded = atom->nbonds > 0;
  } else if (atom->nbondtypes > 0) {
    read_bonds(values, needs & CONDNET_NEEDS_BONDS);
  }
  read_rigid_bodies(values);
}

size_t AtomStructure::memory() const {
  const double shapes =
      (ellipsoids_ ? ellipsoids_->memory_usage() : 0) + (lines_ ? lines_->memory_usage() : 0);
  return static_cast<size_t>(shapes) +
         (rigid_body_.capacity() + bond_ids_.capacity()) * sizeof(int64_t) +
         bond_types_.capacity() * sizeof(int32_t);
}

}  // namespace condnet
