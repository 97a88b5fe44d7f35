#include "fix_condnet.h"

#include <algorithm>
#include <climits>
#include <cmath>
#include <cstdlib>

#include "row_readers.h"
#include "step_order.h"

using namespace LAMMPS_NS;
using namespace FixConst;

namespace {

// Below this NEVERY, rows that no dump reads are not worth a longer solve.
constexpr int ACCURATE_INTERVAL = 10;

int read_interval(LAMMPS *lmp, int count, char **words) {
  char *end = nullptr;
  const long long interval = count > 3 ? std::strtoll(words[3], &end, 10) : 0;
  if (interval < 1 || interval > INT_MAX || *end) {
    const std::string message = std::string("fix ") + words[0] +
                                " condnet: NEVERY must be a positive whole number, not \"" +
                                (count > 3 ? words[3] : "") + "\"";
    lmp->error->all(FLERR, message);
  }
  return static_cast<int>(interval);
}

}  // namespace

FixCondnet::FixCondnet(LAMMPS *host, int count, char **words)
    : Fix(host, count, words),
      interval_(read_interval(host, count, words)),
      shell_(host, std::string("fix ") + id + " condnet", igroup, groupbit, count - 4, words + 4) {
  // Global values can be had on any step, so every step must mark the old ones as such.
  nevery = global_freq = 1;
  scalar_flag = vector_flag = 1;
  extscalar = extvector = 0;
  size_vector = PROBE_VECTOR_SIZE;
  dynamic_group_allow = 1;
  std::fill_n(blank_, PROBE_COLUMNS, NAN);
  array_atom = nullptr;
  if (cn_probe_has_rows(shell_.probe())) {
    peratom_flag = create_attribute = 1;
    size_peratom_cols = maxexchange = PROBE_COLUMNS;
    peratom_freq = interval_;
    FixCondnet::grow_arrays(atom->nmax);
    atom->add_callback(Atom::GROW);
  }
}

FixCondnet::~FixCondnet() {
  if (peratom_flag) {
    atom->delete_callback(id, Atom::GROW);
  }
  memory->destroy(rows_);
  memory->sfree(static_cast<void *>(blank_rows_));
}

// ---- When to evaluate ----

int FixCondnet::setmask() {
  return INITIAL_INTEGRATE | INITIAL_INTEGRATE_RESPA | POST_NEIGHBOR | FINAL_INTEGRATE |
         END_OF_STEP | MIN_POST_FORCE | POST_RUN;
}

void FixCondnet::init() {
  shell_.check_variable();
  values_step_ = -1;
}

void FixCondnet::setup(int) {
  has_early_reader_ = wait_for_movers(modify, this);
  needs_every_row_ = cn_probe_insists_on_rows(shell_.probe()) || other_fixes_may_read(modify, this);
  evaluate(is_scheduled() || update->firststep == update->laststep, Rows::accurate);
  ask_for_tallies();
  just_set_up_ = true;
}

void FixCondnet::min_setup(int flags) { setup(flags); }

// Within a step, other fixes read the rows of the last evaluation.
void FixCondnet::initial_integrate(int) {
  just_set_up_ = false;
  show_rows(needs_every_row_);
}

void FixCondnet::initial_integrate_respa(int, int, int) {
  just_set_up_ = false;
  show_rows(needs_every_row_ && !has_early_reader_);  // rRESPA does not call final_integrate
}

// Every flip of the box makes LAMMPS build its neighbour lists.
void FixCondnet::post_neighbor() { cn_probe_follow_box(shell_.probe()); }

// A fix that stands between this one and fix deform gets rows of the state that it sees itself.
void FixCondnet::final_integrate() {
  if (has_early_reader_ && peratom_flag && is_scheduled()) {
    evaluate(false, interval_ >= ACCURATE_INTERVAL ? Rows::accurate : Rows::rough);
  }
}

void FixCondnet::end_of_step() {
  if (just_set_up_) {
    return;  // `rerun` ends the step that it has just set up
  }
  values_step_ = -1;
  const bigint step = update->ntimestep;
  if (is_due()) {
    const bool written = step == output->next_dump_any || step == update->laststep;
    const bool read = written || step == output->next || needs_every_row_;
    const Rows rows = written || interval_ >= ACCURATE_INTERVAL ? Rows::accurate : Rows::rough;
    evaluate(is_scheduled(), read ? rows : Rows::none);
  } else {
    show_rows(false);
  }
  ask_for_tallies();
}

