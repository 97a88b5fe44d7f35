#include "row_readers.h"

#include <algorithm>
#include <cstring>
#include <iterator>

using namespace LAMMPS_NS;

bool other_fixes_may_read(const Modify *modify, const Fix *self) {
  static const char *const blind[] = {
      "NEIGH_HISTORY", "deform",    "enforce2d",       "freeze", "gravity",
      "nve",           "nve/limit", "nve/sphere",      "pour",   "property/atom",
      "viscous",       "wall/gran", "wall/gran/region"};
  return std::any_of(modify->fix, modify->fix + modify->nfix, [self](const Fix *fix) {
    const auto is_it = [fix](const char *style) { return std::strcmp(fix->style, style) == 0; };
    return fix != self && std::none_of(std::begin(blind), std::end(blind), is_it);
  });
}
