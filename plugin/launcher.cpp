// condnet-lmp: LAMMPS with the styles built in, for builds that have no `plugin` command.
#define LAMMPS_LIB_MPI
#include <library.h>

#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <string>

#include "condnet_lammps.h"
#include "host.h"

namespace {

// Lets an input say `shell condnet ...` and get the condnet that came with this program.
void put_own_folder_on_path() {
  std::error_code failure;
  const auto self = std::filesystem::read_symlink("/proc/self/exe", failure);
  if (!failure) {
    const char *path = std::getenv("PATH");
    const std::string rest = path && *path ? path : "/usr/bin:/bin";
    setenv("PATH", (self.parent_path().string() + ":" + rest).c_str(), 1);
  }
}

// A LAMMPS with exceptions has printed its message when it throws; one without them exits.
int run_input(LAMMPS_NS::LAMMPS *lammps) {
  try {
    lammps->input->file();
    lammps_close(lammps);
    return EXIT_SUCCESS;
#ifdef LMP_EXCEPTIONS_H
  } catch (const LAMMPS_NS::LAMMPSAbortException &) {
    std::fflush(nullptr);
  } catch (const LAMMPS_NS::LAMMPSException &) {
    return EXIT_FAILURE;
#endif
  } catch (const std::exception &exception) {
    std::fprintf(stderr, "condnet-lmp: %s\n", exception.what());
  }
  MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);  // the other ranks know nothing of it
  return EXIT_FAILURE;
}

}  // namespace

int main(int argc, char **argv) {
  put_own_folder_on_path();
  int granted = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &granted);
  void *lammps = lammps_open(argc, argv, MPI_COMM_WORLD, nullptr);
  if (!lammps) {
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    return EXIT_FAILURE;
  }
  int status = EXIT_FAILURE;
  CondnetError error;
  if (condnet_lammps_register(lammps, &error) == CONDNET_OK) {
    status = run_input(static_cast<LAMMPS_NS::LAMMPS *>(lammps));
  } else if (lammps_extract_setting(lammps, "universe_rank") == 0) {
    std::fprintf(stderr, "condnet-lmp: %s\n", error.message);
  }
  lammps_kokkos_finalize();
  lammps_python_finalize();
  MPI_Barrier(MPI_COMM_WORLD);
  MPI_Finalize();
  return status;
}