// A minimiser tries many states in one step, and writes its output from the last.
void FixCondnet::min_post_force(int) {
  values_step_ = rows_step_ = -1;
  const bigint step = update->ntimestep;
  const bool last = step == update->firststep + update->nsteps;
  const bool written = step == output->next_dump_any || step == output->next_thermo;
  if (peratom_flag && written && (is_scheduled() || last)) {
    evaluate(false, Rows::accurate);
  } else {
    show_rows(false);
  }
}

// Leaves the values of the final state, also after fix halt. The variable cannot be evaluated
// then, since the energies or stresses that it may use were not tallied.
void FixCondnet::post_run() {
  just_set_up_ = false;
  if (update->whichflag == 2) {
    evaluate(true, Rows::accurate);
  } else if (rows_step_ != update->ntimestep && !cn_probe_variable(shell_.probe())) {
    evaluate(false, Rows::accurate);
  }
}

void FixCondnet::evaluate(bool record, Rows rows) {
  const bool has_variable = cn_probe_variable(shell_.probe());
  const bigint step = update->ntimestep;
  values_step_ = rows_step_ = -1;
  if (has_variable) {
    modify->clearstep_compute();
  }
  shell_.evaluate();
  if (has_variable) {
    modify->addstep_compute(step - step % interval_ + interval_);
  }
  if (record) {
    shell_.record();
  }
  if (peratom_flag && rows != Rows::none) {
    shell_.fill_rows(rows == Rows::accurate, rows_);
  }
  values_step_ = step;
  rows_step_ = rows != Rows::none ? step : -1;
  show_rows(rows != Rows::none);
}

// For the variable on the last step of a run, which need not be a multiple of NEVERY.
void FixCondnet::ask_for_tallies() {
  if (cn_probe_variable(shell_.probe()) && update->ntimestep + 1 >= update->laststep) {
    modify->addstep_compute_all(update->ntimestep + 1);
  }
}

// ---- Values ----

void FixCondnet::refresh_values() {
  if (values_step_ != update->ntimestep) {
    shell_.evaluate();
    values_step_ = update->ntimestep;
  }
}

double FixCondnet::compute_scalar() {
  refresh_values();
  return cn_probe_scalar(shell_.probe());
}

double FixCondnet::compute_vector(int index) {
  refresh_values();
  return index >= 0 && index < PROBE_VECTOR_SIZE ? cn_probe_vector(shell_.probe())[index] : NAN;
}

double FixCondnet::memory_usage() {
  return shell_.memory_usage() + 1.0 * row_count_ * (PROBE_COLUMNS + 2) * sizeof(double);
}

// ---- Rows ----

// LAMMPS checks most readers against NEVERY, but not all: the others get NaN, not old values.
void FixCondnet::show_rows(bool current) { array_atom = current ? rows_ : blank_rows_; }

void FixCondnet::grow_arrays(int count) {
  const bool current = array_atom && array_atom == rows_;
  count = std::max(count, 1);
  memory->grow(rows_, count, PROBE_COLUMNS, "condnet:rows");
  blank_rows_ = static_cast<double **>(memory->srealloc(
      static_cast<void *>(blank_rows_), static_cast<bigint>(count * sizeof(double *)), "condnet"));
  for (int i = row_count_; i < count; i++) {
    blank_rows_[i] = blank_;
    FixCondnet::set_arrays(i);
  }
  row_count_ = count;
  show_rows(current);
}

void FixCondnet::copy_arrays(int from, int to, int) {
  if (from != to) {
    std::copy_n(rows_[from], PROBE_COLUMNS, rows_[to]);
  }
}

void FixCondnet::set_arrays(int index) { std::fill_n(rows_[index], PROBE_COLUMNS, 0.0); }

int FixCondnet::pack_exchange(int index, double *buffer) {
  std::copy_n(rows_[index], PROBE_COLUMNS, buffer);
  return PROBE_COLUMNS;
}

int FixCondnet::unpack_exchange(int index, double *buffer) {
  std::copy_n(buffer, PROBE_COLUMNS, rows_[index]);
  return PROBE_COLUMNS;
}
