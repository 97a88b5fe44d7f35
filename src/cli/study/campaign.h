/* Measures the packings that a folder lacks, on all threads of all ranks. */
#ifndef CN_CLI_STUDY_CAMPAIGN_H
#define CN_CLI_STUDY_CAMPAIGN_H

#include "parallel/ranks.h"
#include "cli/study/folder.h"

/* Collective. Only rank 0 has an open folder. */
CondnetStatus campaign_run(const StudyPlan *plan, Folder *folder, const Ranks *ranks, int threads,
                           CondnetError *error);

#endif
