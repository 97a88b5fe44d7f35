#include "fix_condnet_heat.h"

#include <library.h>

#include <algorithm>
#include <cstring>

#include "device_arrays.h"
#include "pair_style.h"
#include "status.h"
#include "versions.h"

using namespace LAMMPS_NS;
using namespace FixConst;
using condnet::InputError;

namespace {

// A restart file holds these numbers and then the flows. Each atom has its VALUES.
enum Stored { FORMAT, TIME, PENDING, ADVANCED_STEP, FLOW_COUNT, FLOWS };
constexpr double STORED_FORMAT = 1;

constexpr int FIRST_FLOW = 2;  // in the global vector

CondnetOptions *new_options(LAMMPS *lmp) {
  CondnetOptions *options = nullptr;
  if (condnet_options_create(&options, nullptr) != CONDNET_OK) {
    lmp->error->one(FLERR, std::string("fix condnet/heat: out of memory"));
  }
  return options;
}

}  // namespace

// In the order of the frame.
struct HeatInputs {
  std::vector<double> temperature, capacity, source, held_temperature;
  std::vector<int32_t> held;
  double wall[2];
};

template <class Work>
void FixCondnetHeat::guarded(Work work) {
  try {
    work();
  } catch (const InputError &mistake) {
    const std::string message = name_ + ": " + mistake.what();
    error->all(FLERR, message);
  }
}

void FixCondnetHeat::require(CondnetStatus status) const {
  if (status != CONDNET_OK) {
    throw InputError(error_.message);
  }
}

const void *FixCondnetHeat::mpi_comm() const {
  return lammps_config_has_mpi_support() ? &lmp->world : nullptr;
}

FixCondnetHeat::FixCondnetHeat(LAMMPS *host, int count, char **words)
    : Fix(host, count, words),
      interval_(condnet::read_interval(host, count, words)),
      name_(std::string("fix ") + id + " condnet/heat"),
      words_(words + 4, words + count),
      options_(new_options(host), condnet_options_destroy),
      references_(host, igroup, options_.get()),
      structure_(host, groupbit) {
  guarded([&] {
    keywords_.read(lmp, count - 4, words + 4, options_.get());
    if (keywords_.holds.size() > CONDNET_MOST_HOLDS) {
      throw InputError("hold: the limit is " + std::to_string(CONDNET_MOST_HOLDS) + " groups");
    }
    const AdapterHost known = condnet::adapter_host(lmp, groupbit);
    require(
        condnet_agree(mpi_comm(), cn_adapter_check_host(options_.get(), &known, &error_), &error_));
    CondnetHeat *heat = nullptr;
    require(condnet_heat_create(&heat, options_.get(), mpi_comm(), &error_));
    heat_.reset(heat);
    CondnetHeatRecorder *recorder = nullptr;
    require(condnet_heat_recorder_create(&recorder, options_.get(), mpi_comm(), &error_));
    recorder_.reset(recorder);
  });
  snapshot_.lammps = lmp;
  snapshot_.groupbit = groupbit;
  snapshot_.has_ids = atom->tag_enable != 0;
  snapshot_.needs = condnet_options_needs(options_.get());
  values_.resize(FIRST_FLOW + keywords_.holds.size() + (keywords_.has_walls ? 2 : 0));

  nevery = global_freq = peratom_freq = 1;
  vector_flag = peratom_flag = create_attribute = dynamic_group_allow = 1;
  restart_global = restart_peratom = 1;
  size_vector = static_cast<int>(values_.size());
  size_peratom_cols = extvector = 0;
  maxexchange = VALUES;
  FixCondnetHeat::grow_arrays(atom->nmax);
  atom->add_callback(Atom::GROW);
  atom->add_callback(Atom::RESTART);
}

FixCondnetHeat::~FixCondnetHeat() {
  atom->delete_callback(id, Atom::GROW);
  atom->delete_callback(id, Atom::RESTART);
  cn_snapshot_free(&snapshot_);
}

int FixCondnetHeat::setmask() { return POST_NEIGHBOR | END_OF_STEP; }

void FixCondnetHeat::init() {
  guarded([&] {
    references_.check();
    keywords_.source.check(lmp);
    if (!references_.name(CONDNET_REFERENCE_RADIUS) &&
        !references_.name(CONDNET_REFERENCE_CONTACTS)) {
      condnet::check_sizes(lmp, groupbit, words_);
    }
    for (const Fix *fix : condnet::all_fixes(modify, 0)) {
      if (condnet::starts_with(fix->style, "heat/flow")) {
        throw InputError("fix heat/flow changes the temperatures too: remove one of the two");
      }
    }
  });
}

// ---- Temperatures ----

double *FixCondnetHeat::own_temperatures() const {
  return static_cast<double *>(lammps_extract_atom(lmp, "temperature"));
}

int FixCondnetHeat::hold_group(const condnet::Hold &hold) const {
  const int index = group->find(hold.group.c_str());
  if (index < 0) {
    throw InputError("hold: there is no group " + hold.group);
  }
  return index;
}

