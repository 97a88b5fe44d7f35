/* A study's folder. study.txt holds the format's version and the plan; packings.csv holds the rows
 * of the first packings, in order, and only ever grows by whole rows. */
#ifndef CN_CLI_STUDY_FOLDER_H
#define CN_CLI_STUDY_FOLDER_H

#include "output/files/files.h"
#include "cli/study/row.h"

typedef struct Folder {
  const char *path;
  const StudyPlan *plan;
  StudyRow *rows; /* room for the whole plan */
  int64_t done;
  int table; /* the descriptor of packings.csv, which is locked; -1 before that */
  off_t size;
} Folder;

/* Starts a study, or reads back what there is of the same one. folder_close must follow, whatever
 * the status. */
CondnetStatus folder_open(Folder *folder, const char *path, const StudyPlan *plan, CondnetError *error);
/* Stores the next `count` rows. */
CondnetStatus folder_append(Folder *folder, const StudyRow *rows, int64_t count, CondnetError *error);
void folder_close(Folder *folder);

void folder_file(const Folder *folder, const char *name, char path[CN_OUTPUT_PATH]);

#endif
