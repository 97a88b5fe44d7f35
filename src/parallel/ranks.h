/* The processes of a run. Without MPI, or without a communicator, there is one. */
#ifndef CN_PARALLEL_RANKS_H
#define CN_PARALLEL_RANKS_H

#include <stdbool.h>

#include "condnet.h"

#if CONDNET_HAVE_MPI
#include <mpi.h>
#endif

typedef struct Ranks {
  int rank, count;
  bool has_comm;
#if CONDNET_HAVE_MPI
  MPI_Comm comm;
#endif
} Ranks;

typedef enum Reduction { REDUCE_SUM, REDUCE_MIN, REDUCE_MAX } Reduction;

/* `mpi_comm` is NULL or points to an MPI_Comm, which is duplicated. */
CondnetStatus cn_ranks_open(Ranks *ranks, const void *mpi_comm, CondnetError *error);
void cn_ranks_close(Ranks *ranks);

/* False on several ranks whose MPI was started for less than MPI_THREAD_FUNNELED, unless the user
 * has set OMP_NUM_THREADS: LAMMPS runs its own threads so, after a plain MPI_Init. */
bool cn_ranks_allow_threads(void);

/* The rest are collective. */

/* Gives every rank the status and message of the first rank that failed. */
CondnetStatus cn_ranks_agree(const Ranks *ranks, CondnetStatus status, CondnetError *error);
void cn_ranks_reduce(const Ranks *ranks, Reduction how, double *values, int count);
void cn_ranks_broadcast(const Ranks *ranks, int root, void *data, int bytes);

#endif
