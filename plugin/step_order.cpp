#include "step_order.h"

#include <algorithm>
#include <cstring>

using namespace LAMMPS_NS;

namespace {

// The list of fixes that end a step is protected; a derived class may name its members.
struct StepList : Modify {
  static int *fixes(Modify *modify) { return modify->*&StepList::list_end_of_step; }
  static int *intervals(Modify *modify) { return modify->*&StepList::end_of_step_every; }
};

bool is_mover(const Fix *fix) {
  return fix->box_change & (Fix::BOX_CHANGE_SIZE | Fix::BOX_CHANGE_SHAPE);
}

bool is_condnet(const Fix *fix) { return std::strcmp(fix->style, "condnet") == 0; }

}  // namespace

bool wait_for_movers(Modify *modify, const Fix *self) {
  int *const list = StepList::fixes(modify);
  Fix *const *const fixes = modify->fix;
  int end = modify->n_end_of_step;
  while (end > 0 && !is_mover(fixes[list[end - 1]])) {
    end--;
  }
  std::stable_partition(list, list + end, [=](int index) { return !is_condnet(fixes[index]); });
  const int own = static_cast<int>(std::find(fixes, fixes + modify->nfix, self) - fixes);
  bool passed_reader = false;
  for (int i = 0; i < end; i++) {
    const Fix *fix = fixes[list[i]];
    StepList::intervals(modify)[i] = fix->nevery;
    passed_reader = passed_reader || (list[i] > own && !is_mover(fix) && !is_condnet(fix));
  }
  return passed_reader;
}
