/* A coarse system, for the smooth errors that relaxation is slow to remove. Each of its nodes is a
 * run of consecutive nodes, which the spatial order makes a compact lump. */
#ifndef CN_POTENTIALS_COARSE_H
#define CN_POTENTIALS_COARSE_H

#include "potentials/system.h"

enum { CN_LUMP = 64 };

static inline LocalIndex cn_lump_count(LocalIndex nodes) { return (nodes + CN_LUMP - 1) / CN_LUMP; }

/* The system for potentials that are constant on each lump, with no anchors but with `leak` times
 * every wire to ground. Scratch, and without a halo. */
System cn_coarsen(Part *part, const System *system, double leak);

#endif
