// fix ID GROUP condnet NEVERY [keyword values]...
#ifndef CN_PLUGIN_FIX_CONDNET_H
#define CN_PLUGIN_FIX_CONDNET_H

#include "shell.h"

class FixCondnet : public LAMMPS_NS::Fix {
 public:
  FixCondnet(LAMMPS_NS::LAMMPS *host, int count, char **words);
  ~FixCondnet() override;

  int setmask() override;
  void init() override;
  void setup(int) override;
  void min_setup(int) override;
  void initial_integrate(int) override;
  void initial_integrate_respa(int, int, int) override;
  void post_neighbor() override;
  void final_integrate() override;
  void end_of_step() override;
  void min_post_force(int) override;
  void post_run() override;

  double compute_scalar() override;
  double compute_vector(int index) override;
  double memory_usage() override;

  // The rows follow their atoms when LAMMPS sorts them or sends them to another rank.
  void grow_arrays(int count) override;
  void copy_arrays(int from, int to, int) override;
  void set_arrays(int index) override;
  int pack_exchange(int index, double *buffer) override;
  int unpack_exchange(int index, double *buffer) override;

 private:
  bool is_scheduled() const { return update->ntimestep % interval_ == 0; }
  bool is_due() const { return is_scheduled() || update->ntimestep == update->laststep; }
  enum class Rows { none, rough, accurate };
  void evaluate(bool record, Rows rows);
  void refresh_values();
  void show_rows(bool current);
  void ask_for_tallies();

  const int interval_;
  CondnetShell shell_;
  LAMMPS_NS::bigint values_step_ = -1;  // the step that the scalar and vector are of
  LAMMPS_NS::bigint rows_step_ = -1;    // the step that the rows are of
  bool just_set_up_ = false;
  bool has_early_reader_ = false;  // see step_order.h
  bool needs_every_row_ = true;    // also on steps without output

  double **rows_ = nullptr;
  double **blank_rows_ = nullptr;  // each points to blank_
  double blank_[PROBE_COLUMNS];
  int row_count_ = 0;
};

#endif
