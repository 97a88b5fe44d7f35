#include "parallel/ranks.h"

#include <stdlib.h>

#include "base/error.h"

CondnetStatus cn_ranks_open(Ranks *ranks, const void *mpi_comm, CondnetError *error) {
  *ranks = (Ranks){.count = 1};
  if (!mpi_comm) {
    return CONDNET_OK;
  }
#if CONDNET_HAVE_MPI
  int started = 0;
  MPI_Initialized(&started);
  if (!started || MPI_Comm_dup(*(const MPI_Comm *)mpi_comm, &ranks->comm) != MPI_SUCCESS) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "not a usable communicator; call MPI_Init first");
  }
  /* No rank can go on once a message is lost, so the return codes need no checks. */
  MPI_Comm_set_errhandler(ranks->comm, MPI_ERRORS_ARE_FATAL);
  MPI_Comm_rank(ranks->comm, &ranks->rank);
  MPI_Comm_size(ranks->comm, &ranks->count);
  ranks->has_comm = true;
  return CONDNET_OK;
#else
  return cn_fail(error, CONDNET_ERROR_UNSUPPORTED,
                 "this build has no MPI; install one (libopenmpi-dev) and build again");
#endif
}

void cn_ranks_close(Ranks *ranks) {
#if CONDNET_HAVE_MPI
  int finished = 1;
  if (ranks->has_comm) {
    MPI_Finalized(&finished);
  }
  if (!finished) {
    MPI_Comm_free(&ranks->comm);
  }
#endif
  *ranks = (Ranks){.count = 1};
}

bool cn_ranks_allow_threads(void) {
#if CONDNET_HAVE_MPI
  int started = 0;
  int finished = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&finished);
  if (started && !finished && !getenv("OMP_NUM_THREADS")) {
    int level = 0;
    int count = 0;
    MPI_Query_thread(&level);
    if (level < MPI_THREAD_FUNNELED) {
      MPI_Comm_size(MPI_COMM_WORLD, &count);
    }
    return count <= 1;
  }
#endif
  return true;
}

CondnetStatus cn_ranks_agree(const Ranks *ranks, CondnetStatus status, CondnetError *error) {
  double first = status == CONDNET_OK ? ranks->count : ranks->rank;
  cn_ranks_reduce(ranks, REDUCE_MIN, &first, 1);
  if (first == ranks->count) {
    return CONDNET_OK;
  }
  CondnetError shared = {""};
  if (error && status != CONDNET_OK) {
    shared = *error;
  }
  cn_ranks_broadcast(ranks, (int)first, &status, sizeof status);
  cn_ranks_broadcast(ranks, (int)first, &shared, sizeof shared);
  if (error) {
    *error = shared;
  }
  return status;
}

CondnetStatus condnet_agree(const void *mpi_comm, CondnetStatus status, CondnetError *error) {
  Ranks ranks = {.count = 1};
#if CONDNET_HAVE_MPI
  if (mpi_comm) {
    ranks.comm = *(const MPI_Comm *)mpi_comm;
    MPI_Comm_rank(ranks.comm, &ranks.rank);
    MPI_Comm_size(ranks.comm, &ranks.count);
  }
#else
  (void)mpi_comm;
#endif
  return cn_ranks_agree(&ranks, status, error);
}

#if CONDNET_HAVE_MPI

void cn_ranks_reduce(const Ranks *ranks, Reduction how, double *values, int count) {
  if (ranks->count > 1) {
    MPI_Op operation = how == REDUCE_SUM ? MPI_SUM : how == REDUCE_MIN ? MPI_MIN : MPI_MAX;
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, operation, ranks->comm);
  }
}

void cn_ranks_broadcast(const Ranks *ranks, int root, void *data, int bytes) {
  if (ranks->count > 1) {
    MPI_Bcast(data, bytes, MPI_BYTE, root, ranks->comm);
  }
}

#else

void cn_ranks_reduce(const Ranks *ranks, Reduction how, double *values, int count) {
  (void)ranks, (void)how, (void)values, (void)count;
}

void cn_ranks_broadcast(const Ranks *ranks, int root, void *data, int bytes) {
  (void)ranks, (void)root, (void)data, (void)bytes;
}

#endif
