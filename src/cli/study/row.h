/* What is kept of one packing, and its line in packings.csv. */
#ifndef CN_CLI_STUDY_ROW_H
#define CN_CLI_STUDY_ROW_H

#include "cli/study/plan.h"

typedef enum Rule { RULE_LINEAR, RULE_CUT, RULES } Rule;
extern const char *const study_rules[RULES];

/* Only doubles, here and in StudyRow, so that ranks exchange rows as arrays. */
typedef struct Measurement {
  double sampled, z, volume;
  double K[6], A[6], Klat[6], Kaff[6];
} Measurement;

typedef struct StudyRow {
  double particles, contacts;
  double diameter; /* the mean */
  double box_dimension;
  Measurement reading[RULES];
} StudyRow;

enum { ROW_VALUES = sizeof(StudyRow) / sizeof(double), ROW_TEXT = 2048 };

/* Lines end in a newline. */
void row_header(char text[ROW_TEXT]);
void row_format(const Job *job, const StudyRow *row, char text[ROW_TEXT]);
/* False unless `text` is a whole line, and of this job. */
bool row_parse(const Job *job, const char *text, StudyRow *row);

#endif
