// compute ID GROUP condnet [keyword values]...
#ifndef CN_PLUGIN_COMPUTE_CONDNET_H
#define CN_PLUGIN_COMPUTE_CONDNET_H

#include <vector>

#include "box_follower.h"
#include "common_style.h"

class ComputeCondnet : public LAMMPS_NS::Compute {
 public:
  ComputeCondnet(LAMMPS_NS::LAMMPS *host, int count, char **words);
  ~ComputeCondnet() override;

  void init() override;
  double compute_scalar() override;
  void compute_vector() override;
  void compute_peratom() override;
  void compute_local() override;
  double memory_usage() override;

 private:
  void refresh_values();

  CommonStyle common_;
  BoxFollower follower_;
  std::vector<double> values_ = std::vector<double>(condnet::vector_size());
  LAMMPS_NS::bigint evaluated_step_ = -1;
  int row_count_ = 0;
};

#endif
