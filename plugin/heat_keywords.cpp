#include "heat_keywords.h"

#include <algorithm>
#include <cstdlib>

using namespace LAMMPS_NS;

namespace condnet {

namespace {

double number_in(const std::string &word) {
  char *end = nullptr;
  const double number = std::strtod(word.c_str(), &end);
  return word.empty() || *end || !std::isfinite(number) ? NAN : number;
}

double read_positive(const std::string &name, const std::string &word) {
  if (!(number_in(word) > 0)) {
    throw InputError(name + " must be a positive number, not '" + word + "'");
  }
  return number_in(word);
}

HeatSetting read_setting(const std::string &keyword, const std::string &word) {
  HeatSetting setting = {keyword, number_in(word),
                         word.compare(0, 2, "v_") == 0 ? word.substr(2) : ""};
  if (!setting.is_given()) {
    throw InputError(keyword + ": the value must be a number or v_name, not '" + word + "'");
  }
  return setting;
}

int find_variable(LAMMPS *lmp, const HeatSetting &setting, bool may_be_per_atom) {
  Variable *variables = lmp->input->variable;
  const int index = variables->find(setting.variable.c_str());
  const std::string spelled = setting.keyword + " v_" + setting.variable;
  if (index < 0) {
    throw InputError(spelled + ": there is no such variable");
  }
  if (!variables->equalstyle(index) && !(may_be_per_atom && variables->atomstyle(index))) {
    throw InputError(spelled + ": the variable must be equal-style" +
                     (may_be_per_atom ? " or atom-style" : ""));
  }
  return index;
}

}  // namespace

void HeatSetting::check(LAMMPS *lmp) const {
  if (!variable.empty()) {
    find_variable(lmp, *this, true);
  }
}

double HeatSetting::one(LAMMPS *lmp) const {
  if (variable.empty()) {
    return number;
  }
  const double value = lmp->input->variable->compute_equal(find_variable(lmp, *this, false));
  if (std::isnan(value)) {
    throw InputError(keyword + " v_" + variable + ": it is not a number");
  }
  return value;
}

std::vector<double> HeatSetting::per_atom(LAMMPS *lmp, int group) const {
  Variable *variables = lmp->input->variable;
  const int index = variable.empty() ? -1 : find_variable(lmp, *this, true);
  const bool is_per_atom = index >= 0 && variables->atomstyle(index);
  std::vector<double> values(lmp->atom->nlocal + 1, is_per_atom ? 0 : one(lmp));
  if (is_per_atom) {
    variables->compute_atom(index, group, values.data(), 1, 0);
  }
  return values;
}

void HeatKeywords::read(LAMMPS *lmp, int count, char **words, CondnetOptions *options) {
  capacity.assign(lmp->atom->ntypes + 1, 0);
  bool has_wall_temperature = false;
  for (int next = 0; next < count;) {
    const std::string keyword = words[next++];
    const auto take = [&](const char *usage) -> std::string {
      if (next == count) {
        throw InputError(keyword + " needs " + usage);
      }
      return words[next++];
    };
    if (keyword == "capacity") {
      int first = 0, last = 0;
      utils::bounds(FLERR, take("TYPES CP"), 1, lmp->atom->ntypes, first, last, lmp->error);
      std::fill(capacity.begin() + first, capacity.begin() + last + 1,
                read_positive("capacity: CP", take("TYPES CP")));
    } else if (keyword == "initial") {
      initial = read_setting(keyword, take("T"));
    } else if (keyword == "source") {
      source = read_setting(keyword, take("v_name"));
    } else if (keyword == "time_scale") {
      time_scale = read_positive("time_scale: F", take("F"));
    } else if (keyword == "hold") {
      const std::string group = take("GROUP T");
      holds.push_back({group, read_setting(keyword, take("GROUP T"))});
    } else if (keyword == "wall_temperature") {
      for (HeatSetting &side : wall) {
        const std::string word = take("TLO THI");
        side = word == "none" ? HeatSetting() : read_setting(keyword, word);
      }
      has_wall_temperature = true;
    } else {
      CondnetError error;
      int used = 0;
      if (condnet_options_parse(options, count - next + 1, words + next - 1, &used, &error)) {
        throw InputError(error.message);
      }
      has_walls = keyword == "boundary" ? std::string(words[next]) == "walls" : has_walls;
      next += used - 1;
    }
  }
  if (has_walls != has_wall_temperature) {
    throw InputError("`boundary walls AXIS LO HI` and `wall_temperature TLO THI` need each other");
  }
  if (*std::max_element(capacity.begin(), capacity.end()) == 0) {
    throw InputError("there is no heat capacity: give `capacity TYPES CP`");
  }
}

}  // namespace condnet
