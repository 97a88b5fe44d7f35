#include "common_style.h"

#include <library.h>

#include <algorithm>
#include <climits>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "device_arrays.h"
#include "pair_style.h"

using namespace LAMMPS_NS;

int condnet::read_interval(LAMMPS *lmp, int count, char **words) {
  char *end = nullptr;
  const long long interval = count > 3 ? std::strtoll(words[3], &end, 10) : 0;
  if (interval < 1 || interval > INT_MAX || *end) {
    const std::string message = std::string("fix ") + words[0] + " " + words[2] +
                                ": NEVERY must be a positive whole number, not \"" +
                                (count > 3 ? words[3] : "") + "\"";
    lmp->error->all(FLERR, message);
  }
  return static_cast<int>(interval);
}

AdapterHost condnet::adapter_host(LAMMPS *lmp, int groupbit) {
  const bool speaks = lmp->comm->me == 0;
  return {lmp,
          lammps_config_has_mpi_support() ? &lmp->world : nullptr,
          groupbit,
          lmp->atom->tag_enable != 0,
          lmp->atom->line_flag || lmp->atom->ellipsoid_flag,
          lmp->atom->molecular == Atom::TEMPLATE,
          speaks ? lmp->infile : nullptr,  // only rank 0 has the files
          speaks ? lmp->logfile : nullptr};
}

CommonStyle::CommonStyle(LAMMPS *host, std::string name, int group, int groupbit, int count,
                         char **words)
    : lmp_(host),
      name_(std::move(name)),
      words_(words, words + count),
      group_(group),
      speaks_(host->comm->me == 0),
      adapter_(make_adapter(groupbit, count, words), cn_adapter_destroy),
      references_(host, group, cn_adapter_options(adapter())),
      structure_(host, groupbit) {
  report(cn_adapter_open(adapter(), &error_));
  blank_local_rows();
}

Adapter *CommonStyle::make_adapter(int groupbit, int count, char **words) {
  const AdapterHost host = condnet::adapter_host(lmp_, groupbit);
  Adapter *made = nullptr;
  if (cn_adapter_create(&made, &host, count, words, &error_) != CONDNET_OK) {
    fail(error_.message);
  }
  return made;
}

CommonStyle::~CommonStyle() {
  cn_adapter_end_series(adapter(), true);
  try {
    report(CONDNET_OK);
  } catch (const std::exception &) {  // NOLINT(bugprone-empty-catch): there is no one left to tell
  }
  lmp_->memory->destroy(local_rows_);
}

// A std::string selects the overloads that do no formatting, so no fmt symbol is needed.
void CommonStyle::fail(const std::string &text) const {
  const std::string message = name_ + ": " + text;
  lmp_->error->all(FLERR, message);
}

void CommonStyle::warn(const std::string &text) const {
  const std::string message = name_ + ": " + text;
  if (speaks_) {
    lmp_->error->warning(FLERR, message);
  }
}

void CommonStyle::say(const std::string &text) const {
  const std::string message = name_ + ": " + text + "\n";
  if (speaks_) {
    utils::logmesg(lmp_, message);
  }
}

void CommonStyle::report(CondnetStatus status) {
  CondnetMessage kind = CONDNET_MESSAGE_WARNING;
  while (const char *text = cn_adapter_next_message(adapter(), &kind)) {
    if (kind == CONDNET_MESSAGE_WARNING || kind == CONDNET_MESSAGE_FAILURE) {
      warn(text);
    } else {
      say(text);
    }
  }
  if (status != CONDNET_OK) {
    fail(error_.message);
  }
}

bool CommonStyle::has_dynamic_group() const {
  return lmp_->group->dynamic[group_] || references_.has_dynamic_electrode();
}

void CommonStyle::check_input() const {
  try {
    references_.check();
    if (!references_.name(CONDNET_REFERENCE_RADIUS) &&
        !references_.name(CONDNET_REFERENCE_CONTACTS)) {
      condnet::check_sizes(lmp_, lmp_->group->bitmask[group_], words_);
    }
  } catch (const condnet::InputError &mistake) {
    fail(mistake.what());
  }
}

uint64_t CommonStyle::arrays_read() const {
  return condnet::arrays_read(lmp_->atom, reads_host_values());
}

void CommonStyle::evaluate() {
  condnet::sync_arrays(lmp_, arrays_read());
  HostValues values = {};
  try {
    references_.read(&values);
    structure_.read(&values, condnet_options_needs(cn_adapter_options(adapter())));
  } catch (const condnet::InputError &mistake) {
    fail(mistake.what());
  }
  values.is_granular = condnet::is_granular(lmp_);
  report(cn_adapter_evaluate(adapter(), &values, &error_));
}

void CommonStyle::record() { report(cn_adapter_record(adapter(), &error_)); }

void CommonStyle::resize_local_rows(int64_t count) {
  if (count > INT_MAX / condnet::local_columns()) {
    lmp_->error->one(FLERR, name_ + ": too many contacts on one rank for local data");
  }
  local_row_count_ = static_cast<int>(count);
  if (local_row_count_ >= local_row_room_) {
    local_row_room_ = local_row_count_ + local_row_count_ / 8 + 1;
    lmp_->memory->destroy(local_rows_);
    lmp_->memory->create(local_rows_, local_row_room_, condnet::local_columns(),
                         "condnet:contacts");
  }
}

void CommonStyle::blank_local_rows() {
  resize_local_rows(speaks_ ? 1 : 0);
  std::fill_n(local_rows_[0], condnet::local_columns(), NAN);
}

void CommonStyle::describe(bool accurate, double **rows, bool with_contacts) {
  const CondnetContacts *contacts = nullptr;
  report(cn_adapter_describe(adapter(), accurate || says("peratom", "yes"),
                             rows ? rows[0] : nullptr, with_contacts ? &contacts : nullptr,
                             &error_));
  if (contacts) {
    resize_local_rows(contacts->count);
    condnet_table_fill(CONDNET_TABLE_CONTACTS, contacts, nullptr, local_rows_[0]);
  } else if (with_contacts) {
    blank_local_rows();
  }
}

// A K of 0 is a sound result, so its reason is no warning.
void CommonStyle::end_run() {
  cn_adapter_end_series(adapter(), false);
  report(CONDNET_OK);
  const char *reason = cn_adapter_why_zero(adapter());
  if (reason) {
    say(reason);
  }
}

double CommonStyle::memory_usage() const {
  const size_t local = sizeof(double) * (condnet::local_columns() + 1) * local_row_room_;
  return static_cast<double>(cn_adapter_memory(adapter()) + references_.memory() +
                             structure_.memory() + local);
}
