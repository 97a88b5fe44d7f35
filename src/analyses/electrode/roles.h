/* What each particle of an electrode is: a sum of CN_ACTIVE, CN_CONDUCTOR and CN_ELECTROLYTE. */
#ifndef CN_ANALYSES_ELECTRODE_ROLES_H
#define CN_ANALYSES_ELECTRODE_ROLES_H

#include "analyses/electrode/settings.h"
#include "parallel/ranks.h"

/* Collective. Fills in the roles of this rank's particles. Fails, on all ranks, if a role names
 * types that no particle has, or the roles do not make an electrode. */
CondnetStatus cn_roles_assign(const ElectrodeSettings *settings, const CondnetFrame *frame,
                              const Ranks *ranks, uint8_t *roles, CondnetError *error);

#endif
