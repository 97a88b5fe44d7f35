#include "study_resume.h"

#include "base/error.h"
#include "cli/study/study.h"

CondnetStatus resume_study(const char *path, CondnetError *error) {
  StudyPlan plan;
  plan_start(&plan);
  plan.packings[ALGORITHM_DENSE] = plan.packings[ALGORITHM_AGGREGATE] = 2;
  CN_TRY(plan_finish(&plan, error));
  Folder folder;
  const CondnetStatus status = folder_open(&folder, path, &plan, error);
  folder_close(&folder);
  return status;
}
