/* A program that drives LAMMPS as a library and reads K from fix condnet. It holds two instances:
 * a simple cubic and a face-centred cubic crystal of touching spheres, with K = 1 and 2 sqrt(2).
 *
 *   mpicc lammps_driver.c -I/usr/include/lammps -lcondnet_lammps -llammps -o lammps_driver */
#define LAMMPS_LIB_MPI
#include <condnet_lammps.h>
#include <library.h>
#include <stdio.h>
#include <stdlib.h>

static void *open_crystal(const char *lattice) {
  char *arguments[] = {"lammps_driver", "-screen", "none", "-log", "none", NULL};
  void *lammps = lammps_open(5, arguments, MPI_COMM_WORLD, NULL);

  CondnetError error;
  if (condnet_lammps_register(lammps, &error) != CONDNET_OK) {
    fprintf(stderr, "%s\n", error.message);
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
  }

  lammps_command(lammps, "units si");
  lammps_command(lammps, "atom_style sphere");
  lammps_command(lammps, "atom_modify sort 0 0");
  lammps_command(lammps, lattice);
  lammps_commands_string(lammps,
                         "region box block 0 4 0 4 0 4\n"
                         "create_box 1 box\n"
                         "create_atoms 1 box\n"
                         "set group all diameter 1\n"
                         "fix c all condnet 1\n");
  return lammps;
}

/* Every rank calls it, as it may evaluate. */
static double conductivity(void *lammps) {
  double *value = lammps_extract_fix(lammps, "c", LMP_STYLE_GLOBAL, LMP_TYPE_SCALAR, 0, 0);
  const double copy = *value;
  lammps_free(value);
  return copy;
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  void *simple = open_crystal("lattice sc 1");
  void *dense = open_crystal("lattice fcc $(sqrt(2))");
  for (int round = 0; round < 2; round++) {
    lammps_command(simple, "run 1");
    lammps_command(dense, "run 1");
    const double k_simple = conductivity(simple);
    const double k_dense = conductivity(dense);
    if (lammps_extract_setting(simple, "world_rank") == 0) {
      printf("sc %.6f fcc %.6f\n", k_simple, k_dense);
    }
  }
  lammps_close(simple);
  lammps_close(dense);
  MPI_Finalize();
  return EXIT_SUCCESS;
}
