// The keywords that fix condnet/heat has besides those of the model.
#ifndef CN_PLUGIN_HEAT_KEYWORDS_H
#define CN_PLUGIN_HEAT_KEYWORDS_H

#include <cmath>
#include <string>
#include <vector>

#include "references.h"

namespace condnet {

// A number, a variable, or neither.
struct HeatSetting {
  std::string keyword;
  double number = NAN;
  std::string variable;

  bool is_given() const { return !variable.empty() || !std::isnan(number); }
  // These are collective, and throw an InputError if there is no such variable.
  void check(LAMMPS_NS::LAMMPS *lmp) const;
  double one(LAMMPS_NS::LAMMPS *lmp) const;
  std::vector<double> per_atom(LAMMPS_NS::LAMMPS *lmp, int group) const;
};

struct Hold {
  std::string group;
  HeatSetting temperature;
};

struct HeatKeywords {
  // Hands all other keywords to `options`. Throws an InputError.
  void read(LAMMPS_NS::LAMMPS *lmp, int count, char **words, CondnetOptions *options);

  std::vector<double> capacity;  // for each mass, by type; 0: none
  HeatSetting initial, source, wall[2];
  std::vector<Hold> holds;
  bool has_walls = false;
  double time_scale = 1;
};

}  // namespace condnet

#endif
