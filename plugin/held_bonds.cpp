#include "held_bonds.h"

#include <algorithm>

#include "references.h"

using namespace LAMMPS_NS;

namespace condnet {

namespace {

// A fix shows its clusters only in what it packs for an atom that changes rank: their size (1 for
// three atoms with an angle), and then their IDs. Each bond is to the first.
bool holds(Fix *shake, int index, tagint own, tagint partner) {
  double packed[16] = {};
  shake->pack_exchange(index, packed);
  const auto is = [](tagint id) {
    return [id](double word) { return word == static_cast<double>(id) || ubuf(word).i == id; };
  };
  const double *first = packed + 1;
  const double *end = first + (packed[0] == 1 ? 3 : static_cast<int>(packed[0]));
  return (is(own)(*first) || is(partner)(*first)) && std::any_of(first, end, is(partner));
}

}  // namespace

HeldBonds::HeldBonds(LAMMPS *lmp) : lmp_(lmp) {
  for (Fix *fix : all_fixes(lmp->modify, 0)) {
    if (starts_with(fix->style, "shake") || starts_with(fix->style, "rattle")) {
      shakes_.push_back(fix);
    } else if (starts_with(fix->style, "ilves")) {
      ilves_.push_back(fix);
    }
  }
}

int HeldBonds::type_of(int index, int bond) const {
  const Atom *atom = lmp_->atom;
  const int type = atom->bond_type[index][bond];
  if (type >= 0) {
    return type;
  }
  const bool is_held =
      !ilves_.empty() || std::any_of(shakes_.begin(), shakes_.end(), [=](Fix *shake) {
        return holds(shake, index, atom->tag[index], atom->bond_atom[index][bond]);
      });
  return is_held ? -type : 0;
}

// fix ilves shows only how many bonds and angles it holds.
void HeldBonds::check() const {
  if (ilves_.empty()) {
    return;
  }
  const Atom *atom = lmp_->atom;
  bigint own = 0, unexplained = 0;
  for (int i = 0; i < atom->nlocal; i++) {
    for (int b = 0; b < atom->num_bond[i]; b++) {
      own += atom->bond_type[i][b] < 0 &&
             (lmp_->force->newton_bond || atom->tag[i] < atom->bond_atom[i][b]);
    }
    for (int a = 0; atom->num_angle && a < atom->num_angle[i]; a++) {
      own += atom->angle_type[i][a] < 0 && atom->angle_atom2[i][a] == atom->tag[i];
    }
  }
  MPI_Allreduce(&own, &unexplained, 1, MPI_LMP_BIGINT, MPI_SUM, lmp_->world);
  for (const Fixes &fixes : {shakes_, ilves_}) {
    for (Fix *fix : fixes) {
      unexplained -= fix->dof(0);
    }
  }
  if (unexplained > 0) {
    throw InputError(
        "bond: some bonds or angles are turned off, and cannot be told from those that fix ilves "
        "holds: add `remove` to delete_bonds");
  }
}

}  // namespace condnet