// LAMMPS's own temperature starts as 0, which so stands for none if there is an `initial`.
void FixCondnetHeat::give_temperatures() {
  double *own = own_temperatures();
  const bool has_initial = keywords_.initial.is_given();
  int lacking = 0;
  for (int i = 0; i < atom->nlocal; i++) {
    const bool is_member = (atom->mask[i] & groupbit) != 0;
    if (own) {
      temperature_[i] = own[i];
      has_temperature_[i] |= static_cast<char>(own[i] != 0 || (is_member && !has_initial));
    }
    lacking |= is_member && !has_temperature_[i];
  }
  MPI_Allreduce(MPI_IN_PLACE, &lacking, 1, MPI_INT, MPI_MAX, world);
  if (!lacking) {
    return;
  }
  if (!has_initial) {
    throw InputError("some atoms have no temperature yet: give `initial T`");
  }
  const std::vector<double> initial = keywords_.initial.per_atom(lmp, igroup);
  for (int i = 0; i < atom->nlocal; i++) {
    if (atom->mask[i] & groupbit && !has_temperature_[i]) {
      temperature_[i] = initial[i];
      has_temperature_[i] = 1;
      if (own) {
        own[i] = initial[i];
      }
    }
  }
}

// Atoms are inserted only on steps that build the neighbour lists.
void FixCondnetHeat::post_neighbor() {
  guarded([&] { give_temperatures(); });
}

// ---- A step ----

CondnetStatus FixCondnetHeat::read_capacities(HeatInputs *inputs) {
  for (int64_t n = 0; n < snapshot_.frame.count; n++) {
    const int i = cn_snapshot_atom(&snapshot_, n);
    const int type = atom->type[i];
    const double mass = atom->rmass ? atom->rmass[i] : atom->mass[type];
    if (keywords_.capacity[type] == 0) {
      return FAIL(&error_, CONDNET_ERROR_USAGE, "type %d has no capacity: give `capacity %d CP`",
                  type, type);
    }
    if (!(mass > 0)) {
      return FAIL(&error_, CONDNET_ERROR_DATA, "atom %lld has a mass of %g, so it stores no heat",
                  static_cast<long long>(atom->tag_enable ? atom->tag[i] : i + 1), mass);
    }
    inputs->capacity.push_back(mass * keywords_.capacity[type]);
  }
  return CONDNET_OK;
}

void FixCondnetHeat::read_inputs(HeatInputs *inputs, bool with_source) {
  const auto of_frame = [this](const std::vector<double> &of_atoms) {
    std::vector<double> values(snapshot_.frame.count);
    for (size_t n = 0; n < values.size(); n++) {
      values[n] = of_atoms[cn_snapshot_atom(&snapshot_, static_cast<int64_t>(n))];
    }
    return values;
  };
  HostValues values = {};
  references_.read(&values);
  structure_.read(&values, snapshot_.needs);
  values.is_granular = condnet::is_granular(lmp);
  require(condnet_agree(mpi_comm(), cn_snapshot_take(&snapshot_, &values, &error_), &error_));
  require(condnet_agree(mpi_comm(), read_capacities(inputs), &error_));
  inputs->temperature = of_frame(temperature_);
  if (with_source && keywords_.source.is_given()) {
    inputs->source = of_frame(keywords_.source.per_atom(lmp, igroup));
  }
  inputs->held.resize(inputs->temperature.size());
  inputs->held_temperature.resize(inputs->temperature.size());
  for (size_t k = 0; k < keywords_.holds.size(); k++) {
    const int held_group = hold_group(keywords_.holds[k]);
    const std::vector<double> held_at = keywords_.holds[k].temperature.per_atom(lmp, held_group);
    for (size_t n = 0; n < inputs->held.size(); n++) {
      if (atom->mask[cn_snapshot_atom(&snapshot_, n)] & group->bitmask[held_group]) {
        inputs->held[n] = static_cast<int32_t>(k + 1);
        inputs->held_temperature[n] = held_at[cn_snapshot_atom(&snapshot_, n)];
      }
    }
  }
  for (int side = 0; side < 2; side++) {
    inputs->wall[side] = keywords_.wall[side].one(lmp);
  }
}

// With no duration it only holds the groups. The flows are then the present ones, unless the last
// advance has ended here.
void FixCondnetHeat::advance(double duration) {
  const bigint now = update->ntimestep;
  HeatInputs inputs;
  modify->clearstep_compute();
  give_temperatures();
  read_inputs(&inputs, duration > 0);  // at the start, a source may read a fix that is not set up
  modify->addstep_compute((now / interval_ + 1) * interval_);
  const CondnetHeatStep step = {sizeof step,
                                duration,
                                inputs.capacity.data(),
                                inputs.source.empty() ? nullptr : inputs.source.data(),
                                static_cast<int>(keywords_.holds.size()),
                                inputs.held.data(),
                                inputs.held_temperature.data(),
                                {inputs.wall[0], inputs.wall[1]}};
  const CondnetHeatReport *report = nullptr;
  condnet_heat_set_threads(heat_.get(), comm->nthreads);
  require(condnet_heat_advance(heat_.get(), &snapshot_.frame, &step, inputs.temperature.data(),
                               &report, &error_));
  while (const char *text = condnet_heat_warning(heat_.get())) {
    if (comm->me == 0) {
      const std::string message = name_ + ": " + text;
      error->warning(FLERR, message);
    }
  }
  double *own = own_temperatures();
  for (size_t n = 0; n < inputs.temperature.size(); n++) {
    temperature_[cn_snapshot_atom(&snapshot_, n)] = inputs.temperature[n];
    if (own) {
      own[cn_snapshot_atom(&snapshot_, n)] = inputs.temperature[n];
    }
  }
  time_ += duration;
  values_[0] = report->mean_temperature;
  values_[1] = report->stored_heat;
  if (duration > 0 || advanced_step_ < 0) {
    std::copy_n(report->flow, report->flow_count, values_.begin() + FIRST_FLOW);
  }
  advanced_step_ = duration > 0 ? now : advanced_step_;
  if (now % interval_ == 0 && now != recorded_step_) {
    record(inputs);
  }
}

