#include "references.h"

#include <algorithm>
#include <utility>

#include "versions.h"

using namespace LAMMPS_NS;

namespace condnet {

namespace {

struct VariableUse {
  CondnetReference which;
  const char *keyword;
  bool per_atom;
};

constexpr VariableUse VARIABLES[] = {{CONDNET_REFERENCE_MATERIAL, "material", true},
                                     {CONDNET_REFERENCE_RADIUS, "radius", true},
                                     {CONDNET_REFERENCE_WALL_LO, "boundary walls", false},
                                     {CONDNET_REFERENCE_WALL_HI, "boundary walls", false},
                                     {CONDNET_REFERENCE_VOLTAGE, "voltage", false}};

const VariableUse &use_of(CondnetReference which) {
  return *std::find_if(std::begin(VARIABLES), std::end(VARIABLES),
                       [which](const VariableUse &use) { return use.which == which; });
}

std::string spelled(CondnetReference which, const char *name) {
  return std::string(use_of(which).keyword) + " v_" + name;
}

// Holds a text for as long as it lives.
struct Noted {
  Noted(std::string *place, std::string text) : place_(place) { *place = std::move(text); }
  ~Noted() { place_->clear(); }
  std::string *place_;
};

}  // namespace

const char *References::name(CondnetReference which) const {
  return condnet_options_reference(options_, which);
}

bool References::has_dynamic_electrode() const {
  const auto is_dynamic = [this](CondnetReference which) {
    const int group = name(which) ? lmp_->group->find(name(which)) : -1;
    return group >= 0 && lmp_->group->dynamic[group];
  };
  return is_dynamic(CONDNET_REFERENCE_ELECTRODE_1) || is_dynamic(CONDNET_REFERENCE_ELECTRODE_2);
}

bool References::are_evaluated() const {
  return name(CONDNET_REFERENCE_CONTACTS) ||
         std::any_of(std::begin(VARIABLES), std::end(VARIABLES),
                     [this](const VariableUse &use) { return name(use.which); });
}

int References::variable(CondnetReference which) const {
  Variable *variables = lmp_->input->variable;
  const int index = variables->find(name(which));
  if (index < 0) {
    throw InputError(spelled(which, name(which)) + ": there is no such variable");
  }
  const bool per_atom = use_of(which).per_atom;
  if (!(per_atom ? variables->atomstyle(index) : variables->equalstyle(index))) {
    throw InputError(spelled(which, name(which)) + ": the variable must be " +
                     (per_atom ? "atom-style" : "equal-style"));
  }
  return index;
}

int References::group_bit(CondnetReference which) const {
  const int group = name(which) ? lmp_->group->find(name(which)) : 0;
  if (group < 0) {
    throw InputError(std::string("boundary electrodes: there is no group ") + name(which));
  }
  return name(which) ? lmp_->group->bitmask[group] : 0;
}

Compute *References::pair_compute() const {
  const std::string id = name(CONDNET_REFERENCE_CONTACTS);
  if (!lmp_->atom->tag_enable) {
    throw InputError("contacts c_" + id + ": the atoms have no IDs");
  }
  for (Compute *compute : all_computes(lmp_->modify, 0)) {
    if (id == compute->id && (!compute->local_flag || compute->size_local_cols < 2)) {
      throw InputError("contacts c_" + id +
                       ": the compute must give a local array of two atom IDs a row, as `compute "
                       "property/local patom1 patom2` does");
    }
    if (id == compute->id) {
      return compute;
    }
  }
  throw InputError("contacts c_" + id + ": there is no such compute");
}

void References::check() const {
  for (const VariableUse &use : VARIABLES) {
    if (name(use.which)) {
      variable(use.which);
    }
  }
  group_bit(CONDNET_REFERENCE_ELECTRODE_1);
  group_bit(CONDNET_REFERENCE_ELECTRODE_2);
  if (name(CONDNET_REFERENCE_CONTACTS)) {
    pair_compute();
  }
}

double References::read_number(CondnetReference which) {
  if (!name(which)) {
    return 0;
  }
  const Noted noted(&in_progress_, spelled(which, name(which)));
  return lmp_->input->variable->compute_equal(variable(which));
}

const double *References::read_per_atom(CondnetReference which, std::vector<double> *values) {
  if (!name(which)) {
    return nullptr;
  }
  const Noted noted(&in_progress_, spelled(which, name(which)));
  values->resize(lmp_->atom->nlocal + 1);  // never empty, so never NULL
  lmp_->input->variable->compute_atom(variable(which), group_, values->data(), 1, 0);
  return values->data();
}

// Between runs the compute's neighbour list may be gone.
void References::read_pairs(HostValues *values) const {
  Compute *compute = pair_compute();
  if (lmp_->update->whichflag) {
    compute->compute_local();
  } else if (compute->invoked_local != lmp_->update->ntimestep) {
    throw InputError(std::string("contacts c_") + compute->id +
                     ": the pairs are known only in a run; use `run 0` first");
  }
  values->has_pairs = true;
  values->pair_count = compute->size_local_rows;
  values->pair_columns = compute->size_local_cols;
  values->pairs = compute->size_local_rows > 0 ? compute->array_local[0] : nullptr;
}

void References::read(HostValues *values) {
  if (!in_progress_.empty()) {
    throw InputError(in_progress_ + ": it depends on the result that it is needed for");
  }
  values->scale = read_per_atom(CONDNET_REFERENCE_MATERIAL, &scale_);
  values->radius = read_per_atom(CONDNET_REFERENCE_RADIUS, &radius_);
  values->wall[0] = read_number(CONDNET_REFERENCE_WALL_LO);
  values->wall[1] = read_number(CONDNET_REFERENCE_WALL_HI);
  values->voltage = read_number(CONDNET_REFERENCE_VOLTAGE);
  values->electrode_bit[0] = group_bit(CONDNET_REFERENCE_ELECTRODE_1);
  values->electrode_bit[1] = group_bit(CONDNET_REFERENCE_ELECTRODE_2);
  if (const char *id = name(CONDNET_REFERENCE_CONTACTS)) {
    const Noted noted(&in_progress_, std::string("contacts c_") + id);
    read_pairs(values);
  }
}

}  // namespace condnet
