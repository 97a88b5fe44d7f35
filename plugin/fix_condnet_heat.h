// fix ID GROUP condnet/heat NEVERY [keyword values]...
#ifndef CN_PLUGIN_FIX_CONDNET_HEAT_H
#define CN_PLUGIN_FIX_CONDNET_HEAT_H

#include "common_style.h"
#include "heat_keywords.h"

struct HeatInputs;

class FixCondnetHeat : public LAMMPS_NS::Fix {
 public:
  FixCondnetHeat(LAMMPS_NS::LAMMPS *host, int count, char **words);
  ~FixCondnetHeat() override;

  int setmask() override;
  void init() override;
  void setup_post_neighbor() override { post_neighbor(); }
  void post_neighbor() override;
  void setup(int) override;
  void min_setup(int) override { post_neighbor(); }
  void end_of_step() override;

  double compute_vector(int index) override;
  double memory_usage() override;

  void write_restart(FILE *file) override;
  void restart(char *stored) override;
  int pack_restart(int index, double *buffer) override;
  void unpack_restart(int index, int nth) override;
  int size_restart(int) override { return 1 + VALUES; }
  int maxsize_restart() override { return 1 + VALUES; }

  void grow_arrays(int count) override;
  void copy_arrays(int from, int to, int) override;
  void set_arrays(int index) override;
  int pack_exchange(int index, double *buffer) override;
  int unpack_exchange(int index, double *buffer) override;

 private:
  static constexpr int VALUES = 2;  // of an atom: its temperature, and whether it has one
  template <class Object>
  using Owned = std::unique_ptr<Object, void (*)(Object *)>;

  // Runs `work`, and ends LAMMPS if that throws an InputError.
  template <class Work>
  void guarded(Work work);
  void require(CondnetStatus status) const;
  const void *mpi_comm() const;
  double *own_temperatures() const;
  int hold_group(const condnet::Hold &hold) const;
  void give_temperatures();
  CondnetStatus read_capacities(HeatInputs *inputs);
  void read_inputs(HeatInputs *inputs, bool with_source);
  void advance(double duration);
  void record(const HeatInputs &inputs);

  const int interval_;
  const std::string name_;
  const std::vector<std::string> words_;
  CondnetError error_{};
  Owned<CondnetOptions> options_;
  condnet::HeatKeywords keywords_;
  condnet::References references_;
  condnet::AtomStructure structure_;
  Owned<CondnetHeat> heat_{nullptr, condnet_heat_destroy};
  Owned<CondnetHeatRecorder> recorder_{nullptr, condnet_heat_recorder_destroy};
  Snapshot snapshot_{};

  std::vector<double> temperature_;
  std::vector<char> has_temperature_;
  std::vector<double> values_;  // the global vector
  double time_ = 0;             // for which heat has flowed
  double pending_ = 0;          // for which it has yet to
  bool is_resumed_ = false;
  LAMMPS_NS::bigint advanced_step_ = -1, recorded_step_ = -1;
};

#endif
