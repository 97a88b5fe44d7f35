/* Whether the running LAMMPS is the one that this code was compiled for. */
#ifndef CN_PLUGIN_HOST_CHECK_H
#define CN_PLUGIN_HOST_CHECK_H

#include <stdbool.h>

#include "condnet.h"

/* Uses only calls that are the same in every LAMMPS and MPI, so it is safe in the wrong host. */
bool cn_host_fits(void *lammps, CondnetError *error);

#endif
