/* fix condnet and compute condnet for programs that drive LAMMPS as a library.
 * SPDX-License-Identifier: GPL-2.0-or-later
 *
 * Link with -lcondnet_lammps -llammps. */
#ifndef CONDNET_LAMMPS_H
#define CONDNET_LAMMPS_H

#include "condnet.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Adds both styles to the instance that lammps_open returned; call it on every rank. They survive
 * `clear`. Fails if the instance is not of the LAMMPS and MPI that this library was built for. */
CONDNET_API CondnetStatus condnet_lammps_register(void *lammps, CondnetError *error);

#ifdef __cplusplus
}
#endif

#endif
