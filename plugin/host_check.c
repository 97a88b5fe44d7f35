#include "host_check.h"

#include <library.h>
#include <stdio.h>
#include <string.h>

#ifndef CONDNET_LAMMPS_SERIAL /* whose mpi.h is for C++ only */
#include <mpi.h>
#else
int MPI_Get_library_version(char *text, int *length);
#endif
#pragma weak MPI_Get_library_version /* a serial LAMMPS may lack it */

/* MPI libraries come in two binary families, Open MPI and MPICH (with Intel, Cray and MVAPICH). */
#if defined(CONDNET_LAMMPS_SERIAL)
#define BUILT_MPI "no MPI"
#elif defined(OPEN_MPI)
#define BUILT_MPI "Open MPI"
#else
#define BUILT_MPI "MPICH"
#endif

#if defined(LAMMPS_BIGBIG)
#define BUILT_SIZES "bigbig"
#elif defined(LAMMPS_SMALLSMALL)
#define BUILT_SIZES "smallsmall"
#else
#define BUILT_SIZES "smallbig"
#endif

static const char *running_mpi(void) {
  if (!lammps_config_has_mpi_support()) {
    return "no MPI";
  }
  char text[16384] = ""; /* above either family's MPI_MAX_LIBRARY_VERSION_STRING */
  int length = 0;
  MPI_Get_library_version(text, &length);
  return strstr(text, "Open MPI") ? "Open MPI" : "MPICH";
}

static const char *running_sizes(void *lammps) {
  if (lammps_extract_setting(lammps, "tagint") == 8) {
    return "bigbig";
  }
  return lammps_extract_setting(lammps, "bigint") == 8 ? "smallbig" : "smallsmall";
}

bool cn_host_fits(void *lammps, CondnetError *error) {
  const int version = lammps_version(lammps);
  const char *mpi = running_mpi();
  const char *sizes = running_sizes(lammps);
  if (version == CONDNET_LAMMPS_VERSION && strcmp(mpi, BUILT_MPI) == 0 &&
      strcmp(sizes, BUILT_SIZES) == 0) {
    return true;
  }
  if (error) {
    snprintf(error->message, sizeof error->message,
             "this condnet was built for LAMMPS %d (%s, %s), not for this LAMMPS %d (%s, %s). "
             "Rebuild it: cmake -B NEW_FOLDER -DCONDNET_LAMMPS=PATH && cmake --build NEW_FOLDER, "
             "where PATH is this LAMMPS's install prefix, build folder or virtual environment "
             "(-DMPI_C_COMPILER=MPICC names its MPI)",
             CONDNET_LAMMPS_VERSION, BUILT_MPI, BUILT_SIZES, version, mpi, sizes);
  }
  return false;
}
