// What the pair style says of the particles. condnet takes neither contacts nor sizes from it.
#ifndef CN_PLUGIN_PAIR_STYLE_H
#define CN_PLUGIN_PAIR_STYLE_H

#include <string>
#include <vector>

#include "host.h"

namespace condnet {

// Whether forces act only where particles overlap.
bool is_granular(LAMMPS_NS::LAMMPS *lmp);

// Collective. Throws a InputError if pair_coeff gives atoms of the group another size than they
// carry, and the keywords `words` do not say which is meant.
void check_sizes(LAMMPS_NS::LAMMPS *lmp, int groupbit, const std::vector<std::string> &words);

}  // namespace condnet

#endif
