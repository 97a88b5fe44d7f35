/* Particles that plainly do not fill their periodic box are measured as a bed. */
#ifndef CN_CHECKS_BED_H
#define CN_CHECKS_BED_H

#include "checks/checks.h"

/* Collective. The evidence is of the frame as it was evaluated, round the `known` bed. */
Bed cn_bed_find(Part *part, const SolvedFrame *solved, const Bed *known, CheckCache *check_cache);

static inline bool cn_beds_are_alike(const Bed *a, const Bed *b) {
  return a->axes == b->axes && a->start[0] == b->start[0] && a->start[1] == b->start[1] &&
         a->start[2] == b->start[2];
}

/* For CondnetResult.sample. */
const char *cn_bed_describe(const Bed *bed);

#endif