void FixCondnetHeat::record(const HeatInputs &inputs) {
  CondnetHeatReport report = {};
  report.mean_temperature = values_[0];
  report.stored_heat = values_[1];
  report.flow_count = size_vector - FIRST_FLOW;
  report.flow = values_.data() + FIRST_FLOW;
  CondnetFrame frame = snapshot_.frame;
  frame.time = time_;
  recorded_step_ = frame.step;
  require(condnet_heat_recorder_write(recorder_.get(), &frame, inputs.temperature.data(), &report,
                                      is_resumed_, &error_));
  if (const char *notice = condnet_heat_recorder_notice(recorder_.get())) {
    const std::string message = name_ + ": " + notice + "\n";
    utils::logmesg(lmp, message);
  }
}

void FixCondnetHeat::setup(int) {
  guarded([&] { advance(0); });
}

void FixCondnetHeat::end_of_step() {
  pending_ += update->dt * keywords_.time_scale;
  if (update->ntimestep % interval_ == 0) {
    guarded([&] { advance(pending_); });
    pending_ = 0;
  }
}

double FixCondnetHeat::compute_vector(int index) {
  return index >= 0 && index < size_vector ? values_[index] : NAN;
}

double FixCondnetHeat::memory_usage() {
  return static_cast<double>(temperature_.size() * (sizeof(double) + 1) +
                             cn_snapshot_memory(&snapshot_) + references_.memory() +
                             structure_.memory());
}

// ---- Restart files ----

void FixCondnetHeat::write_restart(FILE *file) {
  std::vector<double> stored = {STORED_FORMAT, time_, pending_, static_cast<double>(advanced_step_),
                                static_cast<double>(size_vector - FIRST_FLOW)};
  stored.insert(stored.end(), values_.begin() + FIRST_FLOW, values_.end());
  const int size = static_cast<int>(stored.size() * sizeof(double));
  if (comm->me == 0) {
    std::fwrite(&size, sizeof size, 1, file);
    std::fwrite(stored.data(), 1, size, file);
  }
}

void FixCondnetHeat::restart(char *stored) {
  double head[FLOWS];
  std::memcpy(head, stored, sizeof head);
  guarded([&] {
    if (head[FORMAT] != STORED_FORMAT) {
      throw InputError("the restart file's temperatures are from a later release of condnet");
    }
  });
  time_ = head[TIME];
  pending_ = head[PENDING];
  is_resumed_ = true;
  if (head[FLOW_COUNT] == size_vector - FIRST_FLOW) {
    advanced_step_ = static_cast<bigint>(head[ADVANCED_STEP]);
    std::memcpy(values_.data() + FIRST_FLOW, stored + sizeof head,
                (values_.size() - FIRST_FLOW) * sizeof(double));
  }
}

// Each fix's values start with their count, itself included.
int FixCondnetHeat::pack_restart(int index, double *buffer) {
  buffer[0] = 1 + VALUES;
  return 1 + pack_exchange(index, buffer + 1);
}

void FixCondnetHeat::unpack_restart(int index, int nth) {
  double *stored = atom->extra[index];
  for (int fix = 0; fix < nth; fix++) {
    stored += static_cast<int>(stored[0]);
  }
  unpack_exchange(index, stored + 1);
}

// ---- The temperatures follow their atoms ----

void FixCondnetHeat::grow_arrays(int count) {
  temperature_.resize(count + 1);
  has_temperature_.resize(count + 1);
  vector_atom = temperature_.data();
}

void FixCondnetHeat::copy_arrays(int from, int to, int) {
  temperature_[to] = temperature_[from];
  has_temperature_[to] = has_temperature_[from];
}

void FixCondnetHeat::set_arrays(int index) {
  temperature_[index] = 0;
  has_temperature_[index] = 0;
}

int FixCondnetHeat::pack_exchange(int index, double *buffer) {
  buffer[0] = temperature_[index];
  buffer[1] = has_temperature_[index];
  return VALUES;
}

int FixCondnetHeat::unpack_exchange(int index, double *buffer) {
  temperature_[index] = buffer[0];
  has_temperature_[index] = static_cast<char>(buffer[1] != 0);
  return VALUES;
}
