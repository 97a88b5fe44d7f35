#include "box_follower.h"

#include "versions.h"

using namespace LAMMPS_NS;

namespace {

struct FixFollowBox : Fix {
  FixFollowBox(LAMMPS *host, int count, char **words) : Fix(host, count, words) {
    datamask_read = datamask_modify = 0;
  }
  int setmask() override { return FixConst::POST_NEIGHBOR; }
  void post_neighbor() override { cn_adapter_follow_box(adapter); }

  Adapter *adapter = nullptr;
};

Fix *make_fix(LAMMPS *lmp, int count, char **words) { return new FixFollowBox(lmp, count, words); }

}  // namespace

BoxFollower::BoxFollower(LAMMPS *lmp, const char *compute_id, Adapter *adapter)
    : modify_(lmp->modify), id_(std::string(compute_id) + "_CONDNET_BOX") {
  const CondnetOptions *options = cn_adapter_options(adapter);
  if (condnet_options_value(options, "csv") || condnet_options_value(options, "vtk")) {
    condnet::set_fix_style(modify_, "CONDNET_BOX", make_fix, 0);
    modify_->add_fix(id_ + " all CONDNET_BOX", 0);
    static_cast<FixFollowBox *>(fix())->adapter = adapter;
  }
}

BoxFollower::~BoxFollower() {
  if (fix()) {
    modify_->delete_fix(id_);
  }
}

Fix *BoxFollower::fix() const {
  for (Fix *one : condnet::all_fixes(modify_, 0)) {
    if (id_ == one->id) {
      return one;
    }
  }
  return nullptr;
}
