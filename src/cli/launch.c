#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "cli/cli.h"

#if CONDNET_HAVE_MPI
#include <mpi.h>
#endif
#if CONDNET_HAVE_OPENMP
#include <omp.h>
#endif

static int rank = 0, rank_count = 1;

/* The number of processes that the launcher announces; 0 if it does not. */
static long announced_ranks(void) {
  static const char *const names[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE"};
  for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
    const char *text = getenv(names[i]);
    if (text) {
      return strtol(text, NULL, 10);
    }
  }
  return 0;
}

static bool launched(void) {
  const char *choice = getenv("CONDNET_MPI");
  if (choice) {
    return strcmp(choice, "0") != 0;
  }
  return announced_ranks() > 0 || getenv("PMIX_RANK") || getenv("PMI_RANK");
}

#if CONDNET_HAVE_MPI

static MPI_Comm world;
static bool started;

static CondnetStatus start_mpi(CondnetError *error) {
  int provided = 0;
  if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS) {
    return cn_fail(error, CONDNET_ERROR_UNSUPPORTED, "MPI did not start");
  }
  started = true;
  world = MPI_COMM_WORLD;
  MPI_Comm_rank(world, &rank);
  MPI_Comm_size(world, &rank_count);
  return CONDNET_OK;
}

void cli_leave_ranks(void) {
  if (started) {
    MPI_Finalize();
    started = false;
  }
}

const void *cli_comm(void) { return started ? &world : NULL; }

#else

static CondnetStatus start_mpi(CondnetError *error) {
  return cn_fail(error, CONDNET_ERROR_UNSUPPORTED,
                 "this build has no MPI; install one (libopenmpi-dev) and build again");
}

void cli_leave_ranks(void) {}

const void *cli_comm(void) { return NULL; }

#endif

CondnetStatus cli_join_ranks(CondnetError *error) {
  if (!launched() || (!CONDNET_HAVE_MPI && announced_ranks() <= 1)) {
    return CONDNET_OK;
  }
  CN_TRY(start_mpi(error));
  /* Under another MPI's launcher each process is alone, and all would write the same files. */
  if (announced_ranks() > 1 && rank_count == 1) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "launched on %ld ranks by another MPI than the one built in; use its own "
                   "mpirun, or set CONDNET_MPI=0 for independent processes",
                   announced_ranks());
  }
  return CONDNET_OK;
}

int cli_rank(void) { return rank; }

int cli_rank_count(void) { return rank_count; }

int cli_threads(void) {
#if CONDNET_HAVE_OPENMP
  return launched() && !getenv("OMP_NUM_THREADS") ? 1 : omp_get_max_threads();
#else
  return 1;
#endif
}
