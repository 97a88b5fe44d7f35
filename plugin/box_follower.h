// A compute acts only when it is read. This fix shows it every flip of the box, for the strain.
#ifndef CN_PLUGIN_BOX_FOLLOWER_H
#define CN_PLUGIN_BOX_FOLLOWER_H

#include "common_style.h"

// Keeps such a fix in LAMMPS for as long as it lives, if the adapter records a series.
class BoxFollower {
 public:
  BoxFollower(LAMMPS_NS::LAMMPS *lmp, const char *compute_id, Adapter *adapter);
  ~BoxFollower();
  BoxFollower(const BoxFollower &) = delete;
  BoxFollower &operator=(const BoxFollower &) = delete;

 private:
  LAMMPS_NS::Fix *fix() const;

  LAMMPS_NS::Modify *modify_;
  const std::string id_;
};

#endif
